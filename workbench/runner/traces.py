"""The runs of a system as a front shows them: a trace, and the ways on from a state."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from workbench.language.types import Value
    from workbench.runner.outline import Anchor
    from workbench.runner.results import Binding

BY_HAND = "hand"  # the engine of a `Result` that holds a walk, and no verdict
_FIRST_SHOWN, _LAST_SHOWN = 20, 180  # steps of a long trace
_WIDEST_CALL = 32  # a longer one doesn't push the changes of all others to the right


class NewValue(NamedTuple):
    """A variable, or a part of one such as `pc[0]`, with its new value."""

    place: str
    value: str


class TraceStep(NamedTuple):
    """A state, and the `init` or the action that has led to it."""

    action: str | None  # None at the start of a system that has no `init`
    arguments: tuple[Binding, ...]
    state: tuple[Binding, ...]
    changes: tuple[NewValue, ...]  # at the start, all variables
    inputs: tuple[Value, ...]
    """In the place of `Result.inputs`, they make Why and the calculator speak of this state."""
    place: Anchor | None = None  # of the action's declaration

    @property
    def call(self) -> str:
        """Such as `enter(0)`."""
        return call_in_words(self.action, self.arguments)

    @property
    def changes_in_words(self) -> str:
        return ", ".join(f"{place} = {value}" for place, value in self.changes) or "no change"


class Trace(NamedTuple):
    steps: tuple[TraceStep, ...]  # the first has a start state
    loop: int | None = None  # the index of the step that follows the last one, again and again
    is_stuck: bool = False  # the loop is a last state in which no action is enabled
    failing_call: str = ""  # the one that stops with an error after the last step, if any

    @property
    def loop_in_words(self) -> str:
        last = len(self.steps) - 1
        if self.is_stuck:
            return "then no action is enabled, so this state repeats for ever"
        if self.loop == last:
            return f"step {last} repeats for ever"
        return "" if self.loop is None else f"steps {self.loop} to {last} repeat for ever"

    @property
    def explained_step(self) -> int:
        """The step that its result's `inputs` speak of: the last, or the first of the loop."""
        return len(self.steps) - 1 if self.loop is None else self.loop

    def is_in_loop(self, index: int) -> bool:
        return self.loop is not None and index >= self.loop

    def lines(self) -> list[str]:
        """A table of the steps. Of very many it has the first and the last."""
        numbers: Sequence[int] = range(len(self.steps))
        left_out = len(numbers) - _FIRST_SHOWN - _LAST_SHOWN
        if left_out > 1:
            numbers = [*numbers[:_FIRST_SHOWN], *numbers[-_LAST_SHOWN:]]
        calls = [self.steps[number].call for number in numbers]
        width = call_width(calls)
        lines = [
            f"{'↻' if self.is_in_loop(number) else ' '} {number:{len(str(numbers[-1]))}}  "
            f"{call:{width}}  {self.steps[number].changes_in_words}"
            for number, call in zip(numbers, calls, strict=True)
        ]
        if left_out > 1:
            lines.insert(_FIRST_SHOWN, f"  … {left_out:,} more steps, which --json has")
        if self.failing_call:
            lines.append(f"then {self.failing_call} stops with an error")
        return [*lines, self.loop_in_words] if self.loop is not None else lines


def call_in_words(action: str | None, arguments: Iterable[Binding]) -> str:
    return f"{action}({','.join(one.brief for one in arguments)})" if action else "start"


def call_width(calls: Iterable[str]) -> int:
    """The width of a column for these calls."""
    return max((len(call) for call in calls if len(call) <= _WIDEST_CALL), default=0)


class StateFailure(NamedTuple):
    """An invariant that a state breaks, or a call that stops with an error there."""

    message: str
    place: Anchor | None
    bindings: tuple[Binding, ...]  # the state, and a call's arguments
    inputs: tuple[Value, ...]  # as `Result.inputs` for the system's own goal


class Ways(NamedTuple):
    """What can be done in one state of a walk by hand, or at its start."""

    steps: tuple[TraceStep, ...]  # one for each action, arguments and result
    is_complete: bool  # if not, these are the first
    errors: tuple[StateFailure, ...]
    broken: tuple[StateFailure, ...]  # invariants
