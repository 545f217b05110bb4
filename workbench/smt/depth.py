"""How far a translation follows loops and recursion, and where it has cut them off.

A run that gets to a *cut* counts as one that stops with an error there. That can make a valid goal
satisfiable, but no invalid one unsatisfiable, because each error makes a goal fail. So `unsat`
proves both that no run fails and that none goes on past a cut, whatever the depth is. The one place
where an error is a mere value is `check`, which therefore asks whether it has met a cut.
Past a cut a value is arbitrary, so it may be used only with the errors of the same translation.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from workbench.smt.options import Options
from workbench.smt.terms import FALSE, Term

_FIRST_ROUNDS = 8
_MODEST_ROUNDS = 2  # to begin with, if the first depth makes a translation too large
_MOST_ROUNDS = 1024
_IF_BOUNDED = 4  # times as many rounds for a loop that is known to end within them
_IF_CERTAIN = 32  # times as many, for as long as each run that is in the loop goes on
_FEWEST_CALLS = 16


class Depth(NamedTuple):
    """How many rounds each loop gets. No verdict rests on these figures."""

    rounds: int
    is_strict: bool = False  # no loop gets more, whatever is known of it

    @property
    def calls(self) -> int:
        """How far to follow a recursion that nothing is known to bound."""
        return max(2 * self.rounds, _FEWEST_CALLS)

    def allows(self, round: int, last: int | None, is_certain: bool) -> bool:
        """Whether to unroll this round, counted from 1, of a loop that has none past `last`."""
        if self.is_strict or round <= self.rounds:
            return round <= self.rounds
        is_bounded = last is not None and last <= _IF_BOUNDED * self.rounds
        return is_bounded or (is_certain and round <= _IF_CERTAIN * self.rounds)

    def deeper(self) -> Depth | None:
        return self._replace(rounds=2 * self.rounds) if self.rounds < _MOST_ROUNDS else None


def first_depths(options: Options) -> list[Depth]:
    """The depth to begin with, and perhaps one for the case that this is too much."""
    if options.unroll is not None:
        return [Depth(options.unroll, is_strict=True)]
    return [Depth(_FIRST_ROUNDS), Depth(_MODEST_ROUNDS, is_strict=True)]


class Cut(NamedTuple):
    """A place where the translation stops following a run."""

    reached: Term  # true of each run that gets here, and perhaps of others
    reason: str
    is_final: bool = False  # a run that gets here may go on for ever, so no depth would do


@dataclass
class Unrolling:
    """The depth of one translation, and what has come of it."""

    depth: Depth
    refuting: bool = False
    """Look only for runs that fail before any cut. Then `unsat` proves nothing."""
    cuts: list[Cut] = field(default_factory=list)
    most_rounds: int = 0  # that any loop has been given
    past_cut: Term = FALSE  # whether a run gets through a cut; a name for false if `refuting`

    def forget_cuts(self) -> None:
        """Begin another translation, which can't use the terms of the last."""
        self.cuts, self.past_cut = [], FALSE

    @property
    def uncertainty(self) -> str:
        """Why `sat` may not mean that the goal is invalid. It is empty if nothing was cut off."""
        open_cuts = [cut for cut in self.cuts if not cut.is_final]
        return next((cut.reason for cut in open_cuts or self.cuts), "")
