"""Runs the LALR tables of the grammar: to ask what may come next, and to build a tree."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from workbench.language.lalr import Rule, automaton
from workbench.language.precedence import group
from workbench.language.syntax import Syntax

END = "$END"
_LEAVES = {"NAME": "name", "TARGET": "name", "NUMBER": "number", "STRING": "string"}


class Terminal(NamedTuple):
    """A token in its role."""

    role: str
    word: str
    start: int
    end: int


_Children = list[Syntax | Terminal]


class StateStack:
    """A stack of the parser's states. It never changes, so readings can share its lower part."""

    __slots__ = ("below", "state")

    def __init__(self, state: int, below: "StateStack | None" = None) -> None:
        self.state = state
        self.below: StateStack = below or self  # the parser never pops its first state

    def states(self) -> list[int]:
        """All states but the first, from the top down."""
        found, stack = [], self
        while stack.below is not stack:
            found.append(stack.state)
            stack = stack.below
        return found


class Tables:
    """The parser's tables.

    A terminal is named by a token's kind, or by the name that the grammar declares for a role.
    """

    def __init__(self) -> None:
        self._actions, self._rules, self._names, start, self._end_state = automaton()
        self.start = StateStack(start)

    def advance(self, stack: StateStack, terminal: str) -> StateStack | None:
        """The parser's states after `terminal`, or None if it can't come next."""
        name, actions = self._names.get(terminal, terminal), self._actions
        while (action := actions[stack.state].get(name)) is not None:
            if action >= 0:
                return StateStack(action, stack)
            rule = self._rules[~action]
            for _ in range(rule.length):
                stack = stack.below
            stack = StateStack(actions[stack.state][rule.origin], stack)
            if terminal == END and stack.state == self._end_state:
                return stack
        return None

    def build(self, terminals: Iterable[Terminal]) -> Syntax:
        """The tree of terminals that are known to parse."""
        states, actions = [self.start.state], self._actions
        pending: _Children = []  # all that has no parent yet
        firsts: list[int] = []  # where in `pending` the symbol of each later state begins

        def reduce(rule: Rule) -> None:
            first = firsts[-rule.length] if rule.length else len(pending)
            del states[len(states) - rule.length :], firsts[len(firsts) - rule.length :]
            is_lone = rule.is_transparent and len(pending) - first == 1
            if not (is_lone or rule.kind.startswith("_")):
                pending[first:] = [_node(rule.kind, pending[first:])]
            states.append(actions[states[-1]][rule.origin])
            firsts.append(first)

        for terminal in terminals:
            name = self._names.get(terminal.role, terminal.role)
            while (action := actions[states[-1]][name]) < 0:
                reduce(self._rules[~action])
            states.append(action)
            firsts.append(len(pending))
            pending.append(terminal)
        while states[-1] != self._end_state:
            reduce(self._rules[~actions[states[-1]][END]])
        assert isinstance(pending[0], Syntax)
        return pending[0]


@cache
def tables() -> Tables:
    return Tables()


def _node(kind: str, children: _Children) -> Syntax:
    parts = [
        child if isinstance(child, Syntax) else _leaf(child)
        for child in children
        if isinstance(child, Syntax) or child.role in _LEAVES
    ]
    if kind in ("expr", "temporal"):
        return group(parts)
    start = end = -1
    for child in children:  # an empty one has no place
        start, end = child.start if start < 0 else start, max(end, child.end)
    word = children[0].word if children and isinstance(children[0], Terminal) else ""
    return Syntax(kind, word, parts, start, end)


def _leaf(terminal: Terminal) -> Syntax:
    return Syntax(_LEAVES[terminal.role], terminal.word, (), terminal.start, terminal.end)
