"""Finds the module of a one-sided method, which is imported only when it is first needed."""

from collections.abc import Callable

from workbench.goals.goal import Goal
from workbench.runner.protocol import TryOneSided
from workbench.runner.results import Result
from workbench.runner.worker.link import Link
from workbench.runner.worker.loaded import LoadedModel

Attempting = Callable[[LoadedModel, Goal, TryOneSided, Link], Result]
"""Gives the method's result, or raises `Refusal` if the method doesn't apply to the goal."""


def load(engine: str) -> Attempting:
    """The method's function, with the libraries that it needs loaded."""
    match engine:
        case "random":
            from workbench.runner.worker import random_inputs

            return random_inputs.attempt
        case "smaller":
            from workbench.runner.worker import quick, smaller

            quick.warm_solvers()
            return smaller.attempt
        case "conditions":
            from workbench.runner.worker import conditions, quick

            quick.warm_solvers()
            return conditions.attempt
        case "pruned":  # it seldom needs a solver, and comes before any has been loaded
            from workbench.runner.worker import pruned

            return pruned.attempt
    raise ValueError(f"`{engine}` is no one-sided method")
