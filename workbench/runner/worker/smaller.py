"""Looks for a failure at smaller parameters. That says nothing sure of the size that was asked."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from workbench.evaluate.tiers import AS_IT_PAYS, PYTHON_ONLY
from workbench.goals.goal import Goal
from workbench.runner.protocol import TryOneSided
from workbench.runner.results import Result, Smaller, sized
from workbench.runner.worker.confirmation import confirmed
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.quick import QuickRace

_EVALUATION_FIRST = 1.0  # seconds; at small sizes it is nearly always the quickest method
_FIRST_TURN = 0.1
_LONGEST_LOADING = 2.0


def attempt(loaded: LoadedModel, goal: Goal, task: TryOneSided, link: Link) -> Result:
    return _at_each_size(loaded, task, link, partial(_of_goal, goal, task, link))


def attempt_on_system(loaded: LoadedModel, task: TryOneSided, link: Link) -> Result:
    return _at_each_size(loaded, task, link, partial(_of_system, task, link))


def _at_each_size(
    loaded: LoadedModel,
    task: TryOneSided,
    link: Link,
    decide: Callable[[LoadedModel], Result | None],
) -> Result:
    """Tries the sizes in ascending order. The task's state is how many of them are done with.

    `decide` gives None if no method can decide the goal in a smaller model.
    """
    sizes = list(smaller_sizes(loaded.parameters_of(task.goal)))
    if not sizes:
        raise Refusal("the goal depends on no parameter that could be smaller")
    done = task.state if isinstance(task.state, int) else 0
    note = f"it holds at {sized(sizes[done - 1])}" if done else "no smaller size can be decided"
    for index in range(done, len(sizes)):
        parameters = tuple(sorted({**loaded.model.parameters, **sizes[index]}.items()))
        version = loaded.version._replace(parameters=parameters)
        model = LoadedModel(version, _LONGEST_LOADING, link.watch)
        result = None if model.rejected else decide(model)
        if result and result.verdict == "invalid":
            smaller = Smaller(sizes[index], result.message, result.counterexample)
            message = "a failure at a smaller size doesn't decide this one"
            return Result("unknown", "smaller", message, smaller=smaller)
        if result and result.is_bug:
            return result
        if result:
            note = f"it holds at {sized(sizes[index])}"
            link.advanced(index + 1, note)
    return Result("unknown", "smaller", note)


def smaller_sizes(parameters: Mapping[str, int]) -> Iterator[dict[str, int]]:
    """The parameters under a rising cap. A size of 0 is seldom meant, so it is a last resort."""
    largest = max(parameters.values(), default=0)
    cap = 1 if largest > 1 else 0
    while cap < largest:
        yield {name: min(value, cap) for name, value in parameters.items()}
        cap += max(cap // 2, 1)


def _of_system(task: TryOneSided, link: Link, smaller: LoadedModel) -> Result | None:
    from workbench.runner.worker.systems.searching import searched_through

    tiers = AS_IT_PAYS if task.method.native else PYTHON_ONLY
    result = searched_through(smaller, smaller.system_goal(task.goal), tiers, link)
    return result if result.decided or result.is_bug else None


def _of_goal(original: Goal, task: TryOneSided, link: Link, smaller: LoadedModel) -> Result | None:
    goal = smaller.goal_like(original)
    if goal is None:
        return None
    race, seconds = QuickRace(goal, task.method.native, link), _FIRST_TURN
    outcome = race.evaluate(_EVALUATION_FIRST)
    while outcome is None and not race.is_over:
        outcome, seconds = race.turn(seconds), 4 * seconds
    if outcome is None:
        return None
    return confirmed(smaller.result(goal, outcome, "smaller"), goal, _FIRST_TURN, link)
