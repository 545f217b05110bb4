"""Turns a text into untyped declarations. Each is parsed alone, so no error hides another."""

import hashlib
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from workbench.language import limits
from workbench.language.cutting import declaration_spans, spans_after_edit
from workbench.language.diagnostics import Diagnostic, Rejection
from workbench.language.lexer import Token, code_tokens
from workbench.language.precedence import misleading_readings
from workbench.language.readings import CLOSING, OPENING, Stuck, assign_roles
from workbench.language.source import Source, Span
from workbench.language.syntax import Syntax, declared_names
from workbench.language.syntax_errors import explain
from workbench.language.tables import Terminal, tables

WITH_TEXT = frozenset(("NAME", "NUMBER", "STRING"))
_LOOP_SETS = ("forSet", "chooseSet")  # a loop declares them, unless the model does


class Parsed(NamedTuple):
    """One declaration. Offsets in its tree count from `span.start`, and those in its diagnostics
    from the start of the text."""

    span: Span
    diagnostics: tuple[Diagnostic, ...]
    text: str
    tree: Syntax | None
    names: tuple[str, ...]  # what it declares, or would have declared if it has no tree
    mentions: tuple[str, ...]  # every name that checking it may look up
    digest: bytes  # of its tokens, whatever their spelling and layout

    @property
    def is_parameter(self) -> bool:
        return self.tree is not None and self.tree.kind == "model_parameter"


_recent: deque[tuple[str, list[Parsed]]] = deque(maxlen=2)
"""The last texts with their declarations, the newest last, since a save changes few of them."""


def parse(text: str) -> list[Parsed]:
    recent = list(_recent)
    if recent:
        last_text, last = recent[-1]
        spans = spans_after_edit(text, last_text, [parsed.span for parsed in last])
    else:
        spans = list(declaration_spans(text))
    known = {parsed.text: parsed for _, declarations in recent for parsed in declarations}
    found = []
    for span in spans:
        piece = text[span.start : span.end]
        found.append(_moved(known.get(piece) or _parse_tokens(code_tokens(piece), piece), span))
    _recent.append((text, found))
    return found


def parse_expression(text: str) -> Parsed:
    """Parse a lone expression; the tree's offsets count from the start of `text`.

    It is read as the value of a constant, whose other tokens have neither width nor text.
    """
    tokens = code_tokens(text)
    end = tokens[-1].end if tokens else 0
    head = [Token(kind, "", 0, 0) for kind in ("val", "NAME", "=")]
    parsed = _parse_tokens([*head, *tokens, Token(";", "", end, end)], text, is_lone=True)
    reworded = [
        replace(d, message=d.message.replace("`;` after the constant", "an operator or the end"))
        for d in parsed.diagnostics
    ]
    return parsed._replace(tree=parsed.tree and parsed.tree.parts[-1], diagnostics=tuple(reworded))


def _moved(parsed: Parsed, span: Span) -> Parsed:
    """A declaration as it stands at `span`."""
    shift = span.start - parsed.span.start
    if not shift:
        return parsed
    return Parsed(span, tuple([d.moved(shift) for d in parsed.diagnostics]), *parsed[2:])


def _parse_tokens(tokens: Sequence[Token], text: str, is_lone: bool = False) -> Parsed:
    span = Span(0, len(text))
    names = [token.text for token in tokens if token.kind == "NAME"]
    try:
        tokens = with_unsupported_skipped(tokens)
        words = [token.text if token.kind in WITH_TEXT else token.kind for token in tokens]
        _check_limits(tokens)
        roles = assign_roles(tokens, is_lone)
        tree = tables().build(
            Terminal(role, word, token.start, token.end)
            for role, word, token in zip(roles, words, tokens, strict=True)
        )
    except Stuck as stuck:
        error = explain(stuck, tokens, text).diagnostic
    except Rejection as rejection:
        error = rejection.diagnostic
    else:
        digest = hashlib.blake2b(" ".join(roles + words).encode("utf-8", "surrogatepass")).digest()
        warnings = tuple(misleading_readings(tree, Source(text)))
        declared = tuple(name.word for name in declared_names(tree))
        mentions = tuple(dict.fromkeys([*names, *_LOOP_SETS] if "do" in roles else names))
        return Parsed(span, warnings, text, tree, declared, mentions, digest)
    return Parsed(span, (error,), text, None, _likely_declared(tokens, names), (), b"")


def _likely_declared(tokens: Sequence[Token], names: list[str]) -> tuple[str, ...]:
    """What a declaration with a syntax error would declare, given all the names in it."""
    if tokens[0].kind == "rectype":
        return tuple(names)
    keywords = {"axiom": 1, "shared": 2, "distributed": 2}.get(tokens[0].text, 0)
    return tuple(names[keywords : keywords + 1])


def with_unsupported_skipped(tokens: Sequence[Token]) -> Sequence[Token]:
    """The tokens, with a single one for the braces of a `distributed system` and all in them."""
    if tokens[0].text != "distributed" or len(tokens) < 4 or tokens[3].kind not in ("{", "∅"):
        return tokens
    depth = 0
    for index in range(3, len(tokens)):
        depth += tokens[index].brace_step
        if depth == 0:
            skipped = Token("SKIPPED", "{…}", tokens[3].start, tokens[index].end)
            return [*tokens[:3], skipped, *tokens[index + 1 :]]
    raise Rejection(tokens[3].span, "this `{` is never closed")


def _check_limits(tokens: Sequence[Token]) -> None:
    depth = 0
    for token in tokens:
        if token.kind in OPENING:
            depth += 1
        elif token.kind in CLOSING:
            depth -= 1
        if depth > limits.BRACKET_DEPTH:
            message = f"brackets are nested more deeply than the limit of {limits.BRACKET_DEPTH:,}"
            raise Rejection(token.span, message)
        if token.kind == "NUMBER" and len(token.text) > limits.NUMBER_DIGITS:
            message = f"this number is longer than the limit of {limits.NUMBER_DIGITS:,} digits"
            raise Rejection(token.span, message)
