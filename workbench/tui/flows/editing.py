"""Changes to the source that need to know nothing of the model."""

from collections.abc import Callable, Sequence

from workbench.language.spelling import to_ascii, to_unicode
from workbench.tui.flows.flow import Flow
from workbench.tui.state import indentation
from workbench.tui.state.changes import Change
from workbench.tui.state.symbols import MEANINGS, spelling


class Editing(Flow):
    def do_undo(self) -> None:
        self.editor.undo()

    def do_redo(self) -> None:
        self.editor.redo()

    def do_wrap(self) -> None:
        self.editor.soft_wrap = not self.editor.soft_wrap

    def do_indent(self) -> None:
        self._change_rows(indentation.indent)

    def do_dedent(self) -> None:
        self._change_rows(indentation.dedent)

    def do_toggle_comment(self) -> None:
        self._change_rows(indentation.toggle_comment)

    def _change_rows(self, changes_for: Callable[[Sequence[str], range], list[Change]]) -> None:
        self.board.go_to(self.source)
        self.editor.change_rows(changes_for)

    def do_symbols(self) -> None:
        from workbench.tui.dialogs.picker import Picker, PickerItem

        def insert(symbol: str | None) -> None:
            if symbol:
                self.board.go_to(self.source)
                self.editor.put(Change(self.editor.selection, symbol))

        items = [
            PickerItem(symbol, f"{symbol}  {meaning}", f"or type {spelling(symbol)} and Tab")
            for symbol, meaning in MEANINGS.items()
        ]
        self.app.push_screen(Picker("Symbols", items), insert)

    def do_to_unicode(self) -> None:
        self._convert(to_unicode, "Unicode")

    def do_to_ascii(self) -> None:
        self._convert(to_ascii, "ASCII")

    def _convert(self, respell: Callable[[str], str], spelling: str) -> None:
        text = respell(self.editor.text)
        if text == self.editor.text:
            self.tell(f"The model is spelt in {spelling} already.")
        self.editor.rewrite(text)
