"""Finding and replacing text in the editor."""

import re

from workbench.language.edits import TextEdit, edited
from workbench.language.source import Span
from workbench.language.spelling import kept_apart, to_unicode


def pattern(query: str, is_exact: bool = False) -> re.Pattern[str] | None:
    """Compiles a query, in which `forall` also finds `∀`.

    Case matters only if it has a capital or `is_exact`.
    """
    if not query:
        return None
    spellings = dict.fromkeys(map(re.escape, (query, to_unicode(query))))
    ignores_case = query == query.lower() and not is_exact
    return re.compile("|".join(spellings), re.IGNORECASE if ignores_case else 0)


def matches(sought: re.Pattern[str] | None, text: str) -> list[Span]:
    return [Span(*match.span()) for match in sought.finditer(text)] if sought else []


def nearest(places: list[Span], offset: int, backwards: bool = False) -> int:
    """Gives the index of the first place from `offset` on, or of the last before it. It wraps."""
    before = sum(place.start < offset for place in places)
    index = before - 1 if backwards else before
    return index % len(places)


class Replacement:
    """The matches that are still to be replaced in a text. What has been put in is never one."""

    def __init__(self, query: str, text: str, offset: int) -> None:
        self.query, self.text = query, text
        self.places = matches(pattern(query, is_exact=True), text)
        self.index = nearest(self.places, offset) if self.places else 0
        self.count = 0  # of those that have been replaced

    def step(self, step: int) -> None:
        self.index = (self.index + step) % len(self.places)

    def take(self, new: str, is_for_all: bool) -> list[TextEdit]:
        """Gives the edits that replace the present match or all, and counts them as made."""
        if is_for_all:
            edits, self.places = self._edits(self.places, new), []
        else:
            edits = self._edits([place := self.places.pop(self.index)], new)
            self.text = edited(self.text, edits)
            shift = len(edits[0].text) - (place.end - place.start)
            self.places[self.index :] = [later.moved(shift) for later in self.places[self.index :]]
            self.index %= len(self.places) or 1
        self.count += len(edits)
        return edits

    def _edits(self, places: list[Span], new: str) -> list[TextEdit]:
        """Gives the edits that put the new text in those places, spelt like what was found.

        Where `forall` has found `∀x`, `exists` makes `∃x` of it, and not `existsx`.
        """
        in_symbols = to_unicode(new)
        return [
            TextEdit(place, new)
            if self.text[place.start : place.end] == self.query
            else kept_apart(self.text, TextEdit(place, in_symbols))
            for place in places
        ]
