"""Goes from one counterexample of a goal to the next, or to the one before."""

import contextlib
import time
from bisect import bisect_left
from collections.abc import Generator, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.listing.at_once import count_at_once, gather_at_once
from workbench.evaluate.listing.later import from_input
from workbench.evaluate.listing.numbering import Enumerated, Numbering, Numberings, Product
from workbench.evaluate.listing.trial import InputTrial
from workbench.evaluate.tiers import AS_IT_PAYS, Tiers
from workbench.goals.goal import Goal, Outcome
from workbench.language import build
from workbench.language.limits import LimitExceeded
from workbench.language.tree import Literal, Range
from workbench.language.types import Value
from workbench.language.values import as_set, ascending

# A leap has to compile a goal, which takes about as long as this stretch of single inputs.
_STRETCH, _STRETCH_SECONDS = 2_048, 0.05
_INPUTS_PER_WATCH = 16
_LEAPS_BEFORE_GATHERING = 2
_GROWTH = 8  # of the distance at which an earlier counterexample is looked for


class Found(NamedTuple):
    number: int  # of its input
    outcome: Outcome  # invalid, or unknown if a limit was met


class Walk:
    """Tries the inputs one by one. After a stretch without a counterexample it *leaps*: an
    `Evaluation` searches the rest, with all its shortcuts and in machine code if that pays.

    A leap is sound because evaluating the goal of `from_input` gives the first counterexample, in
    the order in which the inputs are numbered. It only says where to go on: each input that is
    given has been tried. Where leaps are many and counterexamples few, all are gathered at once,
    and leaps looked up.
    """

    def __init__(self, goal: Goal, evaluator: Evaluator, tiers: Tiers = AS_IT_PAYS) -> None:
        """Raises `EvaluationError` if the condition of a subtype inside an input's type fails."""
        self.goal, self._evaluator, self._tiers = goal, evaluator, tiers
        self._numberings = Numberings(evaluator.members)
        ranges = [step for step in goal.steps if isinstance(step, Range)]
        self.inputs = Product([self._candidates(step) for step in ranges])
        self._trial = InputTrial(goal, evaluator)
        self._leaps = 0

    def _candidates(self, step: Range) -> Numbering:
        if isinstance(step.over, Literal):
            return Enumerated(ascending(as_set(step.over.value)))
        return self._numberings.of(step.variable.type.unconditional())

    @property
    def finds_every_input(self) -> bool:
        """Whether the claim is `false`, and no step leaves out an input that has a number."""
        return build.is_literal(self.goal.claim, False) and all(
            isinstance(step, Range)
            and (isinstance(step.over, Literal) or not (step.over or step.variable.type.conditions))
            for step in self.goal.steps
        )

    @cached_property
    def count(self) -> int | None:
        """The number of all counterexamples, if it can be had without going through them."""
        return count_at_once(self.goal, self._tiers, self._evaluator.watch)

    @cached_property
    def _all_numbers(self) -> list[int] | None:
        found = gather_at_once(self.goal, self._evaluator.watch)
        return None if found is None else sorted(map(self.inputs.number, found))

    @property
    def _gathered(self) -> list[int] | None:
        return self._all_numbers if self._leaps >= _LEAPS_BEFORE_GATHERING else None

    def forwards(self, start: int) -> Iterator[Found]:
        """The counterexamples with this number or a greater one, in ascending order."""
        while start < self.inputs.size:
            last = yield from self._stretch(range(start, self.inputs.size))
            start = self._leap(last + 1)

    def backwards(self, end: int) -> Iterator[Found]:
        """The counterexamples with a smaller number, in descending order."""
        end = min(end, self.inputs.size)
        while end > 0:
            last = yield from self._stretch(range(end - 1, -1, -1))
            end = self._leap_back(last)

    def _stretch(self, numbers: range) -> Generator[Found, None, int]:
        """Tries inputs until too many in a row have passed. Returns the last number tried."""
        passed, since = 0, time.thread_time()
        longest = _STRETCH if self._gathered is None else 1
        for number in numbers:
            if number % _INPUTS_PER_WATCH == 0:
                self._evaluator.watch()
            if outcome := self._trial.failure(self.inputs.value(number)):
                yield Found(number, outcome)
                passed = 0
                continue
            passed += 1
            if passed == 1:
                since = time.thread_time()
            is_slow = passed % _INPUTS_PER_WATCH == 0 and (
                time.thread_time() - since > _STRETCH_SECONDS
            )
            if passed >= longest or is_slow:
                return number
        return numbers[-1]

    def _leap(self, start: int) -> int:
        """A number such that there is no counterexample from `start` to before it."""
        if start >= self.inputs.size:
            return start
        if (numbers := self._gathered) is not None:
            index = bisect_left(numbers, start)
            return numbers[index] if index < len(numbers) else self.inputs.size
        self._leaps += 1
        try:
            rest = from_input(self.goal, self.inputs.value(start), self._numberings)
        except LimitExceeded:
            return start
        outcome = Evaluation(rest, self._tiers).run(lambda _: self._evaluator.watch())
        if outcome.verdict == "valid":
            return self.inputs.size
        return start if outcome.inputs is None else max(start, self.number_of(outcome.inputs))

    def number_of(self, inputs: Sequence[Value]) -> int:
        """An error may come before an input has a value of its set. It then counts as the first."""
        number = 0
        for part, value in zip(self.inputs.parts, inputs, strict=True):
            number *= part.size
            with contextlib.suppress(KeyError):
                number += part.number(value)
        return number

    def _leap_back(self, end: int) -> int:
        """A number such that there is no counterexample from it to before `end`. Leaps go only
        forwards, so they start ever further back, and then close in by bisection."""
        low, distance = 0, _GROWTH * _STRETCH
        while end - low > _STRETCH:
            if (numbers := self._gathered) is not None:
                index = bisect_left(numbers, end)
                return numbers[index - 1] + 1 if index else 0
            start = max(end - distance, (low + end) // 2)
            reached = self._leap(start)
            if reached >= end:
                end, distance = start, distance * _GROWTH
            else:
                low = reached
        return end
