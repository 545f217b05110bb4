"""Which lines of one text are which lines of another."""

from bisect import bisect_right
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from workbench.language.source import Source, Span

Location = tuple[int, int]  # row and column, from 0
Extent = tuple[Location, Location]
_MOST_COMPARED = 1_500  # lines; finding the least difference takes quadratic time


class Block(NamedTuple):
    old: range
    new: range
    is_same: bool


def common_ends(old: Sequence[str], new: Sequence[str], most: int) -> tuple[int, int]:
    """How many lines the texts share at their start and at their end; `most` in all."""
    head = next((i for i in range(most) if old[i] != new[i]), most)
    tail = next((i for i in range(most - head) if old[-1 - i] != new[-1 - i]), most - head)
    return head, tail


def blocks(old: Sequence[str], new: Sequence[str]) -> list[Block]:
    """Stretches that cover both texts, in order."""
    head, tail = common_ends(old, new, min(len(old), len(new)))
    left, right = range(head, len(old) - tail), range(head, len(new) - tail)
    middle = [Block(left, right, False)]
    if max(len(left), len(right)) <= _MOST_COMPARED:
        matcher = SequenceMatcher(None, old[head : left.stop], new[head : right.stop])
        middle = [
            Block(left[a:b], right[c:d], tag == "equal")
            for tag, a, b, c, d in matcher.get_opcodes()
        ]
    last = Block(range(left.stop, len(old)), range(right.stop, len(new)), True)
    return [b for b in (Block(range(head), range(head), True), *middle, last) if b.old or b.new]


class Drift:
    """Finds places of an older text in a newer one."""

    def __init__(self, old: str, new: str) -> None:
        self._source = Source(old)
        self._blocks = [block for block in blocks(old.split("\n"), new.split("\n")) if block.old]

    def row(self, old_row: int) -> int:
        """The same line, or the one that has taken its place."""
        block = self._block(old_row)
        return block.new.start + min(old_row - block.old.start, max(len(block.new) - 1, 0))

    def row_at(self, offset: int) -> int:
        return self.row(location(self._source, offset)[0])

    def extent(self, span: Span) -> Extent | None:
        """None if the line on which it starts or ends has been edited."""
        start, end = location(self._source, span.start), location(self._source, span.end)
        if not (self._block(start[0]).is_same and self._block(end[0]).is_same):
            return None
        return (self.row(start[0]), start[1]), (self.row(end[0]), end[1])

    def _block(self, old_row: int) -> Block:
        return self._blocks[bisect_right(self._blocks, old_row, key=lambda b: b.old.start) - 1]


drift = lru_cache(maxsize=4)(Drift)


def location(source: Source, offset: int) -> Location:
    line, column = source.position(offset)
    return line - 1, column - 1
