"""Wraps long lines with a hanging indent, so that the shape of the text stays visible."""

import re

from rich.cells import cell_len
from textual.geometry import Offset
from textual.widgets.text_area import Location

from workbench.tui.state.indentation import margin
from workbench.tui.textual_internals import WrappedDocumentBase

_TAB_SIZE = 4
_HANG = 4  # more than an indent, so that a further row doesn't look like a line of its own
_WORD = re.compile(r"\s*\S+\s*|\s+")


def _cells(text: str) -> int:
    """Counts each tab at its widest, which spares knowing the column that it is in."""
    return cell_len(text.replace("\t", " " * _TAB_SIZE))


def _hang(line: str, width: int) -> int:
    return min(_cells(margin(line)) + _HANG, width // 2)


class HangingDocument(WrappedDocumentBase):
    """A wrapped document whose offsets count the indent of a line's further rows."""

    @staticmethod
    def row_starts(line: str, width: int) -> list[int]:
        """Breaks between words, and within one only if it is longer than a row."""
        starts: list[int] = []
        if _cells(line) <= width:
            return starts
        room, further = width, width - _hang(line, width)
        for word in _WORD.finditer(line):
            is_whole = _cells(word[0]) <= further
            for index, piece in enumerate([word[0]] if is_whole else word[0], word.start()):
                if _cells(piece) > room and index:
                    starts.append(index)
                    room = further
                room -= _cells(piece)
        return starts

    def hang(self, location: Location) -> int:
        """Gives the cells by which the row with that place is indented."""
        row, column = location
        starts = self.get_offsets(row)
        return _hang(self.document[row], self.width) if starts and column >= starts[0] else 0

    def location_to_offset(self, location: Location) -> Offset:
        return super().location_to_offset(location) + Offset(self.hang(location), 0)

    def get_target_document_column(self, line_index: int, x_offset: int, y_offset: int) -> int:
        start = [0, *self.get_offsets(line_index)][y_offset]
        x_offset = max(x_offset - self.hang((line_index, start)), 0)
        return super().get_target_document_column(line_index, x_offset, y_offset)
