"""A script as the rows of its pane: cut or wrapped to the width, and beside another script."""

from dataclasses import dataclass
from typing import NamedTuple

from rich.text import Text

from workbench.tui.state.scripts import ScriptDiff, ScriptLines
from workbench.tui.views.highlighting import smtlib
from workbench.tui.views.text import styled

_MARGIN = 2  # columns for `- ` and `+ `
_HANG = 2


class ScriptPiece(NamedTuple):
    """The part of a script's line that one line of the screen shows."""

    indent: int
    start: int
    end: int


def wrap(line: str, start: int, width: int, most: int) -> list[ScriptPiece]:
    """Breaks the line at spaces where it can, from `start` on and into `most` pieces at most.

    It reads no more of the line than that, since a line may be megabytes long.
    """
    width = max(width, 1)
    head = line[:width]
    hang = min(len(head) - len(head.lstrip()) + _HANG, width // 3)
    pieces: list[ScriptPiece] = []
    while not pieces or (start < len(line) and len(pieces) < most):
        indent = hang if start else 0
        end = start + width - indent
        space = line.rfind(" ", start + (width - indent) // 2, end + 1) if end < len(line) else -1
        pieces.append(ScriptPiece(indent, start, end if space < 0 else space))
        start = end if space < 0 else space + 1
    return pieces


@dataclass(frozen=True)
class ScriptRows:
    """A row is a line of the script, or with a `diff` one of its pairs of lines."""

    lines: ScriptLines
    diff: ScriptDiff | None
    side: int  # of the diff: 0 is left
    width: int
    height: int
    first_column: int
    wraps: bool

    @property
    def count(self) -> int:
        return len(self.lines if self.diff is None else self.diff)

    @property
    def room(self) -> int:
        return self.width if self.diff is None else self.width - _MARGIN

    def line_number(self, row: int) -> int | None:
        """Gives the script's line in a row, or None where only the other script has one."""
        return row if self.diff is None else self.diff.index(row, self.side)

    def _text(self, row: int) -> str:
        number = self.line_number(row)
        return "" if number is None else self.lines[number]

    def _pieces(self, line: str) -> list[ScriptPiece]:
        """Gives the part of the line that each row of the screen shows.

        A wrapped line scrolls sideways only if the whole pane can't hold it.
        """
        if not self.wraps:
            return [ScriptPiece(0, self.first_column, self.first_column + self.room + 1)]
        pieces = wrap(line, 0, self.room, self.height)
        if pieces[-1].end < len(line):
            *pieces, last = wrap(line, self.first_column, self.room, self.height)
            pieces.append(last._replace(end=last.start + self.room + 1))  # to end in `…`
        return pieces

    def height_of(self, row: int) -> int:
        return len(self._pieces(self._text(row))) if self.wraps else 1

    def is_cut(self, row: int) -> bool:
        """Whether more of the row lies to the right of what is shown."""
        line = self._text(row)
        last = self._pieces(line)[-1]
        return last.start + self.room - last.indent < len(line)

    def draw(self, row: int, height: int) -> list[Text]:
        """Gives `height` lines, which may be more than its own if the other script needs them."""
        line = self._text(row)
        texts = [
            Text(" " * indent) + smtlib(line, start, end - start)
            for indent, start, end in self._pieces(line)
        ]
        if self.diff is not None:
            differs = self.line_number(row) is not None and self.diff.differs(row)
            texts = [self._marked(text) if differs else Text("  ") + text for text in texts]
        return texts + [Text()] * (height - len(texts))

    def _marked(self, text: Text) -> Text:
        text = styled("+ " if self.side else "- ", "key") + text
        text.pad_right(max(0, self.width - len(text)))
        text.stylize("changed")
        return text
