"""Has Lark make the LALR tables of the grammar, and caches them as plain data.

Importing Lark and loading its own cache would take a third of a worker's start.
"""

import contextlib
import hashlib
import marshal
import os
from pathlib import Path
from typing import NamedTuple

from workbench.folders import make_private, user_folder

_CACHE_FILE = "tables-1.cache"  # the number is that of its format
_SEAL_BYTES = 16


class Rule(NamedTuple):
    origin: str
    length: int
    kind: str  # of the node that it makes; if this starts with `_`, its children go to its parent
    is_transparent: bool  # whether a lone child stands for it


class Automaton(NamedTuple):
    actions: list[dict[str, int]]
    """For each state and symbol, the next state, or else `~i` to reduce by the rule `i`."""
    rules: list[Rule]
    terminals: dict[str, str]  # Lark's name for each token that the grammar spells out
    start: int
    end: int


def automaton() -> Automaton:
    grammar = Path(__file__).with_name("grammar.lark").read_bytes()
    folder = user_folder("cache")
    if not make_private(folder):  # or another user could change how models are read
        return _made_by_lark(grammar)
    found = _read(folder / _CACHE_FILE, grammar)
    if found is None:
        found = _made_by_lark(grammar)
        _write(folder / _CACHE_FILE, grammar, found)
    return found


def _made_by_lark(grammar: bytes) -> Automaton:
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
    return Automaton(actions, rules, terminals, table.start_state, table.end_state)


def _seal(grammar: bytes, data: bytes) -> bytes:
    """It stands before the data, and shows that it is whole and made of this grammar."""
    return hashlib.blake2b(grammar + data, digest_size=_SEAL_BYTES).digest()


def _read(file: Path, grammar: bytes) -> Automaton | None:
    with contextlib.suppress(OSError, ValueError):  # the latter if a later Python has written it
        content = file.read_bytes()
        seal, data = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
        if seal == _seal(grammar, data):
            actions, rules, *rest = marshal.loads(data)
            return Automaton(actions, [Rule(*rule) for rule in rules], *rest)
    return None


def _write(file: Path, grammar: bytes, made: Automaton) -> None:
    data = marshal.dumps((made.actions, [tuple(rule) for rule in made.rules], *made[2:]))
    temporary = file.with_suffix(f".{os.getpid()}")
    with contextlib.suppress(OSError):
        try:
            temporary.write_bytes(_seal(grammar, data) + data)
            temporary.replace(file)
        finally:
            temporary.unlink(missing_ok=True)
