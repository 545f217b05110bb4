"""The LALR parser that Lark makes of the grammar, and questions to its tables."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import lark
from lark.parsers.lalr_analysis import Shift

from workbench.folders import make_private, user_folder
from workbench.language.precedence import group
from workbench.language.syntax import Syntax

END = "$END"
_LEAVES = {"NAME": "name", "TARGET": "name", "NUMBER": "number", "STRING": "string"}


class _Builder(lark.Transformer[lark.Token, Syntax]):
    """Makes a `Syntax` node of each rule as the parser reduces it."""

    def expr(self, children: list[Any]) -> Syntax:
        return group([_leaf(c) if isinstance(c, lark.Token) else c for c in children])

    def __default__(self, data: str, children: list[Any], meta: object) -> Any:
        if data.startswith("_"):  # Lark splices these into their parent
            return lark.Tree(data, children)
        parts, start, end = [], -1, -1
        for child in children:
            if isinstance(child, lark.Token):
                first, last = child.start_pos or 0, child.end_pos or 0
                if child.type in _LEAVES:
                    parts.append(_leaf(child))
            else:
                first, last = child.start, child.end
                parts.append(child)
            start, end = first if start < 0 else start, max(end, last)
        word = children[0].value if children and isinstance(children[0], lark.Token) else ""
        return Syntax(str(data), word, parts, start, end)


def _leaf(token: lark.Token) -> Syntax:
    return Syntax(_LEAVES[token.type], token.value, (), token.start_pos or 0, token.end_pos or 0)


class StateStack:
    """A stack of the parser's states. It never changes, so readings can share its lower part."""

    __slots__ = ("below", "state")

    def __init__(self, state: int, below: "StateStack | None" = None) -> None:
        self.state = state
        self.below: StateStack = below or self  # the parser never pops its first state


class Tables:
    """The parser's tables.

    A terminal is named by a token's kind, or by the name that the grammar declares for a role.
    """

    def __init__(self) -> None:
        self._lark = lark.Lark(
            Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8"),
            parser="lalr",
            lexer="basic",
            transformer=_Builder(),
            keep_all_tokens=True,
            maybe_placeholders=False,
            cache=_private_cache_file() or False,
        )
        self._names = {terminal.pattern.value: terminal.name for terminal in self._lark.terminals}
        configuration = self._lark.parse_interactive("").parser_state.parse_conf
        self._states = configuration.states
        self.start = StateStack(configuration.start_state)
        self._end_state = configuration.end_state

    def advance(self, stack: StateStack, terminal: str) -> StateStack | None:
        """The parser's states after `terminal`, or None if it can't come next."""
        name, states = self._names.get(terminal, terminal), self._states
        while entry := states[stack.state].get(name):
            action, argument = entry
            if action is Shift:
                return StateStack(argument, stack)
            for _ in argument.expansion:
                stack = stack.below
            stack = StateStack(states[stack.state][argument.origin.name][1], stack)
            if terminal == END and stack.state == self._end_state:
                return stack
        return None

    def build(self, terminals: Iterable[tuple[str, str, int, int]]) -> Syntax:
        """The tree of (terminal, word, start, end) items that are known to parse."""
        parser = self._lark.parse_interactive("")
        for terminal, word, start, end in terminals:
            name = self._names.get(terminal, terminal)
            parser.feed_token(lark.Token(name, word, start, end_pos=end))
        tree: Syntax = parser.feed_token(lark.Token(END, ""))
        return tree


@cache
def tables() -> Tables:
    return Tables()


def _private_cache_file() -> str | None:
    """Where Lark may cache the tables. It unpickles them, so the folder must be private."""
    folder = user_folder("cache")
    return str(folder / "grammar.cache") if make_private(folder) else None
