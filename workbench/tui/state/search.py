"""Finding text in the editor."""

import re

from workbench.language.source import Span
from workbench.language.spelling import to_unicode


def pattern(query: str) -> re.Pattern[str] | None:
    """Compiles a query. Case matters only if it has a capital, and `forall` also finds `∀`."""
    if not query:
        return None
    spellings = dict.fromkeys(map(re.escape, (query, to_unicode(query))))
    return re.compile("|".join(spellings), re.IGNORECASE if query == query.lower() else 0)


def nearest(places: list[Span], offset: int, backwards: bool = False) -> int:
    """Gives the index of the first place from `offset` on, or of the last before it. It wraps."""
    before = sum(place.start < offset for place in places)
    index = before - 1 if backwards else before
    return index % len(places)
