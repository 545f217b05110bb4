"""Counts a goal's counterexamples in one evaluation, without looking at each."""

from collections.abc import Callable
from dataclasses import replace

from workbench.evaluate.engine import Evaluation
from workbench.evaluate.tiers import Tiers
from workbench.goals.formulas import always
from workbench.goals.goal import Assume, Goal
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.tree import Binder, Expr, Fold, Print, Range
from workbench.language.types import BOOL


def count_at_once(goal: Goal, tiers: Tiers, watch: Callable[[], None]) -> int | None:
    """Has a goal print `#inputs with assumptions ∧ ¬claim`, so that it gets machine code.

    That is the count only if no input stops with an error, and if the steps make one binder: no
    definition, and no set that an assumption guards. Otherwise this gives None.
    """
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
    if not ranges:
        return None
    tests.append(build.negation(always(goal.claim, effects)))
    binder = Binder(tuple(ranges), build.conjunction(tests))
    number = build.quantified(Fold.SUM, binder, build.number(1))
    printing = replace(goal, steps=(), claim=Print(BOOL, goal.span, None, (number,), build.TRUE))
    last_line = [""]  # the model may print too, but only before

    def keep(line: str) -> None:
        last_line[0] = line

    outcome = Evaluation(printing, tiers, keep).run(lambda _: watch())
    return int(last_line[0]) if outcome.verdict == "valid" else None
