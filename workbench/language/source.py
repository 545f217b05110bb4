"""Places in a model's text, and making that text safe to show."""

import re
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple


class Span(NamedTuple):
    """A half-open range of character offsets."""

    start: int
    end: int

    def moved(self, shift: int) -> "Span":
        return Span(self.start + shift, self.end + shift) if shift else self


NOWHERE = Span(0, 0)


class Source:
    """A text whose lines end in a line feed. Lines and columns count characters from 1."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def offset(self, line: int, column: int) -> int:
        return self._line_starts[line - 1] + column - 1

    def line(self, number: int) -> str:
        start = self._line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]

    def excerpt(self, span: Span, width: int = 60) -> str:
        """The text of `span` on one line of at most `width` characters."""
        return shorten(" ".join(self.text[span.start : span.end].split()), width)


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


_UNDECODED = re.compile("[\udc80-\udcff]+")
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def legible(word: str) -> str:
    """A path or an argument as the UTF-8 that it most likely is, also under `LANG=C`."""
    return _UNDECODED.sub(
        lambda match: match[0].encode("ascii", "surrogateescape").decode("utf-8", "replace"), word
    )


def printable(text: str) -> str:
    """Replace, one for one, the characters that a terminal would obey instead of showing."""
    return text if text.isprintable() else _UNSAFE.sub("\ufffd", legible(text))
