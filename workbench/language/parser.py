"""Turns a text into untyped declarations. Each is parsed alone, so no error hides another."""

import hashlib
from collections import ChainMap, deque
from collections.abc import Container, Iterator, MutableMapping, Sequence
from dataclasses import dataclass, replace

from workbench.language import limits
from workbench.language.diagnostics import Diagnostic, Rejection
from workbench.language.lexer import Token, code_tokens
from workbench.language.precedence import misleading_readings
from workbench.language.readings import CLOSING, OPENING, Stuck, assign_roles
from workbench.language.source import Source, Span
from workbench.language.syntax import Syntax
from workbench.language.syntax_errors import explain
from workbench.language.tables import tables

_STARTS = frozenset(("type", "enumtype", "rectype", "fun", "pred", "proc", "theorem", "multiple"))
_ENDS = frozenset((";", "}", "∅", ")", "]", "NAME", "NUMBER"))
_WITH_TEXT = frozenset(("NAME", "NUMBER", "STRING"))


@dataclass(frozen=True)
class Parsed:
    """One declaration. Offsets in its tree count from `span.start`, and those in its diagnostics
    from the start of the text."""

    span: Span
    tree: Syntax | None
    diagnostics: tuple[Diagnostic, ...]
    names: tuple[str, ...]  # what it would have declared, if it has no tree
    digest: bytes  # of its tokens, whatever their spelling and layout


_recent: deque[MutableMapping[str, Parsed]] = deque(maxlen=2)
"""The declarations of the last texts, since a save changes few of them."""


def parse(text: str) -> list[Parsed]:
    known = ChainMap({}, *_recent)
    found = []
    for span in _declaration_spans(text):
        piece = text[span.start : span.end]
        known[piece] = known.get(piece) or _parse_tokens(code_tokens(piece), piece)
        found.append(_moved(known[piece], span))
    _recent.appendleft(known.maps[0])
    return found


def parse_expression(text: str) -> Parsed:
    """Parse a lone expression; the tree's offsets count from the start of `text`."""
    tokens = code_tokens(text)
    end = tokens[-1].end if tokens else 0
    head = [Token(kind, kind, 0, 0) for kind in ("val", "NAME", "=")]
    parsed = _parse_tokens([*head, *tokens, Token(";", "the end", end, end)], text)
    reworded = [
        replace(d, message=d.message.replace("`;` after the constant", "an operator or the end"))
        for d in parsed.diagnostics
    ]
    return replace(parsed, tree=parsed.tree and parsed.tree.parts[-1], diagnostics=tuple(reworded))


def _declaration_spans(text: str) -> Iterator[Span]:
    """Cuts the text before each keyword that starts a declaration, even after a syntax error."""
    start, braces = 0, 0
    previous: Token | None = None
    for token in code_tokens(text):
        if previous is None:
            start = token.start
        elif (token.kind in _STARTS or (token.kind == "val" and braces <= 0)) and (
            previous.kind in _ENDS
            or (previous.kind != "multiple" and "\n" in text[previous.end : token.start])
        ):
            yield Span(start, previous.end)
            start, braces = token.start, 0
        braces += _depth_change(token, ("{",), ("}",))
        previous = token
    if previous is not None:
        yield Span(start, previous.end)


def _depth_change(token: Token, opening: Container[str], closing: Container[str]) -> int:
    if token.kind in opening:
        return 1
    return -1 if token.kind in closing else 0


def _moved(parsed: Parsed, span: Span) -> Parsed:
    """A declaration that was parsed alone, as it stands at `span` in the whole text."""
    diagnostics = tuple(
        replace(d, span=Span(d.span.start + span.start, d.span.end + span.start))
        for d in parsed.diagnostics
    )
    return Parsed(span, parsed.tree, diagnostics, parsed.names, parsed.digest)


def _parse_tokens(tokens: Sequence[Token], text: str) -> Parsed:
    span = Span(0, len(text))
    words = [token.text if token.kind in _WITH_TEXT else token.kind for token in tokens]
    try:
        _check_limits(tokens)
        roles = assign_roles(tokens)
        tree = tables().build(
            (role, word, token.start, token.end)
            for role, word, token in zip(roles, words, tokens, strict=True)
        )
    except Stuck as stuck:
        error = explain(stuck, tokens, text).diagnostic
    except Rejection as rejection:
        error = rejection.diagnostic
    else:
        digest = hashlib.blake2b(" ".join(roles + words).encode("utf-8", "surrogatepass")).digest()
        return Parsed(span, tree, tuple(misleading_readings(tree, Source(text))), (), digest)
    names = [token.text for token in tokens if token.kind == "NAME"]
    declares_several = tokens[0].kind == "rectype"
    return Parsed(span, None, (error,), tuple(names if declares_several else names[:1]), b"")


def _check_limits(tokens: Sequence[Token]) -> None:
    depth = 0
    for token in tokens:
        depth += _depth_change(token, OPENING, CLOSING)
        if depth > limits.BRACKET_DEPTH:
            message = f"brackets are nested more deeply than the limit of {limits.BRACKET_DEPTH:,}"
            raise Rejection(Span(token.start, token.end), message)
        if token.kind == "NUMBER" and len(token.text) > limits.NUMBER_DIGITS:
            message = f"this number is longer than the limit of {limits.NUMBER_DIGITS:,} digits"
            raise Rejection(Span(token.start, token.end), message)
