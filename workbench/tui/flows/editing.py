"""Moving about in the source, and changing it wholesale."""

from collections.abc import Callable

from workbench.language.source import Span
from workbench.language.spelling import to_ascii, to_unicode
from workbench.runner.outline import Outline
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state import search
from workbench.tui.state.alignment import Location
from workbench.tui.state.symbols import MEANINGS, spelling
from workbench.tui.views.source import Spot, problems, verdict_marks


class Editing(Flow):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._query = ""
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

    def do_find(self) -> None:
        self.board.go_to(self.source)
        origin, selection = self.source.cursor_offset, self.editor.selection

        def typed(query: str) -> None:
            self._query = query
            self._find(origin)

        def closed(is_cancelled: bool) -> None:
            self.source.sought = None
            if is_cancelled:
                self.editor.selection = selection

        def stepped(step: int) -> None:
            self._find_again(backwards=step < 0)

        query = self.editor.selected_text.partition("\n")[0] or self._query
        self.prompt.open("Find", lambda _: None, query, typed, stepped, closed)
        typed(query)

    def do_find_next(self) -> None:
        self._find_again(backwards=False)

    def do_find_previous(self) -> None:
        self._find_again(backwards=True)

    def _find_again(self, backwards: bool) -> None:
        if not self.prompt.display:
            self.board.go_to(self.source)
        if self._query or self.prompt.display:
            offset = self.source.cursor_offset
            if not (backwards or self.editor.selection.is_empty):
                offset += 1  # past the start of the match that is selected
            self._find(offset, backwards)
        else:
            self.do_find()

    def _find(self, offset: int, backwards: bool = False) -> None:
        pattern = search.pattern(self._query)
        self.source.sought = pattern if self.prompt.display else None
        places = (
            [Span(*match.span()) for match in pattern.finditer(self.editor.text)] if pattern else []
        )
        title = "Find: no match" if pattern else "Find"
        if places:
            index = search.nearest(places, offset, backwards)
            self.editor.select(self.source.extent(places[index]))
            title = f"Find: {index + 1} of {len(places)} (↑ ↓ for the others)"
        elif not self.prompt.display:
            self.tell(f"`{self._query}` is not in the text.")
        self.prompt.retitle(title)
        self.bench.changed()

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
