"""The search for a counterexample among random inputs."""

import math
import time

from workbench.evaluate.control import Aborted
from workbench.evaluate.engine import Evaluation, refutation
from workbench.evaluate.lower.programs import Search
from workbench.evaluate.lower.target import Target
from workbench.evaluate.payoff import Pace
from workbench.evaluate.sampling.programs import MOST_TRIALS, TrialCount, draws, lower_trials
from workbench.evaluate.tiers import AS_IT_PAYS, Tiers
from workbench.goals.goal import Goal, Outcome
from workbench.language.values import as_int


class NothingToDraw(Exception):
    """The goal has no input and no choice, so all trials would be the same."""


class _TakingTooLong(Exception):
    pass


class Trials(Evaluation):
    """An evaluation whose positions are those of a `TrialCount`. Its outcome is never `valid`."""

    def __init__(
        self,
        goal: Goal,
        seed: int,
        how_many: int,
        tiers: Tiers = AS_IT_PAYS,
        patience: float = math.inf,
    ) -> None:
        """`patience` is the processor time in seconds that each trial gets at least. Abandoning
        one can only hide a failure."""
        assert how_many <= MOST_TRIALS
        super().__init__(goal, tiers)
        self._seed, self._how_many = seed, how_many
        self.abandoned = 0
        self._patience = patience
        self._polled_at = self._in_trial = self._longest_finished = 0.0

    @property
    def tally(self) -> TrialCount:
        """The trials that are over. After a counterexample, that is the number of its own."""
        return TrialCount.at(self._reached)._replace(abandoned=self.abandoned)

    def _run(self) -> None:
        while True:
            try:
                return super()._run()
            except _TakingTooLong:
                self._reached += TrialCount(trials=1).position
                self.abandoned += 1
                self._in_trial = 0.0

    def _poll(self, position: int) -> None:
        now = time.thread_time()
        if position > self._reached:
            self._longest_finished = max(self._longest_finished, self._in_trial)
            self._in_trial = 0.0
        else:
            self._in_trial += now - max(self._polled_at, self._running_since)
        self._polled_at = now
        super()._poll(position)
        if self._in_trial > self._allowed_seconds():
            raise _TakingTooLong

    def _allowed_seconds(self) -> float:
        """As trials are abandoned, the patience is taken 1, 2, 1, 4, 1, 2, 1, 8, … times. So short
        and long tries get equal shares, and trials that are only slow are finished in the end."""
        nth = self.abandoned + 1
        greatest_power_of_two_in_it = nth & -nth
        return max(self._patience * greatest_power_of_two_in_it, 2 * self._longest_finished)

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


def in_words(tally: TrialCount) -> str:
    passed = f"{tally.admitted:,} random {'input' if tally.admitted == 1 else 'inputs'} passed"
    words = [passed]
    if others := tally.trials - tally.admitted - tally.abandoned:
        words.append(f"{others:,} more did not meet the assumptions")
    if tally.abandoned:
        words.append(f"{tally.abandoned:,} more took too long")
    return ", and ".join(words)
