"""Keeps the lines that a widget has painted, for Textual drops them all at each change."""

from collections.abc import Callable, Hashable, Sequence
from itertools import groupby

from textual.geometry import Region
from textual.strip import Strip

_KEPT = 1_000


class PaintedLines:
    """A line's key must hold all that its looks depend on. With None it is always painted."""

    def __init__(self) -> None:
        self._strips: dict[Hashable, Strip] = {}

    def clear(self) -> None:
        self._strips.clear()

    def lines(
        self, crop: Region, keys: Sequence[Hashable], paint: Callable[[Region], list[Strip]]
    ) -> list[Strip]:
        """Gives the lines of the region, which has one for each key."""
        if len(self._strips) > _KEPT:
            self.clear()
        strips: list[Strip] = []
        for is_known, group in groupby(keys, self._strips.__contains__):
            run = list(group)
            if is_known:
                strips += [self._strips[key] for key in run]
            else:
                strips += paint(Region(crop.x, crop.y + len(strips), crop.width, len(run)))
        self._strips.update(zip(keys, strips, strict=True))
        self._strips.pop(None, None)
        return strips
