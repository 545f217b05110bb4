"""Shrinks a counterexample within a small budget."""

import time
from contextlib import suppress

from workbench import clock
from workbench.evaluate.sampling.shrinking import Shrinker
from workbench.goals.goal import Goal, Outcome
from workbench.runner.worker.link import Link, OutOfBudget, Stopped

# Shrinking gets this share of the time that finding the counterexample took, within bounds.
_SHARE = 0.1
_LEAST_SECONDS, _MOST_SECONDS = 0.003, 1.0
_FREE_STEPS = 100  # however busy the machine is
_LONGEST_FREE = 0.25  # seconds of processor time for those, since one step can be long
_UNDISTURBED = 0.2  # seconds in which the end of a turn is not heeded


def shrunk(
    goal: Goal,
    found: Outcome,
    seconds_spent: float,
    link: Link,
    seed: int | None = None,
    free_steps: int = _FREE_STEPS,
) -> Outcome:
    """The smallest counterexample that is found in time. See `Shrinker` for the `seed`.

    A stop ends only the shrinking, so that the end of a turn doesn't cost a verdict.
    """
    if found.verdict != "invalid" or not found.inputs:
        return found
    timed = link.watch_for(min(max(_SHARE * seconds_spent, _LEAST_SECONDS), _MOST_SECONDS))
    steps, heeding_from = 0, clock.now() + _UNDISTURBED
    free_until = time.thread_time() + _LONGEST_FREE

    def watch() -> None:
        nonlocal steps
        steps += 1
        if steps > free_steps or time.thread_time() > free_until:
            timed()
        elif clock.now() > heeding_from:
            link.watch()

    smallest = found
    with suppress(OutOfBudget, Stopped, RecursionError, MemoryError):
        for smaller in Shrinker(goal, watch, seed).smaller(tuple(found.inputs)):
            smallest = smaller
    return smallest
