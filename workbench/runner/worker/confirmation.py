"""Has the plain interpreter look at a counterexample before anyone else sees it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from workbench.goals.goal import Goal
from workbench.interpreter import Interpreter, holds_for
from workbench.interpreter.effort import least_steps
from workbench.language.limits import LimitExceeded
from workbench.runner.agreement import bug
from workbench.runner.results import Result
from workbench.runner.worker.link import Link, OutOfBudget

# The interpreter gets this share of the time that finding the counterexample took, within bounds.
_SHARE = 0.25
_LEAST_SECONDS, _MOST_SECONDS = 0.003, 1.0
_STEPS_PER_WATCH = 200
_FREE_STEPS = 2_000  # however slow or busy the machine is
_STEPS_PER_SECOND = 10**6  # on a quick machine
_SHARE_TO_REJECT = 1 / 8  # of its steps, for a counterexample that it has no time to confirm


def confirmed(result: Result, goal: Goal, seconds_spent: float, link: Link) -> Result:
    """An invalid result as confirmed, as a bug, or unchanged if the interpreter needs too long."""
    if result.verdict != "invalid" or result.inputs is None:
        return result
    least = least_steps(goal.claim, False) if result.place is None else 0
    holds = within_budget(partial(holds_for, goal, result.inputs), seconds_spent, link, least)
    if holds:
        return bug(result, f"{result.engine} gives a counterexample that the interpreter rejects")
    return result if holds is None else replace(result, confirmed_by="interpreter")


def within_budget(
    question: Callable[[Interpreter], bool], seconds_spent: float, link: Link, least: float = 0
) -> bool | None:
    """The interpreter's answer, or None if it needs too long. It surely takes the `least` steps."""
    seconds = min(max(_SHARE * seconds_spent, _LEAST_SECONDS), _MOST_SECONDS)
    affordable = max(_FREE_STEPS, seconds * _STEPS_PER_SECOND)
    is_hopeless = least > affordable
    watch = link.watch_for(seconds)
    steps = 0

    def count_step() -> None:
        nonlocal steps
        steps += 1
        if is_hopeless and steps > _SHARE_TO_REJECT * affordable:
            raise OutOfBudget
        if steps >= _FREE_STEPS and steps % _STEPS_PER_WATCH == 0:
            watch()

    try:
        return question(Interpreter(count_step))
    except (OutOfBudget, LimitExceeded, RecursionError, MemoryError):
        return None
