"""Gives each token of a declaration its role, where that takes more than one token to tell.

A token's possible roles are tried in order of preference against the parser's tables, going back
on failure. So a dot selects, and `choose` takes an `in`, only if the rest still parses.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from workbench.language.lexer import Token
from workbench.language.tables import END, StateStack, tables

_ROLES = {
    ",": ("OWN_COMMA", ","), "in": ("OWN_IN", "in"), "else": ("OWN_ELSE", "else"),
    ".": ("SELECT", "."), "with": ("UPDATE", "CASES", "with"),
    "{": ("BEGIN", "{"), "∅": ("EMPTY_BLOCK", "∅"),
    "if": ("DO_IF", "if"), "match": ("DO_MATCH", "match"), "choose": ("DO_CHOOSE", "choose"),
    "assert": ("DO_ASSERT", "assert"), "print": ("DO_PRINT", "print"),
    "check": ("DO_CHECK", "check"),
}  # fmt: skip
KIND_OF_ROLE = {role: kind for kind, roles in _ROLES.items() for role in roles}
CONTEXTUAL_WORDS = {
    "axiom": "AXIOM", "shared": "SHARED", "distributed": "DISTRIBUTED", "system": "SYSTEM",
    "init": "INIT", "action": "ACTION", "ltl": "LTL", "fairness": "FAIRNESS",
    "Next": "NEXT", "U": "UNTIL", "W": "WEAK_UNTIL",
}  # fmt: skip
"""The words that are keywords where their role fits, and names everywhere else."""

_BEFORE_COMMAND = frozenset((";", "{", "}", "∅", "then", "else", "do", "->", "for"))
_NEEDED_BY = {"in": ("let", "letpar", "assert"), "else": ("if",), ".": (*"∀∃∑∏", "min", "max")}
_NEEDS = {opener: word for word, openers in _NEEDED_BY.items() for opener in openers}
OPENING, CLOSING = frozenset("([{⟨⟦"), frozenset(")]}⟩⟧")
READ_ON = 3  # tokens that must parse after a mend, for it to be believed
_RETRIES_PER_TOKEN = 200


@dataclass
class Stuck(Exception):
    """No reading gets past the token at `index`; `stacks` are the parser's states there."""

    index: int
    stacks: list[StateStack]


def assign_roles(tokens: Sequence[Token], is_lone: bool = False) -> list[str]:
    """The grammar's terminal for each token. `is_lone` is for an expression outside a model."""
    roles_at = _lone_roles if is_lone else possible_roles
    advance = tables().advance
    may_be_greedy = _may_be_greedy(tokens)
    roles: list[str] = []
    stack = tables().start
    untried: list[tuple[int, str, StateStack]] = []
    furthest = Stuck(-1, [])
    failed: set[tuple[int, ...]] = set()
    for _ in range(_RETRIES_PER_TOKEN * (len(tokens) + 50)):
        index = len(roles)
        options = [(r, after) for r in roles_at(tokens, index) if (after := advance(stack, r))]
        if len(options) > 1 and furthest.stacks:
            # Readings meet again, as after a `;`. What failed from there once would fail again.
            if (place := (index, *stack.states())) in failed:
                options = []
            failed.add(place)
        if len(options) > 1:
            if tokens[index].kind in _NEEDED_BY and index not in may_be_greedy:
                del options[0]
            untried += [(index, role, after) for role, after in reversed(options[1:])]
        if options:
            if index == len(tokens):
                return roles
            role, stack = options[0]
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


def left_unread(stacks: Sequence[StateStack], tokens: Sequence[Token], first: int) -> int:
    """Of the `READ_ON` tokens from `first` on, how many the parser can't take from these states."""
    for index in range(first, min(first + READ_ON, len(tokens) + 1)):
        roles = possible_roles(tokens, index)
        stacks = [after for s in stacks for role in roles if (after := tables().advance(s, role))]
        if not stacks:
            return first + READ_ON - index
    return 0


def possible_roles(tokens: Sequence[Token], index: int) -> tuple[str, ...]:
    """The roles that a token may have, in order of preference."""
    if index == len(tokens):
        return (END,)
    kind = tokens[index].kind
    before = tokens[index - 1].kind if index else ""
    if kind == "NAME":
        as_name = ("TARGET", kind) if before in _BEFORE_COMMAND else (kind,)
        as_keyword = CONTEXTUAL_WORDS.get(tokens[index].text)
        return (*as_name, as_keyword) if as_keyword else as_name
    if kind == "!" and before == "NAME" and _kind_at(tokens, index + 1) == "NAME":
        return ("CONSTRUCT", kind) if tokens[index + 1].text == "fairness" else ("CONSTRUCT",)
    if kind == "with":
        return ("UPDATE",) if _kind_at(tokens, index + 1) in ("[", ".") else _ROLES[kind][1:]
    if kind == "∅" and tokens[index].text != "{}":
        return (kind,)
    return _ROLES.get(kind) or (kind,)


def _lone_roles(tokens: Sequence[Token], index: int) -> tuple[str, ...]:
    """Like `possible_roles`, where `[2,3,1]`, `[1→2]` and `{}` are values too."""
    kind = _kind_at(tokens, index)
    if kind == "[":
        return (kind, "CELLS")
    if kind == "∅" and _kind_at(tokens, index + 1) != "[":
        return ("NO_ELEMENTS",)
    if kind == "with" and _kind_at(tokens, index + 1) == "[":
        return ("UPDATE", "with")
    return (
        ("->",) if kind == "ERROR" and tokens[index].text == "→" else possible_roles(tokens, index)
    )


def _kind_at(tokens: Sequence[Token], index: int) -> str:
    return tokens[index].kind if index < len(tokens) else END


def _may_be_greedy(tokens: Sequence[Token]) -> set[int]:
    """The positions at which an `in`, an `else` or a dot may take its first, greedy role.

    Where both roles fit, an outer construct is waiting for such a token too. The greedy reading can
    then succeed only if a spare one follows within the same brackets and before the next `;`: one
    that no later `let`, `if` or quantifier needs. Knowing this in advance keeps the retries few.
    """
    positions = set()
    spare: list[Counter[str]] = [Counter()]  # for each open bracket, going from right to left
    for index in reversed(range(len(tokens))):
        token = tokens[index]
        if token.kind in CLOSING:
            spare.append(Counter())
        elif token.kind in OPENING and len(spare) > 1:
            spare.pop()
        elif token.kind in OPENING or token.kind == ";":
            spare[-1].clear()
        elif token.kind in _NEEDED_BY:
            if spare[-1][token.kind] and not _is_dot_before_space(tokens, index):
                positions.add(index)
            spare[-1][token.kind] += 1
        elif (needed := _NEEDS.get(token.kind)) and spare[-1][needed]:
            spare[-1][needed] -= 1
    return positions


def _is_dot_before_space(tokens: Sequence[Token], index: int) -> bool:
    """Whether the token is a dot before white space, which ends a binder wherever it can."""
    return tokens[index].kind == "." and tokens[index + 1].start > tokens[index].end
