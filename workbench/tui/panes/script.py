"""The SMT-LIB script of the selected goal under one set of options."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from rich.text import Text
from textual.app import ComposeResult

from workbench.smt.options import Options
from workbench.tui.panes.pane import Links, Pane
from workbench.tui.state.columns import QUANTIFIER_MODES, TOGGLES
from workbench.tui.state.scripts import ScriptDiff, ScriptLines
from workbench.tui.views.highlighting import smtlib
from workbench.tui.views.script import options_lines, rendering_rows, times
from workbench.tui.views.source import Spot
from workbench.tui.views.status import status
from workbench.tui.views.text import note, styled
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.drawing import wrapped
from workbench.tui.widgets.lines import Lines, Listener
from workbench.tui.widgets.rows import Rows

_SIDESTEP = 16  # columns


class ScriptPane(Pane, Listener):
    """There are two of these. While the pinned one is shown, each is the other's `twin`."""

    HINTS = (
        *TOGGLES,
        *("quantifiers", "pin", "next_difference", "zoom", "statistics", "export", "copy_script"),
        "show_origin",
    )
    body: Lines

    def __init__(self, links: Links, is_pinned: bool) -> None:
        super().__init__(links, "pinned" if is_pinned else "script")
        self.body = Lines(self, blurred_style=None).add_class("script", update=False)
        self.twin: ScriptPane | None = None
        self._diff: ScriptDiff | None = None
        self.first_column = 0
        self._is_pinned = is_pinned
        self._script = self.bench.pinned_script if is_pinned else self.bench.script
        self._lines: ScriptLines | None = None
        self._options = Caption(links.run, 2)
        self._riscal = Rows(Listener())
        self._riscal.display = self._riscal.can_focus = False

    def compose(self) -> ComposeResult:
        yield self._riscal
        yield self._options
        yield self.body

    def on_mount(self) -> None:
        self.watch(self.body, "scroll_y", self._lead_twin, init=False)

    @property
    def options(self) -> Options:
        return (self._is_pinned and self.bench.pinned) or self.bench.settings.options

    def change_option(self, name: str) -> None:
        """Sets the option to its next value."""
        value = getattr(self.options, name)
        values: Sequence[Any] = QUANTIFIER_MODES if name == "quantifiers" else (False, True)
        options = replace(self.options, **{name: values[(values.index(value) + 1) % len(values)]})
        if self._is_pinned:
            self.controller.pin(options)
        else:
            self.controller.set_options(options)

    @property
    def lines(self) -> ScriptLines | None:
        """The lines of the bench's script, or None while there is no script."""
        script = self._script.value
        if script is None:
            self._lines = None
        elif self._lines is None or self._lines.script is not script:
            self._lines = ScriptLines(script)
        return self._lines

    @property
    def diff(self) -> ScriptDiff | None:
        """The alignment with the twin's script, or None unless both scripts are shown."""
        own, other = self.lines, self.twin.lines if self.twin else None
        if self.twin is None or own is None or other is None:
            self._diff = None
        elif self._is_pinned:
            return self.twin.diff
        elif self._diff is None or self._diff.sides != (other, own):
            self._diff = ScriptDiff(other, own)
        return self._diff

    def redraw(self) -> None:
        goal, width = self.bench.selected, self.body.width
        title = "Pinned" if self._is_pinned else "SMT-LIB"
        if goal:
            method = self.bench.solver_with(self.options)
            state = status(self.bench, goal, method)
            self.set_titles(f"{title} · {goal.name}", times(method.label, state))
        else:
            self.set_titles(title)
        statistics = None if self.lines is None else self.lines.script.statistics
        self._options.show(options_lines(self.options, statistics, self.size.width))
        self._show_rendering()
        if self.lines is None:
            words = self._script.problem or ("translating…" if goal else "")
            if self._script.problem and goal and goal.kind == "operation":
                words += ". Unfold it in the theorem list for the scripts of its conditions."
            lines = wrapped(self, styled(words, "muted"), width)
            self.body.cursor = None
            self.body.show(len(lines), lines.__getitem__)
        else:
            count = len(self.lines if self.diff is None else self.diff)
            self.body.cursor = min(self.body.cursor or 0, count - 1)
            self.body.show(count, partial(self._line, self.lines, self.diff))

    def _show_rendering(self) -> None:
        """Shows a condition as RISCAL text above its script, since it has no source of its own."""
        fetched = self.bench.rendering
        self._riscal.display = bool(fetched.value or fetched.problem or fetched.is_missing)
        rows = rendering_rows(fetched.value or "", self._riscal.size.height)
        self._riscal.show_rows(rows or [note(fetched.problem)], None)

    def _index(self, diff: ScriptDiff | None, row: int) -> int | None:
        """Gives the script's line in a row of the pane, or None where only the twin has one."""
        side = 0 if self._is_pinned else 1
        return row if diff is None else diff.index(row, side)

    def _line(self, lines: ScriptLines, diff: ScriptDiff | None, row: int) -> Text:
        index, width = self._index(diff, row), self.body.width
        text = Text() if index is None else smtlib(lines[index], self.first_column, width + 1)
        if diff is None:
            return text
        if index is None or not diff.differs(row):
            return Text("  ") + text
        text = styled("- " if self._is_pinned else "+ ", "key") + text
        text.pad_right(max(0, width - len(text)))
        text.stylize("changed")
        return text

    def spot(self) -> Spot | None:
        cursor, diff = self.body.cursor, self.diff
        is_on_a_row = cursor is not None and (diff is None or cursor < len(diff))
        index = self._index(diff, cursor or 0) if is_on_a_row else None
        origin = None if self.lines is None or index is None else self.lines.origin(index)
        return Spot(self._script.source_text, origin) if origin else super().spot()

    def moved(self) -> None:
        self._lead_twin()
        self.links.highlight(self.spot())

    def chosen(self) -> None:
        self.links.run("show_origin")

    def sideways(self, step: int) -> None:
        self.first_column = max(0, self.first_column + step * _SIDESTEP)
        self.body.repaint()
        self._lead_twin()

    def _lead_twin(self) -> None:
        """Gives the twin the same cursor and the same scroll position."""
        if self.twin and self.diff is not None:
            other = self.twin.body
            other.cursor, self.twin.first_column = self.body.cursor, self.first_column
            if other.scroll_y != self.body.scroll_y:
                other.scroll_to(y=self.body.scroll_y, animate=False, force=True)
            other.repaint()
