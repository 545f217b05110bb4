"""Gives each token of a declaration its role, where that takes more than one token to tell.

A token's possible roles are tried in order of preference against the parser's tables, going back
on failure. So a dot selects, and `choose` takes an `in`, only if the rest still parses.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.language import limits
from workbench.language.diagnostics import Rejection
from workbench.language.lexer import Token
from workbench.language.source import Span
from workbench.language.tables import END, tables

_ROLES = {
    ",": ("OWN_COMMA", ","), "in": ("OWN_IN", "in"), "else": ("OWN_ELSE", "else"),
    ".": ("SELECT", "."), "with": ("UPDATE", "CASES", "with"),
    "{": ("BEGIN", "{"), "∅": ("EMPTY_BLOCK", "∅"),
    "if": ("DO_IF", "if"), "match": ("DO_MATCH", "match"), "choose": ("DO_CHOOSE", "choose"),
    "assert": ("DO_ASSERT", "assert"), "print": ("DO_PRINT", "print"),
    "check": ("DO_CHECK", "check"),
}  # fmt: skip
_BEFORE_COMMAND = frozenset((";", "{", "}", "∅", "then", "else", "do", "->", "for"))
_NEEDED_BY = {"in": ("let", "letpar", "assert"), "else": ("if",), ".": (*"∀∃∑∏", "min", "max")}
OPENING, CLOSING = frozenset("([{⟨"), frozenset(")]}⟩")
_RETRIES_PER_TOKEN = 200


@dataclass
class Stuck(Exception):
    """No reading gets past the token at `index`; `stacks` are the parser's states there."""

    index: int
    stacks: list[tuple[int, ...]]


def assign_roles(tokens: Sequence[Token]) -> list[str]:
    """The grammar's terminal for each token."""
    advance = tables().advance
    roles: list[str] = []
    stack = tables().start
    untried: list[tuple[int, str, tuple[int, ...]]] = []
    furthest = Stuck(-1, [])
    for _ in range(_RETRIES_PER_TOKEN * (len(tokens) + 50)):
        index = len(roles)
        options = [(r, after) for r in _roles(tokens, index) if (after := advance(stack, r))]
        if len(options) > 1:
            options = _plausible(options, tokens, index)
            untried += [(index, role, after) for role, after in reversed(options[1:])]
        if options:
            if index == len(tokens):
                return roles
            role, stack = options[0]
            if len(stack) > 2 * limits.TREE_DEPTH:
                token = tokens[index]
                message = "this is nested more deeply than the limit allows"
                raise Rejection(Span(token.start, token.end), message)
        else:
            if index > furthest.index:
                furthest = Stuck(index, [])
            if index == furthest.index:
                furthest.stacks.append(stack)
            if not untried:
                break
            index, role, stack = untried.pop()
            del roles[index:]
        roles.append(role)
    raise furthest


def _roles(tokens: Sequence[Token], index: int) -> tuple[str, ...]:
    if index == len(tokens):
        return (END,)
    kind = tokens[index].kind
    before = tokens[index - 1].kind if index else ""
    if kind == "NAME" and before in _BEFORE_COMMAND:
        return ("TARGET", kind)
    if kind == "!" and before == "NAME" and _kind_at(tokens, index + 1) == "NAME":
        return ("CONSTRUCT",)
    if kind == "with":
        return ("UPDATE",) if _kind_at(tokens, index + 1) in ("[", ".") else _ROLES[kind][1:]
    if kind == "∅" and tokens[index].text != "{}":
        return (kind,)
    return _ROLES.get(kind) or (kind,)


def _kind_at(tokens: Sequence[Token], index: int) -> str:
    return tokens[index].kind if index < len(tokens) else END


def _plausible(
    options: list[tuple[str, tuple[int, ...]]], tokens: Sequence[Token], index: int
) -> list[tuple[str, tuple[int, ...]]]:
    """Drop the greedy role where it is sure to fail, so that retries stay few."""
    token = tokens[index]
    if token.kind not in _NEEDED_BY:
        return options
    if token.kind == "." and (index + 1 == len(tokens) or tokens[index + 1].start > token.end):
        return options[1:]
    spare = 0
    depth = 0
    for position in range(index + 1, len(tokens)):
        kind = tokens[position].kind
        depth += (kind in OPENING) - (kind in CLOSING)
        if depth < 0 or (depth == 0 and kind == ";"):
            break
        if depth == 0:
            spare += (kind == token.kind) - (kind in _NEEDED_BY[token.kind])
            if spare > 0:
                return options
    return options[1:]
