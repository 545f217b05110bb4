"""Which lines of one text are which lines of another."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from workbench.language.source import Source, Span

Location = tuple[int, int]  # row and column, from 0
Extent = tuple[Location, Location]
_MOST_COMPARED = 1_500  # lines; finding the least difference takes quadratic time


class Hunk(NamedTuple):
    """A run of lines in the old text, and the run that it has become in the new one."""

    old: range
    new: range
    is_same: bool


def common_ends(old: Sequence[str], new: Sequence[str], most: int) -> tuple[int, int]:
    """Counts the lines that the texts share at their start and their end, up to `most` in all."""
    head = next((i for i in range(most) if old[i] != new[i]), most)
    tail = next((i for i in range(most - head) if old[-1 - i] != new[-1 - i]), most - head)
    return head, tail


def hunks(old: Sequence[str], new: Sequence[str]) -> list[Hunk]:
    """Divides both texts into hunks, in order. A very long difference stays one hunk."""
    head, tail = common_ends(old, new, min(len(old), len(new)))
    left, right = range(head, len(old) - tail), range(head, len(new) - tail)
    middle = [Hunk(left, right, False)]
    if max(len(left), len(right)) <= _MOST_COMPARED:
        matcher = SequenceMatcher(None, old[head : left.stop], new[head : right.stop])
        middle = [
            Hunk(left[a:b], right[c:d], tag == "equal") for tag, a, b, c, d in matcher.get_opcodes()
        ]
    last = Hunk(range(left.stop, len(old)), range(right.stop, len(new)), True)
    return [b for b in (Hunk(range(head), range(head), True), *middle, last) if b.old or b.new]


class LineMap:
    """Finds places of an older text in a newer one."""

    def __init__(self, old: str, new: str) -> None:
        self._source, self._new_lines = Source(old), new.split("\n")
        self._hunks = [hunk for hunk in hunks(old.split("\n"), self._new_lines) if hunk.old]

    def row(self, old_row: int) -> int:
        """Gives the new row of a line, or that of the line which has taken its place."""
        hunk = self._hunk(old_row)
        return hunk.new.start + min(old_row - hunk.old.start, max(len(hunk.new) - 1, 0))

    def row_at(self, offset: int) -> int:
        """Gives the row in the new text for an offset in the old one."""
        return self.row(location(self._source, offset)[0])

    def row_with(self, span: Span) -> int | None:
        """Gives the new row of a name. Among edited lines, that is the nearest one that has it."""
        old_row = location(self._source, span.start)[0]
        hunk, guess = self._hunk(old_row), self.row(old_row)
        if hunk.is_same:
            return guess
        name = self._source.text[span.start : span.end]
        word = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
        rows = (row for row in hunk.new if word.search(self._new_lines[row]))
        return min(rows, key=lambda row: abs(row - guess), default=None)

    def extent(self, span: Span) -> Extent | None:
        """Gives the new place of a span, or None if its first or last line has been edited."""
        start, end = location(self._source, span.start), location(self._source, span.end)
        if not (self._hunk(start[0]).is_same and self._hunk(end[0]).is_same):
            return None
        return (self.row(start[0]), start[1]), (self.row(end[0]), end[1])

    def _hunk(self, old_row: int) -> Hunk:
        return self._hunks[bisect_right(self._hunks, old_row, key=lambda b: b.old.start) - 1]


line_map = lru_cache(maxsize=4)(LineMap)


def location(source: Source, offset: int) -> Location:
    line, column = source.position(offset)
    return line - 1, column - 1
