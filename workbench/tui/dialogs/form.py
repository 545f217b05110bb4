"""A dialog whose rows are the entries of a form."""

from collections.abc import Iterator
from typing import ClassVar, TypeVar

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType

from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.state.form import FormEntry, NumberEntry, OptionEntry
from workbench.tui.views.text import Row, clickable, fitted, styled
from workbench.tui.widgets.rows import Rows

_Result = TypeVar("_Result")
_LABEL = 12  # columns
_MANY = 6  # in a row with this many options, they stand closer together


class _Entries(Rows):
    """The rows of a form, in which the cursor marks one option and not its whole row."""

    CURSOR_STYLE = None
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "step(1)"),
        Binding("shift+tab", "step(-1)"),
    ]


class FormDialog(Dialog[_Result]):
    entries: Rows

    def make_entries(self) -> Rows:
        self.entries = _Entries(self, None, fits=True)
        return self.entries

    def rows(self) -> Iterator[Row]:
        raise NotImplementedError

    def rows_of(self, *entries: FormEntry) -> Iterator[Row]:
        return (row for entry in entries for row in self._entry_rows(entry))

    def _entry_rows(self, entry: FormEntry) -> Iterator[Row]:
        """Gives one row, or more if the options need them. No option is parted from its mark."""
        is_current = entry is self.entries.key
        text = styled(fitted(entry.label, _LABEL), "key" if is_current else "none")
        if isinstance(entry, NumberEntry):
            value = styled(f" {entry.text} ", "selected" if is_current else "number")
            less, more = clickable(styled("‹ ", "muted"), -1), clickable(styled(" ›", "muted"), 1)
            yield Row(text + less + value + more, entry)
            return
        for index, name in enumerate(entry.names):
            is_on = name in entry.chosen
            ticked, unticked = ("[x]", "[ ]") if entry.is_multiple else ("◉", "○")
            mark, style = (ticked, "none") if is_on else (unticked, "muted")
            if is_current and index == entry.at:
                style = "selected"
            option = clickable(styled(f"{mark} {entry.words.get(name, name)}", style), index)
            if index and text.cell_len + option.cell_len > self.entries.width > 0:
                text.rstrip()
                yield Row(text, entry, _LABEL)
                text = Text(" " * _LABEL)
            text += option + Text("  " if len(entry.names) < _MANY else " ")
        text.rstrip()
        yield Row(text, entry, _LABEL)

    def on_resize(self) -> None:
        self.call_after_refresh(self.redraw)

    def redraw(self, entry: FormEntry | None = None) -> None:
        self.entries.key = entry or self.entries.key
        self.entries.show_rows(self.rows(), self.entries.key)

    def moved(self) -> None:
        self.redraw()

    def sideways(self, step: int) -> None:
        if isinstance(entry := self.entries.key, NumberEntry | OptionEntry):
            entry.step(step)
        self.redraw()

    def clicked(self, target: object) -> None:
        entry = self.entries.key
        if isinstance(target, int) and isinstance(entry, OptionEntry):
            entry.press(target)
            self.redraw()
        elif isinstance(target, int):
            self.sideways(target)

    def on_key(self, event: events.Key) -> None:
        entry = self.entries.key
        if isinstance(entry, NumberEntry):
            entry.type(event.character if event.is_printable and event.character else event.key)
        elif isinstance(entry, OptionEntry) and event.key == "space":
            entry.press(entry.at)
        self.redraw()

    def action_choose(self) -> None:
        self.chosen()
