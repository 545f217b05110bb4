"""Completes the word at the cursor.

The declaration is read with a name in the word's place. The parser's tables say which keywords
could stand there instead, and the resolver what kind of name is due and what is in scope.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from workbench.language import parameters
from workbench.language.lexer import Token
from workbench.language.source import Span
from workbench.language.types import TermType, TupleType, Type
from workbench.services.answers import Candidate, Completions
from workbench.services.document import Document
from workbench.services.keywords import Expectation, keywords
from workbench.services.repair import parse_with_repairs
from workbench.services.resolver import shapes
from workbench.services.resolver.declarations import resolve
from workbench.services.symbols import Occurrence, Resolution, Symbol

_PROBE = "…"  # the name in the word's place, which no model can declare


class _Context(NamedTuple):
    """What is known at the cursor. Offsets count from the start of its declaration."""

    before: Sequence[Token]
    expectation: Expectation
    resolution: Resolution
    probe: Occurrence | None
    above: Sequence[Symbol]


def complete(document: Document, offset: int) -> Completions:
    token = _token_at(document, offset)
    if token and token.kind in ("COMMENT", "OPEN_COMMENT", "STRING"):
        return _in_comment(document, token, offset)
    word = Span(token.start, token.end) if token else Span(offset, offset)
    if token and token.kind == "NUMBER":
        return Completions(word, [])
    typed = document.text[word.start : offset]
    return Completions(word, _fitting(list(_candidates(document, word)), typed))


def _token_at(document: Document, offset: int) -> Token | None:
    """The word, number, comment or string that typing at the cursor would add to."""
    for token in document.tokens_around(document.index_at(offset - 1)):
        is_open = token.kind == "OPEN_COMMENT" or token.text.startswith("//")
        if token.kind in ("COMMENT", "OPEN_COMMENT", "STRING"):
            if token.start < offset < token.end or (is_open and offset == token.end):
                return token
        elif token.text.isascii() and token.text[0].isalnum() and token.start < offset <= token.end:
            return token
    return None


def _in_comment(document: Document, comment: Token, offset: int) -> Completions:
    """Only `// riscal:` has something to complete."""
    head = document.text[comment.start : offset]
    typed = head.replace(":", " ").replace(",", " ").rpartition(" ")[2]
    found = []
    if parameters.is_directive(comment._replace(text=head)):
        declared = document.declared_above(len(document.pieces))
        found = [_candidate(document, s) for s in declared if s.kind == "model_parameter"]
        found.append(Candidate("expect invalid", "keyword"))
    return Completions(Span(offset - len(typed), offset), _fitting(found, typed))


def _candidates(document: Document, word: Span) -> Iterator[Candidate]:
    context = _context(document, word)
    if members := _members(context):
        yield from (_candidate(document, member) for member in members)
        return
    yield from _names(document, context)
    if not (context.probe and context.probe.space == "member"):
        is_at_margin = document.source.position(word.start)[1] == 1
        yield from keywords(document, context.expectation, is_at_margin)


def _context(document: Document, word: Span) -> _Context:
    index = document.index_at(word.start - 1)
    if index < 0:
        return _Context((), Expectation(()), Resolution(), None, ())
    start, end = word.moved(-document.spans[index].start)
    written = document.pieces[index].tokens
    head = [token for token in written if token.end <= start]
    probe = Token("NAME", _PROBE, start, end)
    tokens = [*head, probe, *(token for token in written if token.start >= max(end, start))]
    parsed, above = parse_with_repairs(tokens), document.declared_above(index)
    resolution = resolve(parsed.tree, tokens, above)
    before = list(takewhile(lambda token: token.start < start and token != probe, parsed.tokens))
    gap = document.text[document.spans[index].start + head[-1].end : word.start] if head else ""
    is_on_new_line = "\n" in gap
    while before and not before[-1].text:
        before.pop()
    expectation = Expectation(before, is_on_new_line)
    found = next((o for o in resolution.occurrences if o.span == (start, end)), None)
    return _Context(before, expectation, resolution, found, above)


def _members(context: _Context) -> list[Symbol]:
    """The fields or constructors that are due."""
    owner: Type | None = context.probe.owner if context.probe else None
    if owner is None and len(context.before) > 1 and context.before[-1].kind == ".":
        # The dot was read as the end of a binder, but a record has no other use there.
        dot = context.before[-1]
        ending = (type for span, type in context.resolution.types if span.end == dot.start)
        if isinstance(last := next(ending, None), TupleType) and context.probe:
            owner = last if context.probe.span.start == dot.end else None
    members = shapes.members(owner).values() if owner else ()
    return [member for member in members if member.name != _PROBE]


def _names(document: Document, context: _Context) -> Iterator[Candidate]:
    """The names in scope that are of the kind that is due, the nearest first."""
    probe = context.probe
    if probe is None or not context.expectation.allows("NAME", "TARGET"):
        return
    is_new = probe.access == "declaration"
    if is_new or probe.space == "member":
        return
    declared = [*context.above, *context.resolution.declared]
    defined = {symbol.origin for symbol in declared}
    own = [s for s in context.resolution.declared if s.space != "operation" and not _is_term(s)]
    known = [s for s in reversed(declared) if s not in defined and s not in own]
    if probe.space == "type" and context.expectation.allows("Bool"):
        yield from (_candidate(document, symbol) for symbol in known if symbol.space == "type")
        return
    if not context.expectation.allows("NUMBER"):
        symbols = [s for s in (*probe.variables.values(), *known) if s.space == probe.space]
        for symbol in symbols:
            yield _candidate(document, symbol)._replace(parameters=None)
        return
    yield from (_candidate(document, symbol) for symbol in reversed(probe.variables.values()))
    for symbol in known:
        is_hidden = symbol.space == "value" and symbol.name in probe.variables
        if symbol.space in ("value", "operation") and not is_hidden:
            yield _candidate(document, symbol)
    for symbol in filter(_is_term, known):
        if probe.space == "type":  # a `!` follows already
            yield _candidate(document, symbol)
            continue
        for constructor in shapes.members(symbol.type).values():
            text = f"{symbol.name}!{constructor.name}"
            yield _candidate(document, constructor)._replace(text=text, word=constructor.name)


def _is_term(symbol: Symbol) -> bool:
    return symbol.space == "type" and isinstance(symbol.type, TermType)


def _candidate(document: Document, symbol: Symbol) -> Candidate:
    arguments = None if symbol.parameters is None else symbol.written_parameters
    detail = document.spelt(symbol.detail)
    return Candidate(symbol.name, symbol.kind, detail, symbol.meaning, arguments)


def _fitting(candidates: Sequence[Candidate], typed: str) -> list[Candidate]:
    """Those that start with what is typed, then those that do so in another case, and then those
    that have its letters in order after the same first one."""

    def rank(word: str) -> int:
        if word.lower().startswith(typed.lower()):
            return 0 if word.startswith(typed) else 1
        letters = iter(word.lower())
        is_short_for = word[:1].lower() == typed[0].lower()
        return 2 if is_short_for and all(letter in letters for letter in typed.lower()) else 3

    ranked = [(min(rank(c.text), rank(c.word or c.text)), c) for c in dict.fromkeys(candidates)]
    return [candidate for rank, candidate in sorted(ranked, key=lambda pair: pair[0]) if rank < 3]
