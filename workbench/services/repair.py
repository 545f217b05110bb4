"""Parses a declaration that isn't finished, by inserting and skipping tokens until it does.

Where the parser is stuck, the cheapest change is taken that lets it read on. What is inserted has
no width and no text, so every place in the tree is a place in the user's text.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import inf
from typing import NamedTuple

from workbench.language.diagnostics import Rejection
from workbench.language.lexer import Token
from workbench.language.parser import WITH_TEXT, with_unsupported_skipped
from workbench.language.readings import KIND_OF_ROLE, READ_ON, Stuck, assign_roles, left_unread
from workbench.language.syntax import Syntax
from workbench.language.tables import END, StateStack, Terminal, tables

# Taking the first of these that fits, again and again, ends whatever is open.
_CLOSERS = (
    ") ] ⟩ ⟧ } ; : then else do in OWN_IN NAME | . -> CASES while , ⟦ ⇔ = ( [ { BEGIN"
).split()
_JOINERS = ("∧", ",", "≔", "=", "⇔", "(", "BEGIN")  # what may be missing between two good parts
_MOST_CHANGES = 12  # after which the rest of the declaration is skipped
_MOST_INSERTED = 60
_MOST_BEFORE_JOINER = 3
_MOST_READINGS = 4


class Repaired(NamedTuple):
    tokens: Sequence[Token]
    roles: Sequence[str]
    tree: Syntax | None  # none if nothing could be made of the tokens


def parse_with_repairs(tokens: Sequence[Token]) -> Repaired:
    for changes in range(2 * _MOST_CHANGES):
        if not tokens:
            break
        try:
            tokens = with_unsupported_skipped(tokens)
            roles = assign_roles(tokens)
            return Repaired(tokens, roles, _tree(tokens, roles))
        except Stuck as stuck:
            if stuck.index == 0:
                break
            tokens = _changed(tokens if changes < _MOST_CHANGES else tokens[: stuck.index], stuck)
        except Rejection:  # it is nested too deeply, or can't be skipped
            break
    return Repaired((), (), None)


def readings_after(tokens: Sequence[Token]) -> list[StateStack]:
    """The parser's states after each reading of the start of a declaration."""
    end = tokens[-1].end if tokens else 0
    try:
        assign_roles([*tokens, Token("ERROR", "", end, end)])
    except Stuck as stuck:
        return stuck.stacks if stuck.index == len(tokens) else []
    raise AssertionError("no declaration ends in an error")


def _tree(tokens: Sequence[Token], roles: Sequence[str]) -> Syntax:
    return tables().build(
        Terminal(role, t.text if t.kind in WITH_TEXT else t.kind, t.start, t.end)
        for role, t in zip(roles, tokens, strict=True)
    )


def _changed(tokens: Sequence[Token], stuck: Stuck) -> list[Token]:
    """The tokens after the cheapest change. If there is none, the last good token is dropped."""
    head, rest = list(tokens[: stuck.index]), list(tokens[stuck.index :])
    end = head[-1].end
    insertions = [found for stack in stuck.stacks[:_MOST_READINGS] for found in _insertions(stack)]
    insertions.sort(key=lambda insertion: len(insertion[0]))
    best, least = head[:-1] + rest, inf
    for skipped, skipping in enumerate(accumulate(map(_cost_of_skipping, rest), initial=0)):
        for terminals, stack in insertions:
            cost = len(terminals) + skipping
            if cost >= least:
                break
            before = head + [
                Token(KIND_OF_ROLE.get(role, role), "", end, end) for role in terminals
            ]
            unread = left_unread([stack], changed := before + rest[skipped:], len(before))
            if cost and unread < READ_ON and cost + unread < least:
                best, least = changed, cost + unread
    return best


def _cost_of_skipping(token: Token) -> int:
    """Inserting a token costs 1, and so does each by which the next error comes too soon."""
    return 3 if token.kind == "NAME" else 2


def _insertions(stack: StateStack) -> Iterator[tuple[list[str], StateStack]]:
    """The terminals that are worth inserting, each time with the parser's states after them."""
    advance = tables().advance
    closing: list[str] = []
    closed: StateStack | None = stack
    while closed and len(closing) < _MOST_INSERTED:
        yield closing, closed
        for terminal in (*_CLOSERS, *_JOINERS) if len(closing) < _MOST_BEFORE_JOINER else ():
            if after := advance(closed, terminal):
                yield [*closing, terminal], after
        if advance(closed, END):
            return
        steps = ((closer, after) for closer in _CLOSERS if (after := advance(closed, closer)))
        closer, closed = next(steps, ("", None))
        closing = [*closing, closer]
