"""What a running program and its caller tell each other."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from workbench.evaluate.activities import Activity
from workbench.evaluate.kernel import Log, Table
from workbench.language.limits import CALL_DEPTH, LimitExceeded
from workbench.language.source import printable, shorten
from workbench.language.tree import Expr, Fault
from workbench.language.types import Value
from workbench.language.values import Members, show_briefly

_LONGEST_VALUE = 120


class Interruption(NamedTuple):
    """Where a program was when it was stopped from outside."""

    watched: Sequence[Value]
    activity: Activity | None


class Storage(Protocol):
    """What a table or a log holds."""

    @property
    def bytes_taken(self) -> int:
        """Its memory, as far as that is known."""

    def clear(self) -> None: ...


class TableContents(Storage, Protocol):
    def __len__(self) -> int: ...

    def value(self, number: int) -> Value: ...

    def origin(self, number: int) -> int: ...


class LogContents(Storage, Protocol):
    def numbers(self) -> Sequence[int]:
        """They are its own memory, and may be read only until it is changed again."""

    def cut(self, length: int) -> None:
        """Forget all but so many numbers."""


@dataclass
class Host:
    """`poll` is called every so often with the position reached, and raises to stop the program."""

    poll: Callable[[int], None]
    output: Callable[[str], None]
    members: Members
    interruption: Interruption | None = None  # a search leaves it here, as it is stopped
    # Compiling a program puts its tables and logs here, empty.
    tables: dict[Table, TableContents] = field(default_factory=dict)
    logs: dict[Log, LogContents] = field(default_factory=dict)

    def contents(self) -> list[Storage]:
        return [*self.tables.values(), *self.logs.values()]


class NotNative(Exception):
    """The program doesn't fit machine code, and so stays in Python."""


class Aborted(Exception):
    """The program stopped with an error, or with a false claim if there is no `fault`."""

    def __init__(self, fault: Fault | None, shown: Sequence[Value]) -> None:
        self.fault = fault
        self.shown = shown
        self.watched: Sequence[Value] = ()

    def message(self) -> str:
        assert self.fault is not None
        texts = [shorten(text, _LONGEST_VALUE) for text in _texts(self.shown, self.fault.shown)]
        return _fill(self.fault.message, texts, first=0)


def too_deep() -> LimitExceeded:
    return LimitExceeded(f"calls nest more than {CALL_DEPTH:,} deep: the recursion may never end")


def printed_line(template: str | None, values: Sequence[Value], sources: Sequence[Expr]) -> str:
    texts = _texts(values, sources)
    return printable(",".join(texts) if template is None else _fill(template, texts, first=1))


def _texts(values: Sequence[Value], sources: Sequence[Expr]) -> list[str]:
    return [show_briefly(value, of.type) for value, of in zip(values, sources, strict=True)]


def _fill(template: str, texts: Sequence[str], first: int) -> str:
    by_placeholder = {f"{{{first + index}}}": text for index, text in enumerate(texts)}
    return re.sub(r"\{[0-9]+\}", lambda match: by_placeholder.get(match[0], match[0]), template)
