"""The search for a counterexample among random inputs."""

from workbench.evaluate.control import Aborted
from workbench.evaluate.engine import Evaluation, refutation
from workbench.evaluate.lower.programs import Search
from workbench.evaluate.lower.target import Target
from workbench.evaluate.payoff import Pace
from workbench.evaluate.sampling.programs import MOST_TRIALS, Tally, draws, lower_trials
from workbench.evaluate.tiers import AS_IT_PAYS, Tiers
from workbench.goals.goal import Goal, Outcome
from workbench.language.values import as_int


class NothingToDraw(Exception):
    """The goal has no input and no choice, so all trials would be the same."""


class Trials(Evaluation):
    """An evaluation whose positions are those of a `Tally`. Its outcome is never `valid`."""

    def __init__(self, goal: Goal, seed: int, how_many: int, tiers: Tiers = AS_IT_PAYS) -> None:
        assert how_many <= MOST_TRIALS
        super().__init__(goal, tiers)
        self._seed, self._how_many = seed, how_many

    @property
    def tally(self) -> Tally:
        """The trials that have passed. After a counterexample, that is the number of its own."""
        return Tally.at(self._reached)

    def _lowered(self, target: Target) -> Search:
        search = lower_trials(self._goal, target, self._seed, self._how_many)
        if not draws(search.program):
            raise NothingToDraw
        return search

    def _pace(self, spent: float) -> Pace:
        """The pace says nothing here, since any trial may be the last."""
        return Pace(spent, spent, is_telling=False)

    def _refutation(self, aborted: Aborted) -> Outcome:
        position, *values, bound = aborted.watched
        self._reached = as_int(position)
        if self.tally.trials >= self._how_many:
            return Outcome("unknown", in_words(self.tally))
        known = as_int(bound)  # the others have no part in the error
        others = (next(iter(self._evaluator.members(v.type))) for v in self._goal.inputs[known:])
        return refutation(self._goal, aborted, (*values[:known], *others))


def in_words(tally: Tally) -> str:
    passed = f"{tally.admitted:,} random {'input' if tally.admitted == 1 else 'inputs'} passed"
    others = tally.trials - tally.admitted
    return f"{passed}, and {others:,} more did not meet the assumptions" if others else passed
