"""Loops, unrolled round by round.

Only the runs that go on are followed into the next round, so a counter stays a constant, and the
loop ends by itself where its condition folds to false or a round to an error. The states in which
runs leave the loop are merged once, after it. So each round adds the same number of terms.

The result is exact if no run goes on past the last round. Otherwise the loop is cut off there,
which counts as an error: that is its unwinding assertion.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from workbench.language import tree
from workbench.language.tree import Variable
from workbench.smt import terms, vectors
from workbench.smt.depth import Cut
from workbench.smt.encoding import integers, sets
from workbench.smt.encoding.symbolic import Symbolic
from workbench.smt.script import counted
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.cuts import cut_off, unknown_value
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.measures import measured
from workbench.smt.translation.rounds import enter

Execute = Callable[[CallFrame, tree.Command], Term]
"""Runs a command, and gives whether it has no error."""


class _Exit(NamedTuple):
    """A state in which runs leave the loop."""

    has_left: Term  # whether a run has left it here or earlier
    values: dict[Variable, Symbolic]


def unroll(frame: CallFrame, loop: tree.Loop, execute: Execute) -> Term:
    """Change the frame's values as the loop does, and give whether it has no error."""
    unrolled = _Unrolled(replace(frame, values=dict(frame.values)), loop, execute)
    while unrolled.add_round():
        pass
    if unrolled.exits:
        for variable, value in vectors.balanced(unrolled.exits, _merged).values.items():
            frame.name(variable, value)
    return terms.all_(unrolled.checks)


class _Unrolled:
    """The rounds of a loop so far."""

    def __init__(self, frame: CallFrame, loop: tree.Loop, execute: Execute) -> None:
        self._frame, self._loop, self._execute = frame, loop, execute
        self._unrolling = frame.shared.unrolling
        self._rounds = enter(frame, loop)
        self._finished = 0
        self._reached = TRUE  # whether a run is still in the loop
        self._measures: tuple[Symbolic, ...] = ()
        self.checks = [self._rounds.ok]  # together: whether there is no error
        self.exits: list[_Exit] = []

    def add_round(self) -> bool:
        """Go from one head of the loop to the next, and give whether any run may get there."""
        if not (self._check_invariants() and self._check_measures()):
            return False
        goes_on = self._rounds.start(self._finished)
        if not self._need(goes_on.ok):
            return False
        self._reached = terms.and_(self._reached, goes_on.truth)
        if goes_on.truth is not TRUE:
            values = {variable: self._frame.values[variable] for variable in self._rounds.assigned}
            self.exits.append(_Exit(terms.not_(self._reached), values))
        if self._reached is FALSE:
            return False
        if self._repeats_a_state() or not self._is_within_depth(goes_on.truth is TRUE):
            self._cut_off()
            return False
        self._finished += 1
        self._unrolling.most_rounds = max(self._unrolling.most_rounds, self._finished)
        if not self._need(self._execute(self._frame, self._loop.body)):
            return False
        self._rounds.finish(self._finished)
        return True

    def _need(self, ok: Term) -> bool:
        """Demand this of the runs that are still in the loop, and give whether any may meet it."""
        self.checks.append(terms.implies(self._reached, ok))
        return ok is not FALSE

    def _check_invariants(self) -> bool:
        return self._need(self._frame.all_hold(self._loop.invariants))

    def _check_measures(self) -> bool:
        self._measures, ok = measured(self._frame, self._loop.measures, self._measures)
        return self._need(ok)

    def _repeats_a_state(self) -> bool:
        """Whether a run that gets this far has been in some state twice."""
        return self._finished >= self._rounds.states

    def _is_within_depth(self, is_certain: bool) -> bool:
        """Whether to unroll the next round. It `is_certain` if no run leaves the loop here."""
        # A measure of 0 leaves one round, at whose end it has failed to decrease.
        limits = [self._finished + integers.bounds(value).high + 1 for value in self._measures]
        if self._rounds.most is not None:
            limits.append(self._rounds.most)
        last = min(limits, default=None)
        return self._unrolling.depth.allows(self._finished + 1, last, is_certain)

    def _cut_off(self) -> None:
        rounds = counted(self._finished, "round")
        reason = f"a loop may go on for longer than it was unrolled, which is {rounds}"
        if self._repeats_a_state():
            reason = f"a loop may never end: it has no new state after {rounds}, and may go on"
        reached = terms.and_(*self.checks, self._reached)
        self._need(cut_off(self._frame, Cut(reached, reason, self._repeats_a_state())))
        if self._unrolling.refuting:
            values = {v: unknown_value(self._frame, v.name, v.type) for v in self._rounds.assigned}
            self.exits.append(_Exit(TRUE, values))


def _merged(earlier: _Exit, later: _Exit) -> _Exit:
    """One exit for two. A run that takes neither has an error, so its values don't matter."""
    values = {
        variable: sets.either(earlier.has_left, value, later.values[variable])
        for variable, value in earlier.values.items()
    }
    return _Exit(later.has_left, values)
