"""Completes the word at the cursor."""

from collections.abc import Iterable, Iterator

from workbench.language import directives
from workbench.language.lexer import Token
from workbench.language.source import Span
from workbench.language.systems import FAIRNESS_KINDS
from workbench.language.types import TermType
from workbench.services.answers import Candidate, Completions
from workbench.services.comments import comment_on
from workbench.services.cursor import PROBE, Cursor, cursor_at
from workbench.services.document import Document, Placed
from workbench.services.keywords import keywords
from workbench.services.resolver import shapes
from workbench.services.symbols import Occurrence, Symbol

_NO_MATCH = 3


def complete(document: Document, offset: int) -> Completions:
    token = _token_at(document, offset)
    if token and token.kind in ("COMMENT", "OPEN_COMMENT", "STRING"):
        return _in_comment(document, token, offset)
    word = token.span if token else Span(offset, offset)
    if token and token.kind == "NUMBER":
        return Completions(word, [])
    typed = document.text[word.start : offset]
    return Completions(word, _fitting(_candidates(document, word), typed))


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
    if directives.is_directive(comment._replace(text=head)):
        declared = document.declared_above(len(document.chunks))
        found = [_candidate(document, s) for s in declared if s.kind == "model_parameter"]
        found.append(Candidate("expect invalid", "keyword"))
    return Completions(Span(offset - len(typed), offset), _fitting(found, typed))


def _candidates(document: Document, word: Span) -> Iterator[Candidate]:
    cursor = cursor_at(document, word)
    name = cursor.name
    if name and name.space == "member":
        members = shapes.members(name.owner) if name.owner else {}
        if PROBE not in members:  # else it is a new field
            yield from (_candidate(document, member) for member in members.values())
        return
    if cursor.record:
        yield from (_candidate(document, f) for f in shapes.members(cursor.record).values())
    if name and name.access != "declaration" and cursor.expectation.allows("NAME", "TARGET"):
        yield from _names(document, cursor, name, _known_in_model(document, cursor, word))
    is_at_margin = document.source.position(word.start)[1] == 1
    yield from keywords(document, cursor.expectation, is_at_margin)


def _known_in_model(document: Document, cursor: Cursor, word: Span) -> dict[Symbol, Placed | None]:
    """The model's symbols that the cursor can see, the nearest first, with their declarations."""
    known: dict[Symbol, Placed | None] = {}
    for index in range(document.index_at(word.start - 1)):
        start = document.spans[index].start
        for symbol, declaration in document.resolution(index).declared.items():
            known[symbol] = Placed(declaration, start)
    known |= {s: None for s in cursor.own if s.space == "operation" or _is_datatype(s)}
    completed = {symbol.origin for symbol in known}
    return {symbol: known[symbol] for symbol in reversed(known) if symbol not in completed}


def _names(
    document: Document, cursor: Cursor, name: Occurrence, known: dict[Symbol, Placed | None]
) -> Iterator[Candidate]:
    """The names in scope that are of the kind that is due, the nearest first."""

    def candidate(symbol: Symbol) -> Candidate:
        return _candidate(document, symbol, known.get(symbol))

    if name.space == "fairness":
        yield from (Candidate(kind, "keyword") for kind in FAIRNESS_KINDS)
    elif cursor.expectation.allows("Bool"):
        yield from (candidate(symbol) for symbol in known if symbol.space == "type")
    elif name.space == "type":  # a `!` follows already
        yield from map(candidate, filter(_is_datatype, known))
    elif cursor.expectation.allows("NUMBER"):
        yield from map(candidate, reversed(name.variables.values()))
        for symbol in known:
            is_hidden = symbol.space == "value" and symbol.name in name.variables
            if symbol.space in ("value", "operation") and not is_hidden:
                yield candidate(symbol)
        for symbol in filter(_is_datatype, known):
            for word, constructor in shapes.members(symbol.type).items():
                yield candidate(constructor)._replace(text=f"{symbol.name}!{word}", word=word)
    elif name.space == "operation":  # after `check`
        yield from (candidate(s)._replace(parameters=None) for s in known if s.space == "operation")
    else:  # in the head of a `for` loop
        yield from (candidate(v) for v in reversed(name.variables.values()) if v.is_assignable)


def _is_datatype(symbol: Symbol) -> bool:
    return symbol.space == "type" and isinstance(symbol.type, TermType)


def _candidate(document: Document, symbol: Symbol, declaration: Placed | None = None) -> Candidate:
    arguments = None if symbol.parameters is None else symbol.written_parameters
    comment = symbol.meaning or comment_on(document, declaration)
    return Candidate(symbol.name, symbol.kind, document.spelt(symbol.detail), comment, arguments)


def _fitting(candidates: Iterable[Candidate], typed: str) -> list[Candidate]:
    """The candidates that start with what is typed, then those that do so in another case, and then
    those that have its letters in order after the same first one."""

    def rank(word: str) -> int:
        if word.lower().startswith(typed.lower()):
            return 0 if word.startswith(typed) else 1
        letters = iter(word.lower())
        is_short_for = word[:1].lower() == typed[0].lower()
        return 2 if is_short_for and all(c in letters for c in typed.lower()) else _NO_MATCH

    ranks = {found: min(rank(found.text), rank(found.word or found.text)) for found in candidates}
    return sorted((found for found in ranks if ranks[found] < _NO_MATCH), key=ranks.__getitem__)
