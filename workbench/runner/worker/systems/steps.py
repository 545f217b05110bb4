"""Puts the steps of a run into words."""

from collections.abc import Iterable, Iterator
from functools import cache

from workbench.goals.systems.goal import SystemGoal, Transition
from workbench.language.source import shorten
from workbench.language.systems import State, System
from workbench.language.types import MapType, TupleType, Type, Value
from workbench.language.values import as_tuple, show_briefly
from workbench.runner.portable import PortableValues
from workbench.runner.traces import NewValue, TraceStep
from workbench.runner.worker.link import Link
from workbench.runner.worker.loaded import LoadedModel, named_values

_LONGEST_VALUE = 200
_FEW_CHANGES = 2  # parts of a value; for more the whole is shown, unless that is long
_SHORT_VALUE = 40


class StepWriter:
    """Makes the steps of one goal's traces. `leading` has the values of a property's first `∀`s."""

    def __init__(
        self, loaded: LoadedModel, goal: SystemGoal, link: Link, leading: tuple[Value, ...] = ()
    ) -> None:
        self._goal, self._link, self._leading = goal, link, leading
        self._anchor = cache(loaded.anchor)

    def run(self, transitions: Iterable[Transition]) -> list[TraceStep]:
        """The steps of a run from its start."""
        steps, before = [], None
        for transition in transitions:
            steps.append(self.step(before, transition))
            before = transition.state
        return steps

    def step(self, before: State | None, transition: Transition) -> TraceStep:
        self._link.watch()
        system, probes = self._goal.system, self._goal.probes
        action, arguments, state = transition
        return TraceStep(
            action.name or None,
            named_values(action.parameters, arguments),
            named_values(system.variables, state),
            tuple(_changes(system, before, state)),
            PortableValues(probes.inputs_for(probes.view, (*state, *self._leading))),
            self._anchor(action.span),
        )


def _changes(system: System, before: State | None, after: State) -> Iterator[NewValue]:
    for index, (variable, value) in enumerate(zip(system.variables, after, strict=True)):
        if before is None:
            yield _change(variable.name, value, variable.type)
        else:
            yield from _differences(variable.name, before[index], value, variable.type)


def _change(place: str, value: Value, type: Type) -> NewValue:
    return NewValue(place, shorten(show_briefly(value, type), _LONGEST_VALUE))


def _differences(place: str, old: Value, new: Value, type: Type) -> list[NewValue]:
    """The cells and fields that differ, or the whole value if that is easier to read."""
    if old == new:
        return []
    if isinstance(type, MapType):
        parts = [(f"[{show_briefly(key, type.key)}]", type.cell) for key in type.keys]
    elif isinstance(type, TupleType):
        names = type.fields or range(1, len(type.items) + 1)
        parts = [(f".{name}", item) for name, item in zip(names, type.items, strict=True)]
    else:
        return [_change(place, new, type)]
    found = [
        change
        for (selector, inner), was, now in zip(parts, as_tuple(old), as_tuple(new), strict=True)
        for change in _differences(place + selector, was, now, inner)
    ]
    if len(found) <= _FEW_CHANGES:
        return found
    whole = _change(place, new, type)
    is_mostly_new = 2 * len(found) > len(parts)
    return [whole] if is_mostly_new or len(whole.value) <= _SHORT_VALUE else found
