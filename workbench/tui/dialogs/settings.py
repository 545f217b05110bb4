"""Parameters, how verdicts are reached, which choices count, the timing columns and the toggles."""

from collections.abc import Iterator

from workbench.runner.settings import Settings
from workbench.tui.dialogs.form import FormDialog
from workbench.tui.state.bench import Bench
from workbench.tui.state.form import SettingsForm
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row, note


class SettingsDialog(FormDialog[tuple[Settings, tuple[str, ...]]]):
    HINTS = (
        Hint("↑↓", "Move"),
        Hint("←→", "Change"),
        Hint("space", "Tick"),
        Hint("enter", "Apply", "choose"),
    )

    def __init__(self, bench: Bench) -> None:
        super().__init__("Settings", self.make_entries())
        self._form = SettingsForm(bench)

    def on_mount(self) -> None:
        form = self._form
        self.redraw(form.parameters[0] if form.parameters else form.engine)

    def rows(self) -> Iterator[Row]:
        form = self._form
        if form.parameters:
            yield note("Model parameters", style="heading")
        yield from self.rows_of(*form.parameters)
        yield note("Verdicts", style="heading")
        yield from self.rows_of(form.engine, form.mode, form.timeout, form.choices)
        yield note("Columns of the timing table", style="heading")
        yield from self.rows_of(*form.columns)
        yield note("Translation to SMT-LIB", style="heading")
        yield from self.rows_of(form.toggles)
        yield note(form.complaint(), style="invalid") if form.complaint() else note(form.hint)

    def chosen(self) -> None:
        if not self._form.complaint():
            self.finish(self._form.outcome())
