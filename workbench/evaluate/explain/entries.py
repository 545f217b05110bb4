"""The entries of an explanation, and folding long lists of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice
from math import ceil
from typing import NamedTuple

from workbench.evaluate.explain.excerpts import Excerpt, Focus
from workbench.evaluate.explain.frames import ValueFrame
from workbench.goals.explanation import Line
from workbench.language.limits import LimitExceeded
from workbench.language.source import NOWHERE, Span, printable, shorten

_LONGEST_STATE = 400  # characters of a value that is no excerpt
_PAGE = 20
_SHOWN_AT_EACH_END = 3


class Widths(NamedTuple):
    """The characters that a line's term and its value may take."""

    text: int
    value: int


IN_PANE, IN_REPORT, ON_PAPER = Widths(160, 40), Widths(160, 400), Widths(2_000, 64)


class Role(Enum):
    """What kind of thing an entry speaks of, as far as summaries need to know."""

    INPUT = auto()
    VARIABLE = auto()  # or constant
    TERM = auto()  # or a formula whose operands are terms
    CONNECTIVE = auto()  # a form that only passes on what decides it
    CALL = auto()  # its children speak of other variables
    DIFFERENCE = auto()  # the part in which one side of an equation differs from the other
    INSTANCE = auto()
    LOOP = auto()
    ROUND = auto()
    LISTING = auto()  # all instances or differences, beside the one that is singled out
    REST = auto()  # of a list that comes in pages
    OTHER = auto()


@dataclass(frozen=True, slots=True)
class TreeEntry:
    """One line of an explanation, and the way to those under it."""

    text: str
    value: str = ""
    span: Span = NOWHERE
    deciding: bool = False
    unfold: Callable[[], list["TreeEntry"]] | None = None
    role: Role = Role.OTHER
    lead: str = ""  # what goes before the text, such as "requires "
    is_missing: bool = False  # whether it speaks of something that is out of reach
    frame: ValueFrame | None = None  # the variables here, unless they are those of its parent
    excerpt: Excerpt | None = None  # the `value` itself, if it is one of the language
    is_selection: bool = False  # whether its value is a part of that of its first child
    failing: str = ""  # as in `Line`

    def children(self) -> list["TreeEntry"]:
        return within_reach(self.unfold) if self.unfold else []

    def focused(self, focus: Focus) -> "TreeEntry":
        """The entry that shows this part of its value, as does the value that it is taken from."""
        if not (focus and self.excerpt):
            return self

        def unfold() -> list[TreeEntry]:
            subject, *others = self.children()
            outer = subject.excerpt.focus if subject.excerpt else ()
            return [subject.focused(outer + focus) if outer else subject, *others]

        excerpt = self.excerpt._replace(focus=focus)
        return replace(self, excerpt=excerpt, unfold=unfold if self.is_selection else self.unfold)

    def line(self, widths: Widths = IN_REPORT) -> Line:
        value = self.excerpt.text(widths.value) if self.excerpt else self.value
        return Line(
            printable(shorten(self.lead + self.text, widths.text)),
            printable(value if self.excerpt else shorten(value, _LONGEST_STATE)),
            None if self.span == NOWHERE else self.span,
            self.deciding,
            self.unfold is not None,
            printable(shorten(self.failing, widths.text)),
            self.role is Role.REST,
        )


Pending = Callable[[], TreeEntry]
"""An entry that is made only if it is shown."""


def within_reach(make: Callable[[], list[TreeEntry]]) -> list[TreeEntry]:
    """The entries that `make` gives, or else one that says which limit kept it from them."""
    try:
        return make()
    except LimitExceeded as limit:
        return [_beyond(limit)]


def _beyond(limit: LimitExceeded) -> TreeEntry:
    return TreeEntry(str(limit), is_missing=True)


def paged(items: Callable[[], Iterator[Pending]], start: int = 0) -> list[TreeEntry]:
    """The first few of a list that may be too long to go through, and an entry for the rest."""
    page: list[Pending] = []
    try:
        page.extend(islice(items(), start, start + _PAGE + 1))
    except LimitExceeded as limit:
        return [*(make() for make in page), _beyond(limit)]
    entries = [make() for make in page[:_PAGE]]
    if len(page) > _PAGE:
        rest = TreeEntry("more…", unfold=lambda: paged(items, start + _PAGE), role=Role.REST)
        entries.append(rest)
    return entries


def folded(items: Sequence[Pending], noun: str, first: int = 1) -> list[TreeEntry]:
    """The two ends of a list, and its middle in groups. The items count from `first`."""
    ends = _SHOWN_AT_EACH_END
    if len(items) <= 3 * ends:
        return [make() for make in items]
    middle = _group(items[ends:-ends], noun, first + ends)
    return [*(make() for make in items[:ends]), middle, *(make() for make in items[-ends:])]


def _group(items: Sequence[Pending], noun: str, first: int) -> TreeEntry:
    def unfold() -> list[TreeEntry]:
        if len(items) <= _PAGE:
            return [make() for make in items]
        size = max(ceil(len(items) / 10), 10)
        return [_group(items[i : i + size], noun, first + i) for i in range(0, len(items), size)]

    if len(items) == 1:
        return items[0]()
    return TreeEntry(f"{noun} {first} to {first + len(items) - 1}", unfold=unfold)
