"""Finding text in the editor."""

import re

from workbench.language.source import Span
from workbench.language.spelling import to_unicode


def pattern(query: str) -> re.Pattern[str] | None:
    """Case matters only if the query has a capital, and `forall` also finds `∀`."""
    if not query:
        return None
    spellings = dict.fromkeys(map(re.escape, (query, to_unicode(query))))
    return re.compile("|".join(spellings), re.IGNORECASE if query == query.lower() else 0)


def nearest(places: list[Span], offset: int, backwards: bool = False) -> int:
    """The index of the first place from `offset` on, or of the last before it; it goes round."""
    before = sum(place.start < offset for place in places)
    return (before - backwards) % len(places)
