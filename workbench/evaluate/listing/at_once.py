"""Counts or gathers all of a goal's counterexamples in one evaluation.

Both go through `inputs with assumptions ∧ ¬claim`. Those are the counterexamples only if no input
stops with an error, and if the steps make one binder. Otherwise there is no answer.
"""

import time
from collections.abc import Callable
from dataclasses import replace

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.tiers import Tiers
from workbench.goals.formulas import always
from workbench.goals.goal import Assume, Goal
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.tree import Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import Value
from workbench.language.values import as_int, as_set

_GATHERING_SECONDS = 0.6
_MOST_GATHERED = 20_000


def count_at_once(goal: Goal, tiers: Tiers, watch: Callable[[], None]) -> int | None:
    """Only a goal gets machine code, so this decides one whose one counterexample is the count."""
    if (binder := _counterexamples(goal)) is None:
        return None
    number = build.quantified(Fold.SUM, binder, build.number(1))
    step = Range(Variable("count", number.type), build.apply(Op.SET, number))
    counting = replace(goal, steps=(step,), claim=build.FALSE)
    outcome = Evaluation(counting, tiers).run(lambda _: watch())
    return as_int(outcome.inputs[0]) if outcome.inputs and outcome.place is None else None


def gather_at_once(goal: Goal, watch: Callable[[], None]) -> frozenset[Value] | None:
    """The inputs of each, as a tuple, if they are few and quickly found."""
    if (binder := _counterexamples(goal)) is None:
        return None
    deadline = time.thread_time() + _GATHERING_SECONDS

    def watch_the_clock() -> None:
        watch()
        if time.thread_time() > deadline:
            raise LimitExceeded("gathering takes too long")

    inputs = build.apply(Op.TUPLE, *map(build.ref, goal.inputs))
    try:
        (found,) = Evaluator(watch_the_clock).values(build.quantified(Fold.SET, binder, inputs))
    except (EvaluationError, LimitExceeded):
        return None
    return as_set(found) if len(as_set(found)) <= _MOST_GATHERED else None


def _counterexamples(goal: Goal) -> Binder | None:
    """None if the goal has no input, a definition, or a set that an assumption might guard."""
    effects = Effects()
    ranges: list[Range] = []
    tests: list[Expr] = []
    for step in goal.steps:
        if isinstance(step, Assume):
            tests.append(always(step.formula, effects))
        elif isinstance(step, Range) and (step.over is None or step.variable in goal.constants):
            ranges.append(step)
        else:
            return None
    tests.append(build.negation(always(goal.claim, effects)))
    return Binder(tuple(ranges), build.conjunction(tests)) if ranges else None
