"""Which of a goal's inputs have been found to pass.

The rounds of a search's outermost loops are numbered from 0, in the same way in every tier and
every worker. Such a number is a *position*, and stands for all the inputs of its round.
"""

from collections.abc import Iterable
from typing import NamedTuple


class Coverage(NamedTuple):
    """One run has found no failure at the positions from `start` to before `end`, of `total`."""

    start: int
    end: int
    total: int


def covers_all(parts: Iterable[Coverage]) -> bool:
    """Whether the runs agree on the number of positions, and together leave none of them out."""
    ordered = sorted(parts)
    reached = 0
    for part in ordered:
        if part.start > reached or part.total != ordered[0].total:
            return False
        reached = max(reached, part.end)
    return bool(ordered) and reached == ordered[0].total


class Searched(NamedTuple):
    """How far the search through a system's states has got."""

    states: int  # that it has found; for a property, each with a state of the automaton
    depth: int  # the steps that it takes to get to those which it is busy with
    per_second: float

    def in_words(self) -> str:
        return f"{self.states:,} states, depth {self.depth:,}, {self.per_second:,.0f} a second"
