"""Says what stands at the cursor, and which call it is in."""

from collections.abc import Sequence

from workbench.language.lexer import Token
from workbench.language.source import Span, shorten
from workbench.services.answers import CallHelp, Description, Signature
from workbench.services.comments import comment_on
from workbench.services.document import Document, Placed
from workbench.services.resolver.shapes import is_unknown
from workbench.services.symbols import CallSite, Symbol

_WIDEST_CONSTANT = 120


def describe(document: Document, offset: int) -> Description | None:
    """The name at the cursor, or else the expression of the symbol or keyword there."""
    here = document.occurrence_at(offset)
    if here is None:
        return _expression(document, offset)
    if here.occurrence.symbol is None:
        return None
    symbol, comment = _defined(document, here.occurrence.symbol, here)
    heading = document.spelt(symbol.heading)
    if symbol.kind == "constant":
        heading = shorten(heading, _WIDEST_CONSTANT)
    return Description(here.span, symbol.kind, heading, symbol.contract, comment)


def enclosing_call(document: Document, offset: int) -> CallHelp | None:
    """The innermost call that has the cursor among its arguments, even if it isn't closed yet."""
    index = document.index_at(offset - 1)
    if index < 0:
        return None
    start, tokens = document.spans[index].start, document.chunks[index].parsed.tokens
    before = [token for token in tokens if token.text and token.end <= offset - start]
    calls = [call for call in document.resolution(index).calls if _is_open(call, before)]
    if not calls:
        return None
    call = max(calls, key=lambda call: call.span.start)
    name = document.occurrence_at(start + call.name.start)
    assert name
    signatures = [_signature(*_defined(document, overload, name)) for overload in call.overloads]
    passed = sum(argument.end <= before[-1].start for argument in call.arguments[:-1])
    return CallHelp(signatures, call.overloads.index(call.chosen), passed)


def _is_open(call: CallSite, before: Sequence[Token]) -> bool:
    """Whether the tokens before the cursor end between the call's parentheses."""
    if not before or before[-1].start < call.name.end or before[-1].end > call.span.end:
        return False
    if before[-1].end < call.span.end or before[-1].kind != ")":
        return True
    own = [token.kind for token in before if token.start >= call.name.end]
    return own.count("(") > own.count(")")


def _defined(document: Document, symbol: Symbol, near: Placed) -> tuple[Symbol, str]:
    """The symbol as its definition has it, and the comment on it."""
    if symbol.meaning:
        return symbol, symbol.meaning
    declaration = document.declaration_of(symbol, near)
    comment = comment_on(document, declaration)
    if declaration and symbol.space == "operation":
        symbol = declaration.occurrence.symbol or symbol
        if symbol.origin and not comment:
            comment = comment_on(document, document.occurrences_of(symbol, near)[0])
    return symbol, comment


def _signature(symbol: Symbol, comment: str) -> Signature:
    spans, start = [], symbol.heading.find("(") + 1
    for parameter in symbol.written_parameters:
        spans.append(Span(start, start + len(parameter)))
        start = spans[-1].end + len(", ")
    return Signature(symbol.heading, tuple(spans), symbol.contract, comment)


def _expression(document: Document, offset: int) -> Description | None:
    index = document.index_at(offset)
    if index < 0:
        return None
    start = document.spans[index].start
    cursor = offset - start
    if not any(token.start <= cursor < token.end for token in document.chunks[index].tokens):
        return None
    for span, type in document.resolution(index).types:
        if span.start <= cursor < span.end:
            place = span.moved(start)
            heading = f"{document.source.excerpt(place, 40)}: {document.spelt(str(type))}"
            return None if is_unknown(type) else Description(place, "expression", heading)
    return None
