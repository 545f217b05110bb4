"""Jumping to a place in the source, and back."""

from collections import deque
from collections.abc import Sequence

from workbench.language.source import Source, Span
from workbench.services.answers import OutlineItem, Use
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state.alignment import Location, line_map, location
from workbench.tui.views.places import PlaceRow, outline_entries, use_entry
from workbench.tui.views.source import problems, verdict_marks

_MOST_JUMPS = 50


class Navigating(Flow):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._origins: deque[tuple[str, Location]] = deque(maxlen=_MOST_JUMPS)  # with their texts
        self._definition: Location | None = None  # to which the last jump went

    def _go(self, place: Location) -> None:
        if place != self.editor.cursor_location:
            self._origins.append((self.editor.text, self.editor.cursor_location))
        self._put_cursor(place)

    def _put_cursor(self, place: Location) -> None:
        self._definition = None
        self.editor.reveal((place, place))
        self.editor.move_cursor(place)
        self.board.go_to(self.source)

    def do_jump_back(self) -> None:
        if self._origins:
            text, (row, column) = self._origins.pop()
            self._put_cursor((line_map(text, self.editor.text).row(row), column))
        else:
            self.tell("There is no jump to go back from.")

    def do_go_to_line(self) -> None:
        count = self.editor.document.line_count

        def entered(answer: str) -> str | None:
            line, _, column = answer.strip().partition(":")
            if not (line + column).isdecimal() or not line or len(line + column) > 20:
                return f"Go to line: a number from 1 to {count}, or line:column"
            self._go((min(max(int(line), 1), count) - 1, max(int(column or 1), 1) - 1))
            return None

        self.prompt.open(f"Go to line (1 to {count})", entered)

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

    def do_definition(self) -> None:
        """Goes to the definition of the name at the cursor, or back from there.

        On a declaration that no jump has led to, it lists the uses.
        """
        offset = self.source.cursor_offset

        def answered(span: Span | None) -> None:
            if span is None:
                self.tell("The cursor is not on a name that is declared elsewhere.")
            elif span.start <= offset <= span.end:
                self.do_uses()
            else:
                self._go(self.source.extent(span)[0])
                self._definition = self.editor.cursor_location

        if self._definition == self.editor.cursor_location:
            self.do_jump_back()
        else:
            self.consult(lambda about: about.definition(offset), answered)

    def do_uses(self) -> None:
        source, offset = Source(self.editor.text), self.source.cursor_offset

        def answered(uses: list[Use]) -> None:
            if uses:
                title = f"Uses of {source.excerpt(uses[0].span)} ({len(uses)})"
                self._pick(title, [use_entry(source, use) for use in uses])
            else:
                self.tell("The cursor is not on a name that is declared.")

        self.consult(lambda about: about.uses(offset), answered)

    def do_outline(self) -> None:
        def answered(outline: list[OutlineItem]) -> None:
            if outline:
                self._pick("Outline", list(outline_entries(outline)))
            else:
                self.tell("Nothing is declared yet.")

        self.consult(lambda about: about.outline(), answered)

    def _pick(self, title: str, entries: Sequence[PlaceRow]) -> None:
        """Lists places to jump to, beginning at the last that starts before the cursor."""
        from workbench.tui.dialogs.picker import Picker, PickerItem

        text, offset = self.editor.text, self.source.cursor_offset

        def chosen(span: Span | None) -> None:
            if span:  # the file may have been reloaded meanwhile
                row, column = location(Source(text), span.start)
                self._go((line_map(text, self.editor.text).row(row), column))

        first = max((n for n, entry in enumerate(entries) if entry.start <= offset), default=0)
        items = [PickerItem(e.target, e.title.plain, e.remark, e.title.spans) for e in entries]
        self.app.push_screen(Picker(title, items, first=first), chosen)
