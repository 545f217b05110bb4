"""The tree that says why a goal is false, and the values in it. A worker makes them; a front shows
them."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.language.source import Span

Path = tuple[int, ...]
"""A line's place in the tree: its index among its siblings, at each level from the top."""

MOST_UNFOLDED = 1_000
"""Unfolding everything enters no further line once the tree has this many."""


@dataclass(frozen=True, slots=True)
class Line:
    """One line of the tree."""

    text: str  # a term, a command or a remark, on one line and safe to show
    value: str  # what came of it, or "" for a remark
    span: Span | None  # the source that it speaks of
    deciding: bool  # whether it is what makes its parent come out as it does
    expandable: bool
    failing: str = ""  # for an instance of a false `∃`: the conjunct that is false
    is_rest: bool = False  # whether its children only continue the list that it ends

    @property
    def aside(self) -> str:
        """What is shown after the value."""
        return f"  (fails: {self.failing})" if self.failing else ""

    def repeats(self, inputs: Container[str]) -> bool:
        """Whether this line of the top level only gives the value of one of these inputs."""
        return self.text in inputs and not (self.expandable or self.deciding)


class Grid(NamedTuple):
    """A relation, a matrix or a long array, in rows and columns."""

    rows: Sequence[str]  # their headings
    columns: Sequence[str]
    cells: Sequence[Sequence[str]]
    marked: tuple[int, int] | None = None  # the row and the column of the cell that decides
    remark: str = ""  # says which part of the value this is, if it isn't all


class ShownValue(NamedTuple):
    """A value in each of the forms in which it can be looked at."""

    name: str  # of a variable, or else the text of a term
    abridged: str
    whole: str
    grid: Grid | None


class Inspection(NamedTuple):
    """The values at one line of the tree."""

    own: ShownValue | None  # the line's own, if it has parts
    variables: Sequence[ShownValue]  # those in scope, and the counterexample's that they don't hide


class WholeTree(NamedTuple):
    """A tree with everything unfolded that the limits allow."""

    children: Mapping[Path, list[Line]]  # of each line that is unfolded
    is_complete: bool
    counterexample: Sequence[ShownValue]
