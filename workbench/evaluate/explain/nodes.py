"""The nodes of an explanation, and folding long lists of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice

from workbench.goals.explanation import Line
from workbench.language.source import NOWHERE, Span, printable, shorten

_TEXT_WIDTH = 160
_VALUE_WIDTH = 400
_PAGE = 20
_SHOWN_AT_EACH_END = 3


class Role(Enum):
    """What summaries need to know of a node."""

    INPUT = auto()
    VARIABLE = auto()  # or constant
    TERM = auto()  # or a formula whose operands are terms
    CONNECTIVE = auto()  # a form that only passes on what decides it
    CALL = auto()  # its children speak of other variables
    INSTANCE = auto()
    LOOP = auto()
    ROUND = auto()
    OTHER = auto()


@dataclass(frozen=True, slots=True)
class Node:
    text: str
    value: str = ""
    span: Span = NOWHERE
    deciding: bool = False
    unfold: Callable[[], list["Node"]] | None = None
    role: Role = Role.OTHER
    lead: str = ""  # what goes before the text, such as "requires "

    def children(self) -> list["Node"]:
        return self.unfold() if self.unfold else []

    def line(self) -> Line:
        return Line(
            printable(shorten(self.lead + self.text, _TEXT_WIDTH)),
            printable(shorten(self.value, _VALUE_WIDTH)),
            None if self.span == NOWHERE else self.span,
            self.deciding,
            self.unfold is not None,
        )


Pending = Callable[[], Node]
"""A node that is made only if it is shown."""


def paged(items: Callable[[], Iterator[Pending]], start: int = 0) -> list[Node]:
    """The first few of a list that may be too long to go through, and a node for the rest."""
    page = list(islice(items(), start, start + _PAGE + 1))
    nodes = [make() for make in page[:_PAGE]]
    if len(page) > _PAGE:
        nodes.append(Node("more…", unfold=lambda: paged(items, start + _PAGE)))
    return nodes


def folded(items: Sequence[Pending], noun: str, first: int = 1) -> list[Node]:
    """The two ends of a list, and its middle in groups. The items count from `first`."""
    ends = _SHOWN_AT_EACH_END
    if len(items) <= 3 * ends:
        return [make() for make in items]
    middle = _group(items[ends:-ends], noun, first + ends)
    return [*(make() for make in items[:ends]), middle, *(make() for make in items[-ends:])]


def _group(items: Sequence[Pending], noun: str, first: int) -> Node:
    def unfold() -> list[Node]:
        if len(items) <= _PAGE:
            return [make() for make in items]
        size = max(-(-len(items) // 10), 10)
        return [_group(items[i : i + size], noun, first + i) for i in range(0, len(items), size)]

    if len(items) == 1:
        return items[0]()
    return Node(f"{noun} {first} to {first + len(items) - 1}", unfold=unfold)
