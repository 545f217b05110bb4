"""The meaning of a goal: for which of its inputs it holds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, assert_never

from workbench.goals.goal import Assume, Define, Goal, Step
from workbench.interpreter.binders import domains
from workbench.interpreter.environment import Environment
from workbench.interpreter.expressions import Interpreter
from workbench.interpreter.operators import Undefined
from workbench.language.tree import Range, Variable
from workbench.language.types import Value
from workbench.language.values import as_set


class Fate(NamedTuple):
    """What comes of one input that the goal's assumptions admit, under one choice of its steps."""

    inputs: tuple[Value | None, ...]  # None where an error came before the input had a value
    holds: bool


def fates(goal: Goal, interpreter: Interpreter) -> Iterator[Fate]:
    """The fates of all inputs, in order. The goal is valid if it holds for each."""
    return _Search(interpreter, {}).fates(goal, goal.steps, Environment())


def holds_for(goal: Goal, inputs: Sequence[Value], interpreter: Interpreter) -> bool:
    """Whether these inputs are no counterexample, if only because the goal excludes them."""
    search = _Search(interpreter, dict(zip(goal.inputs, inputs, strict=True)))
    return all(fate.holds for fate in search.fates(goal, goal.steps, Environment()))


def ways_through(
    steps: Sequence[Step],
    env: Environment,
    interpreter: Interpreter,
    pinned: Mapping[Variable, Value],
) -> Iterator[Environment]:
    """Where each way through the steps ends. An error on the way raises `Undefined`."""
    if not steps:
        yield env
        return
    for inner in _Search(interpreter, pinned).after(steps[0], env):
        yield from ways_through(steps[1:], inner, interpreter, pinned)


class _Search:
    """Goes through the steps of a goal. An input that is `pinned` takes only that value."""

    def __init__(self, interpreter: Interpreter, pinned: Mapping[Variable, Value]) -> None:
        self._interpreter = interpreter
        self._pinned = pinned

    def fates(self, goal: Goal, steps: Sequence[Step], env: Environment) -> Iterator[Fate]:
        def fate(holds: bool) -> Fate:
            return Fate(tuple(map(env.values.get, goal.inputs)), holds)

        try:
            if not steps:
                yield fate(self._interpreter.holds(goal.claim, env))
                return
            for inner in self.after(steps[0], env):
                yield from self.fates(goal, steps[1:], inner)
        except Undefined:
            yield fate(False)

    def after(self, step: Step, env: Environment) -> Iterable[Environment]:
        values: Iterable[Value]
        match step:
            case Assume():
                return [env] if self._interpreter.holds(step.formula, env) else []
            case Define():
                values = self._interpreter.values(step.value, env)
            case Range() if step.variable in self._pinned:
                value = self._pinned[step.variable]
                values = [value] if self._admits(step, value, env) else []
            case Range():
                (values,) = domains(self._interpreter, step, env)
            case _:
                assert_never(step)
        return (env.binding(step.variable, value) for value in values)

    def _admits(self, range: Range, value: Value, env: Environment) -> bool:
        if range.over is None:
            return self._interpreter.is_of(value, range.variable.type)
        (collection,) = self._interpreter.values(range.over, env)
        return value in as_set(collection)
