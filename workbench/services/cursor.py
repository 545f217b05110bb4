"""What is due at the cursor.

The declaration is read with a name in the place of the word there. The parser's tables say which
keywords could stand there instead, and the resolver what kind of name is due and what is in scope.
"""

from collections.abc import Collection
from itertools import takewhile
from typing import NamedTuple

from workbench.language.lexer import Token
from workbench.language.source import Span
from workbench.language.types import TupleType, Type
from workbench.services.document import Document
from workbench.services.keywords import Expectation
from workbench.services.repair import parse_with_repairs
from workbench.services.resolver.declarations import resolve
from workbench.services.symbols import Occurrence, Resolution, Symbol

PROBE = "…"  # the name in the word's place, which no model can declare


class Cursor(NamedTuple):
    expectation: Expectation
    name: Occurrence | None = None  # the name in the word's place, if one can stand there
    own: Collection[Symbol] = ()  # what the cursor's declaration declares
    record: Type | None = None  # what stands before a dot that may end a binder or select


def cursor_at(document: Document, word: Span) -> Cursor:
    index = document.index_at(word.start - 1)
    if index < 0:
        return Cursor(Expectation(()))
    base, written = document.spans[index].start, document.chunks[index].tokens
    start, end = word.moved(-base)
    head, probe = (
        [token for token in written if token.end <= start],
        Token("NAME", PROBE, start, end),
    )
    tokens = [*head, probe, *(token for token in written if token.start >= end)]
    parsed = parse_with_repairs(tokens)
    resolution = resolve(parsed.tree, tokens, document.declared_above(index))
    before = list(takewhile(lambda token: token.start < start, parsed.tokens))
    while before and not before[-1].text:  # what was inserted for the name's sake
        before.pop()
    is_on_new_line = bool(before) and "\n" in document.text[base + before[-1].end : word.start]
    name = next((found for found in resolution.occurrences if found.span == (start, end)), None)
    record = _record_before(before[-1], resolution) if before and before[-1].end == start else None
    return Cursor(Expectation(before, is_on_new_line), name, resolution.declared, record)


def _record_before(dot: Token, resolution: Resolution) -> Type | None:
    ending = (type for span, type in resolution.types if span.end == dot.start)
    innermost = next(ending, None)
    return innermost if dot.kind == "." and isinstance(innermost, TupleType) else None
