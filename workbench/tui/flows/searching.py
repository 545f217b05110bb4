"""Finding and replacing text in the source."""

from collections.abc import Callable, Sequence

from workbench.language.source import shorten
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state import search
from workbench.tui.state.changes import changes_of
from workbench.tui.state.search import Replacement
from workbench.tui.views.footer import Hint

_LONGEST_QUOTED = 24


class Searching(Flow):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._query = self._new_text = ""
        self._is_asking = False  # for a query
        self._is_replacing = False  # and not only finding, with that query
        self._replacement: Replacement | None = None

    def do_find(self) -> None:
        self._ask_query(lambda _: None, [Hint("enter", "Accept"), self.hint("replace")], False)

    def _ask_query(
        self, entered: Callable[[str], object], hints: Sequence[Hint], is_replacing: bool
    ) -> None:
        query = self.prompt.value if self._is_asking else self.editor.selected_text
        query = query.partition("\n")[0] or self._query
        self.prompt.close()
        self.board.go_to(self.source)
        origin, selection = self.source.cursor_offset, self.editor.selection

        def typed(query: str) -> None:
            self._query = query
            self._find(origin)

        def closed(is_cancelled: bool) -> None:
            self.source.sought, self._is_asking, self._is_replacing = None, False, False
            if is_cancelled:
                self.editor.selection = selection

        def stepped(step: int) -> None:
            self._find_again(backwards=step < 0)

        hints = [*hints, Hint("esc", "Cancel", "back")]
        self.prompt.open("", entered, query, typed, stepped, closed, hints)
        self._is_asking, self._is_replacing = True, is_replacing
        typed(query)

    def do_find_next(self) -> None:
        self._find_again(backwards=False)

    def do_find_previous(self) -> None:
        self._find_again(backwards=True)

    def _find_again(self, backwards: bool) -> None:
        if self._replacement:
            self.prompt.stepped(-1 if backwards else 1)
            return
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
        pattern = search.pattern(self._query, is_exact=self._is_replacing)
        self.source.sought = pattern if self.prompt.display else None
        verb = "Replace" if self._is_replacing else "Find"
        title = f"{verb}: no match" if pattern else verb
        if places := search.matches(pattern, self.editor.text):
            index = search.nearest(places, offset, backwards)
            self.editor.select(self.source.extent(places[index]))
            title = f"{verb}: {index + 1} of {len(places)} (↑ ↓ for the others)"
        elif not self.prompt.display:
            self.tell(f"`{self._query}` is not in the text.")
        self.prompt.retitle(title)
        self.bench.changed()

    def do_replace(self) -> None:
        self._begin_replacing(is_for_all=False)

    def do_replace_all(self) -> None:
        if self._replacement:
            self._replace(self._replacement, self.prompt.value, is_for_all=True)
        else:
            self._begin_replacing(is_for_all=True)

    def _begin_replacing(self, is_for_all: bool) -> None:
        def entered(query: str) -> str | None:
            replacement = Replacement(query, self.editor.text, self.source.cursor_offset)
            if not replacement.places:
                return "Replace: no match (case matters)" if query else "Replace: type the old text"
            self._ask_new_text(replacement, is_for_all)
            return None

        self._ask_query(entered, [Hint("enter", "Type the new text")], is_replacing=True)

    def _ask_new_text(self, replacement: Replacement, is_for_all: bool) -> None:
        def entered(new: str) -> str | None:
            return self._replace(replacement, new, is_for_all)

        def stepped(step: int) -> None:
            replacement.step(1 if step > 0 else -1)
            self.prompt.retitle(self._show(replacement, is_for_all))

        def closed(_is_cancelled: bool) -> None:
            self.source.sought = self._replacement = None
            if count := replacement.count:
                self.tell(f"Replaced {count} match{'es' * (count > 1)}.")

        one_by_one = [Hint("enter", "Replace"), Hint("↑↓", "Skip"), self.hint("replace_all")]
        hints = [Hint("enter", "Replace all")] if is_for_all else one_by_one
        hints.append(Hint("esc", "Done", "back"))
        self.prompt.close()
        self.prompt.open("", entered, self._new_text, stepped=stepped, closed=closed, hints=hints)
        self._replacement = replacement
        self.source.sought = search.pattern(replacement.query, is_exact=True)
        self.prompt.retitle(self._show(replacement, is_for_all))

    def _show(self, replacement: Replacement, is_for_all: bool) -> str:
        """Selects the present match, and gives the prompt's title."""
        places, index = replacement.places, replacement.index
        if replacement.text == self.editor.text:
            self.editor.select(self.source.extent(places[index]))
        self.bench.changed()
        which = f"all {len(places)}" if is_for_all else f"{index + 1} of {len(places)}"
        return f"Replace `{shorten(replacement.query, _LONGEST_QUOTED)}` ({which}) with"

    def _replace(self, replacement: Replacement, new: str, is_for_all: bool) -> str | None:
        """Gives the prompt's next title, or closes it if no match is left."""
        self._new_text, text = new, self.editor.text
        if replacement.text != text:
            self.tell("The text has changed meanwhile, so no more is replaced.", "warning")
        else:
            self.editor.apply(changes_of(text, replacement.take(new, is_for_all)))
            if replacement.places:
                return self._show(replacement, is_for_all)
            self.editor.move_cursor(self.editor.cursor_location)
        self.prompt.close()
        return None
