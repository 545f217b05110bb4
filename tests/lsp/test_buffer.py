import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol.types import Position, Range, TextDocumentContentChangePartial
from pygls.workspace import PositionCodec

from workbench.language.edits import TextEdit
from workbench.language.source import Span
from workbench.lsp.buffer import Buffer

TEXTS = st.text("a⇔𝑥é\r\n\f\x85\u2028", max_size=8)
WIDTHS = {"utf-8": 1, "utf-16": 2, "utf-32": 4}


def position(text, offset, encoding):
    lines = re.split("\r\n|\r|\n", text[:offset])
    codec = encoding if encoding == "utf-8" else f"{encoding}-le"
    return Position(len(lines) - 1, len(lines[-1].encode(codec)) // WIDTHS[encoding])


@given(st.sampled_from(list(WIDTHS)), TEXTS, st.data())
def test_edits_leave_the_buffer_with_the_editors_text(encoding, text, data):
    buffer = Buffer(text, PositionCodec(encoding))
    for _ in range(3):
        places = st.sampled_from([n for n in range(len(text) + 1) if text[n - 1 : n + 1] != "\r\n"])
        start, end = sorted([data.draw(places), data.draw(places)])
        new = data.draw(TEXTS)
        where = Range(position(text, start, encoding), position(text, end, encoding))
        assert buffer.range(buffer.span(where)) == where
        buffer = buffer.changed(TextDocumentContentChangePartial(where, new))
        text = text[:start] + new + text[end:]
        assert buffer.text == re.sub("\r\n?", "\n", text)


@pytest.mark.parametrize(
    ("line", "character", "offset"), [(0, 2, 1), (0, 99, 2), (1, 99, 4), (2, 0, 4), (99, 0, 4)]
)
def test_a_position_between_or_beyond_the_characters(line, character, offset):
    assert Buffer("a𝑥\r\nb", PositionCodec()).offset(Position(line, character)) == offset


def test_insertions_are_sent_before_a_replacement_that_starts_at_their_place():
    edits = TextEdit(Span(1, 2), "∧"), TextEdit.insertion(1, "]"), TextEdit.insertion(1, ")")
    sent = Buffer("a⇒b", PositionCodec()).edits(edits)
    assert [edit.new_text for edit in sent] == ["]", ")", "∧"]
