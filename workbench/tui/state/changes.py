"""Changes to the editor's text, and where they move the cursor."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from workbench.language.edits import TextEdit, edited, in_order
from workbench.language.source import Source, Span
from workbench.tui.state.alignment import Extent, Location, location


class Change(NamedTuple):
    """A text that takes the place of an extent."""

    extent: Extent
    text: str


def offset(source: Source, place: Location) -> int:
    return source.offset(place[0] + 1, place[1] + 1)


def changes_of(text: str, edits: Iterable[TextEdit]) -> list[Change]:
    source = Source(text)
    return [
        Change((location(source, span.start), location(source, span.end)), new)
        for span, new in edits
    ]


def merged(text: str, changes: Sequence[Change], selection: Extent) -> tuple[Change, Extent]:
    """Makes one change of several that don't overlap, and gives the selection after it.

    What is inserted at the start of a selection becomes part of it.
    """
    source = Source(text)
    edits = in_order(
        TextEdit(Span(offset(source, start), offset(source, end)), new)
        for (start, end), new in changes
    )
    first, last, after = edits[0].span.start, edits[-1].span.end, edited(text, edits)
    between = after[first : len(after) - (len(text) - last)]
    whole = Change((location(source, first), location(source, last)), between)
    result = Source(after)
    anchor, cursor = (
        location(result, _moved(offset(source, end), edits, stays=end < max(selection)))
        for end in selection
    )
    return whole, (anchor, cursor)


def _moved(place: int, edits: Sequence[TextEdit], stays: bool) -> int:
    shift = 0
    for (start, end), new in edits:
        if place < start or (place == start and stays):
            break
        if place < end:
            return start + shift + min(place - start, len(new))
        shift += len(new) - (end - start)
    return place + shift
