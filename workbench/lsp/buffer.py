"""An editor's text, and the protocol's way of naming places in it.

pygls has documents of its own, but they also end a line at a form feed or U+2028, which editors
don't. An edit below such a character would land in the wrong place.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from itertools import accumulate

from lsprotocol import types
from pygls.workspace import PositionCodec

from workbench.language import limits
from workbench.language.edits import TextEdit, in_order
from workbench.language.files import with_line_feeds
from workbench.language.source import Source, Span

_LINE_END = re.compile("\r\n|\r|\n")


class Buffer:
    """One version of the text. Offsets count the characters of `text`, whose lines end in a line
    feed. Positions count the code units that were agreed with the editor."""

    def __init__(self, as_sent: str, codec: PositionCodec) -> None:
        self._as_sent = as_sent
        self.codec = codec
        self.text = with_line_feeds(as_sent)
        self._source = Source(self.text)
        self._units: dict[int, Sequence[int]] = {}

    def changed(self, change: types.TextDocumentContentChangeEvent) -> "Buffer":
        if isinstance(change, types.TextDocumentContentChangeWholeDocument):
            return Buffer(change.text, self.codec)
        start, end = map(self._offset_as_sent, self.span(change.range))
        return Buffer(self._as_sent[:start] + change.text + self._as_sent[end:], self.codec)

    def offset(self, position: types.Position) -> int:
        """A position beyond the end of its line, or of the text, stands for that end."""
        line = position.line + 1
        if line > self._line_count:
            return len(self.text)
        return self._source.offset(line, bisect_right(self._units_of(line), position.character))

    def span(self, range: types.Range) -> Span:
        return Span(*sorted([self.offset(range.start), self.offset(range.end)]))

    def position(self, offset: int) -> types.Position:
        line, column = self._source.position(min(offset, len(self.text)))
        return types.Position(line - 1, self._units_of(line)[column - 1])

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def edits(self, edits: Iterable[TextEdit]) -> list[types.TextEdit]:
        """The edits for the editor, which applies those that start at one place in the order that
        they come in. New lines end as the text's first line does."""
        first = _LINE_END.search(self._as_sent)
        newline = first[0] if first else "\n"
        return [
            types.TextEdit(self.range(e.span), e.text.replace("\n", newline))
            for e in in_order(edits)
        ]

    def line_end(self, offset: int) -> int:
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    @cached_property
    def is_too_large(self) -> bool:
        return len(self._as_sent.encode(errors="surrogatepass")) > limits.FILE_BYTES

    @cached_property
    def _line_count(self) -> int:
        return self.text.count("\n") + 1

    def _units_of(self, line: int) -> Sequence[int]:
        """The number of code units before each character of a line, and before its end."""
        if line not in self._units:
            text = self._source.line(line)
            self._units[line] = (
                range(len(text) + 1)
                if text.isascii()
                else [0, *accumulate(map(cache(self.codec.client_num_units), text))]
            )
        return self._units[line]

    def _offset_as_sent(self, offset: int) -> int:
        if len(self._as_sent) == len(self.text):
            return offset
        line, column = self._source.position(offset)
        starts = [0, *(end.end() for end in _LINE_END.finditer(self._as_sent))]
        return starts[line - 1] + column - 1
