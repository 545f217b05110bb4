"""Moving about in the source, and changing it wholesale."""

from collections.abc import Callable, Sequence

from workbench.language.spelling import to_ascii, to_unicode
from workbench.runner.outline import Outline
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state import indentation
from workbench.tui.state.alignment import Location
from workbench.tui.state.changes import Change
from workbench.tui.state.symbols import MEANINGS, spelling
from workbench.tui.views.source import Spot, problems, verdict_marks


class Editing(Flow):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._jump: tuple[Location, Location] | None = None  # from a use to its definition

    def _go(self, location: Location) -> None:
        self.editor.reveal((location, location))
        self.editor.move_cursor(location)
        self.board.go_to(self.source)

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

    def do_go_to_line(self) -> None:
        count = self.editor.document.line_count

        def entered(answer: str) -> str | None:
            line, _, column = answer.strip().partition(":")
            if not (line + column).isdecimal() or not line or len(line + column) > 20:
                return f"Go to line: a number from 1 to {count}, or line:column"
            self._go((min(max(int(line), 1), count) - 1, max(int(column or 1), 1) - 1))
            return None

        self.prompt.open(f"Go to line (1 to {count})", entered)

    def do_definition(self) -> None:
        cursor = self.editor.cursor_location
        if self._jump and self._jump[1] == cursor:
            self._go(self._jump[0])
            self._jump = None
            return
        outlines = self.bench.texts.last_draft, self.bench.outline
        if target := next(filter(None, map(self._definition, outlines)), None):
            self._jump = cursor, target
            self._go(target)
        else:
            self.tell("The cursor is not on a name that is declared elsewhere.")

    def _definition(self, outline: Outline) -> Location | None:
        """Finds where the outline has the declaration of the name at the cursor."""
        text, cursor = self.editor.text, self.editor.cursor_location
        for use, declaration in outline.definitions:
            extent = Spot(outline.version.text, use).within(text)
            if extent and extent[0] <= cursor <= extent[1]:
                target = Spot(outline.version.text, declaration).within(text)
                return target[0] if target else None
        return None

    def do_next_error(self) -> None:
        """Goes to the next error or warning, or with none of those to the next failing goal."""
        found = [p.extent[0] for p in problems(self.bench) if p.diagnostic.severity != "note"]
        marks = verdict_marks(self.bench, range(self.editor.document.line_count))
        found = found or [(row, 0) for row in sorted(marks) if marks[row][0] == "✗"]
        if found:
            self._go(
                next((place for place in found if place > self.editor.cursor_location), found[0])
            )
        else:
            self.tell("There is no error.")

    def do_symbols(self) -> None:
        from workbench.tui.dialogs.picker import Picker, PickerItem

        def insert(symbol: str | None) -> None:
            if symbol:
                self.board.go_to(self.source)
                self.editor.type(symbol)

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
