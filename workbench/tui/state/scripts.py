"""The lines of a script of any size, and two scripts side by side."""

from bisect import bisect_right
from itertools import zip_longest

from workbench.language.source import NOWHERE, Span
from workbench.smt.script import Script
from workbench.tui.state.alignment import hunks

_CHUNK = 1 << 15  # characters
_KEPT_CHUNKS = 3
_MOST_ALIGNED = 1_000_000  # characters in both scripts


class ScriptLines:
    """A script's lines by number. Only the chunks in view are ever split into lines."""

    def __init__(self, script: Script) -> None:
        self.script = script
        self._offsets, self._first_lines = [0], [0]
        text = script.text
        while (start := self._offsets[-1]) < len(text):
            end = text.find("\n", start + _CHUNK) + 1 or len(text)
            self._first_lines.append(self._first_lines[-1] + text.count("\n", start, end - 1) + 1)
            self._offsets.append(end)
        self._chunks: dict[int, list[str]] = {}

    def __len__(self) -> int:
        return self._first_lines[-1]

    def __getitem__(self, index: int) -> str:
        if not 0 <= index < len(self):
            raise IndexError(index)
        chunk = bisect_right(self._first_lines, index) - 1
        if chunk not in self._chunks:
            self._chunks = dict(list(self._chunks.items())[-_KEPT_CHUNKS:])
            text = self.script.text[self._offsets[chunk] : self._offsets[chunk + 1]]
            self._chunks[chunk] = text.split("\n")
        return self._chunks[chunk][index - self._first_lines[chunk]]

    def origin(self, index: int) -> Span | None:
        """Gives the place in the model that a line came from, if there is one."""
        origins = self.script.origins
        position = bisect_right(origins, index, key=lambda origin: origin[0])
        span = origins[position - 1][1] if position else NOWHERE
        return None if span == NOWHERE else span


class ScriptDiff:
    """Rows that pair the lines of two scripts. Large scripts are paired by line number."""

    def __init__(self, left: ScriptLines, right: ScriptLines) -> None:
        self.sides = left, right
        self._pairs: list[tuple[int | None, int | None]] | None = None
        if len(left.script.text) + len(right.script.text) <= _MOST_ALIGNED:
            lines = [[side[i] for i in range(len(side))] for side in self.sides]
            self._pairs = [pair for h in hunks(*lines) for pair in zip_longest(h.old, h.new)]

    def __len__(self) -> int:
        return max(map(len, self.sides)) if self._pairs is None else len(self._pairs)

    def index(self, row: int, side: int) -> int | None:
        """Gives the line that the left (0) or right (1) script has in a row, if it has one."""
        if self._pairs is not None:
            return self._pairs[row][side]
        return row if row < len(self.sides[side]) else None

    def differs(self, row: int) -> bool:
        left, right = self.index(row, 0), self.index(row, 1)
        return left is None or right is None or self.sides[0][left] != self.sides[1][right]

    def next_difference(self, row: int, most_rows: int = 20_000) -> int | None:
        """Finds the start of the next run of rows that differ, going on from the top at the end."""
        rows = ((row + step) % len(self) for step in range(1, min(len(self), most_rows) + 1))
        return next((r for r in rows if self.differs(r) and not (r and self.differs(r - 1))), None)
