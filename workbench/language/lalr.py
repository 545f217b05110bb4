"""Has Lark make the LALR tables of the grammar, and caches them as plain data.

Importing Lark and loading its own cache would take a third of a worker's start.
"""

from pathlib import Path
from typing import NamedTuple

from workbench.sealed import SealedFile

_CACHE_FILE = "tables-1.cache"  # the number is that of its format


class Rule(NamedTuple):
    origin: str
    length: int
    kind: str  # of the node that it makes; if this starts with `_`, its children go to its parent
    is_transparent: bool  # whether a lone child stands for it


class LalrTables(NamedTuple):
    actions: list[dict[str, int]]
    """For each state and symbol, the next state, or else `~i` to reduce by the rule `i`."""
    rules: list[Rule]
    terminals: dict[str, str]  # Lark's name for each token that the grammar spells out
    start: int
    end: int


def automaton() -> LalrTables:
    grammar = Path(__file__).with_name("grammar.lark").read_bytes()
    file = SealedFile(_CACHE_FILE, grammar)
    if stored := file.read():
        actions, rules, *rest = stored
        return LalrTables(actions, [Rule(*rule) for rule in rules], *rest)
    made = _made_by_lark(grammar)
    file.write((made.actions, [tuple(rule) for rule in made.rules], *made[2:]))
    return made


def _made_by_lark(grammar: bytes) -> LalrTables:
    import lark
    from lark.parsers.lalr_analysis import Shift

    parser = lark.Lark(
        grammar.decode(),
        parser="lalr",
        lexer="basic",
        keep_all_tokens=True,
        maybe_placeholders=False,
    )
    table = parser.parse_interactive("").parser_state.parse_conf
    numbers = {rule: number for number, rule in enumerate(parser.rules)}
    actions = [
        {
            str(symbol): target if action is Shift else ~numbers[target]
            for symbol, (action, target) in table.states[state].items()
        }
        for state in range(len(table.states))
    ]
    rules = [
        Rule(
            str(rule.origin.name),
            len(rule.expansion),
            str(rule.alias or rule.origin.name),
            rule.options.expand1 and not rule.alias,
        )
        for rule in parser.rules
    ]
    terminals = {str(terminal.pattern.value): str(terminal.name) for terminal in parser.terminals}
    return LalrTables(actions, rules, terminals, table.start_state, table.end_state)
