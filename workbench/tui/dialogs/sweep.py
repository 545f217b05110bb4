"""The selected goal at growing values of one parameter."""

import importlib
import threading
from collections.abc import Iterator
from dataclasses import replace

from workbench.runner.agreement import reconcile
from workbench.runner.compare.measurement import by_row
from workbench.runner.compare.terminal_plot import terminal_plot
from workbench.runner.outline import GoalInfo
from workbench.runner.sweep import Sweep
from workbench.tui.dialogs.form import FormDialog
from workbench.tui.state.bench import Bench
from workbench.tui.state.form import NumberEntry, OptionEntry, RangeForm
from workbench.tui.state.requests import Coalesced
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row, note, styled
from workbench.tui.widgets.characters import is_ascii_only
from workbench.tui.widgets.lines import Lines

_FIRST_BOUND = 32
_LINE_STYLES = ("type", "number", "keyword", "valid", "symbol", "undecided")


class _Plot(Lines, can_focus=False):
    def on_resize(self) -> None:
        self.listener.moved()


def _first_conflict(sweep: Sweep) -> str | None:
    """Gives the message for the first value at which methods have disagreed, if there is one."""
    for (_, value), row in by_row(sweep.points()).items():
        first, *others = (point.result for point in row)
        if (result := reconcile(first, others)).is_bug:
            return f"! conflict at {sweep.parameter}={value}: {result.message}"
    return None


class SweepDialog(FormDialog[None]):
    HINTS = (Hint("↑↓", "Move"), Hint("←→", "Change"), Hint("enter", "Start again", "choose"))

    def __init__(self, bench: Bench, goal: GoalInfo) -> None:
        self._plot = _Plot(self)
        super().__init__(f"Sweep · {goal.name}", self.make_entries(), self._plot, is_large=True)
        self._bench, self._goal, self._text = bench, goal, bench.outline.version.text
        names = list(bench.outline.parameters)
        self._parameter = OptionEntry("Parameter", names, {names[0]})
        self._range = RangeForm(max(_FIRST_BOUND, 2 * bench.outline.parameters[names[0]]))
        self._timeout = NumberEntry("Timeout (s)", f"{bench.settings.timeout:g}", is_whole=False)
        self._sweep: Sweep | None = None
        self._can_plot = False
        self._changed = Coalesced(self.call_later, self.redraw)

    def on_mount(self) -> None:
        threading.Thread(target=self._load_plotting, daemon=True).start()
        self.entries.key = self._parameter
        self.chosen()

    def _load_plotting(self) -> None:
        importlib.import_module("plotext")  # too slow for the screen's thread
        self._can_plot = True
        self._changed()

    def on_unmount(self) -> None:
        self._cancel()

    def _cancel(self) -> None:
        if self._sweep:
            self._sweep.cancel()

    def chosen(self) -> None:
        """Starts the sweep afresh, with the values that the form now has."""
        if self._range.complaint():
            return
        self._cancel()
        bench = self._bench
        settings = replace(bench.settings, timeout=self._timeout.value or bench.settings.timeout)
        methods = bench.timed_methods() or [bench.method]
        self._sweep = Sweep(
            self._text,
            settings,
            self._goal.name,
            self._parameter.value,
            self._range.values(),
            methods,
            self._changed,
        )
        self.redraw()

    def rows(self) -> Iterator[Row]:
        yield from self.rows_of(self._parameter, *self._range.entries, self._timeout)
        if complaint := self._range.complaint():
            yield note(complaint, style="invalid")
        sweep = self._sweep
        if sweep is None or sweep.error:
            yield note(sweep.error if sweep else "", style="invalid")
            return
        answers, name = sweep.answers(), sweep.parameter
        if conflict := _first_conflict(sweep):
            yield note(conflict, style="invalid")
        else:
            least = styled(f"Least {name}: ", "heading") + styled(answers.least_failure().text)
            yield Row(least, hang=2)
        if skipped := answers.skipped():
            yield note(skipped, 2)
        yield note(f"How large {name} can get within the timeout", style="heading")
        for label, answer in answers.reach().items():
            yield Row(styled(f"  {label:<10}", "key") + styled(answer.text), hang=12)
        yield note("Done." if sweep.done else f"Running: {', '.join(sweep.running()) or '…'}")

    def redraw(self, entry: NumberEntry | OptionEntry | None = None) -> None:
        super().redraw(entry)
        if self._sweep and self._can_plot:
            plot, colours = self._plot, _LINE_STYLES
            lines = terminal_plot(
                self._sweep.chart(), plot.width, plot.size.height, is_ascii_only(self), colours
            )
            plot.show(len(lines), lines.__getitem__)
