"""What comes of checking a goal."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from workbench.language.diagnostics import Diagnostic
from workbench.runner.outline import Anchor

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from concurrent.futures import Future

    from workbench.evaluate.coverage import Coverage, Searched
    from workbench.goals.explanation import Grid
    from workbench.goals.goal import Verdict
    from workbench.language.types import Value
    from workbench.runner.traces import Trace


class Binding(NamedTuple):
    name: str
    text: str  # RISCAL text that evaluates to the value
    brief: str  # shorter, for reading


class Smaller(NamedTuple):
    """A failure of an undecided goal at smaller values of the parameters that it depends on."""

    parameters: Mapping[str, int]
    message: str
    counterexample: tuple[Binding, ...] | None

    def in_words(self) -> str:
        values = f", for {listed(self.counterexample)}" if self.counterexample else ""
        return f"at the smaller size {sized(self.parameters)} it is invalid{values}: {self.message}"


class Whereabouts(NamedTuple):
    """Where an evaluation was when it was stopped."""

    inputs: tuple[Binding, ...]  # those that had their values
    loop: Anchor | None  # or else the bound variable or the recursion that took the time
    activity: str = ""  # what it did there, such as `in a loop`


@dataclass(frozen=True)
class Result:
    """The verdict on a goal, and all that goes with it."""

    verdict: Verdict
    engine: str  # the one that answered; `auto` if it raced and none did
    message: str = ""
    place: Anchor | None = None  # of an error, or the loop of a timeout; see `Outline.locate`
    counterexample: tuple[Binding, ...] | None = None
    inputs: tuple[Value, ...] | None = None  # the same as values, for `Session.explain`
    output: tuple[str, ...] = ()  # what `print` wrote
    method: str = ""  # the label of the method that answered
    translate_ms: float = 0.0  # for `eval`, compiling
    decide_ms: float = 0.0  # all the rest, a race and a replay included
    solve_ms: float | None = None  # the solver alone
    script_bytes: int | None = None
    covered: Coverage | None = None  # by the evaluation that gave it
    confirmed_by: str | None = None  # a second engine, or the interpreter, that agrees
    notes: tuple[str, ...] = ()  # for an undecided goal: how far each method got
    smaller: Smaller | None = None
    is_bug: bool = False  # two methods disagree, or a check of our own has failed
    states: int | None = None  # of a system, if all that are reachable have been found
    trace: Trace | None = None

    @property
    def decided(self) -> bool:
        return self.verdict in ("valid", "invalid")

    @property
    def total_ms(self) -> float:
        return self.translate_ms + self.decide_ms


class Progress(NamedTuple):
    seconds: float
    share: float | None  # of the inputs that evaluation has been through
    running: tuple[str, ...]  # the labels of the methods at work; none while it waits
    searched: Searched | None = None  # for a goal about a system's runs


class Computed(NamedTuple):
    values: list[str]  # as RISCAL text; one for each that the expression may have
    output: list[str]
    error: Diagnostic | None
    """Its span is in the expression if `in_expression`, and in the model otherwise."""
    in_expression: bool = True
    was_run: bool = True  # false if the expression was rejected
    grid: Grid | None = None  # for a reader: the only value, if it has such a shape


class Refused(Exception):
    """A call can't be carried out as it is. The message says why, in plain words."""


class JobFailed(Exception):
    """A question has no answer. The message says why, in plain words."""


def result_of(future: Future[Result], engine: str) -> Result:
    """A job that couldn't be run at all counts as crashed."""
    try:
        return future.result()
    except JobFailed as failure:
        return Result("crashed", engine, str(failure))


def is_plainly_false(result: Result) -> bool:
    """Whether the goal's formula is false, as opposed to failing with an error at some place."""
    is_of_one_state = result.trace is None or result.trace.loop is None
    return result.verdict == "invalid" and not result.place and is_of_one_state


def listed(bindings: Iterable[Binding]) -> str:
    """Such as `m = 2, n = 4`."""
    return ", ".join(f"{binding.name} = {binding.brief}" for binding in bindings)


def brief_message(result: Result, subject: str) -> str:
    """The message, to stand beside the counterexample: without the inputs, if it repeats them.

    A postcondition of another operation, or of a recursive call, keeps its arguments.
    """
    head, *named = re.split(r", (\w+) = ", result.message)
    if not head.startswith(f"the postcondition of `{subject.partition('(')[0]}`"):
        return result.message
    inputs = {binding.name: binding.brief for binding in result.counterexample or ()}

    def is_input(name: str, value: str) -> bool:
        given = inputs.get(name, "")
        return given.startswith(value[:-1]) if value.endswith("…") else given == value

    return head if all(map(is_input, named[::2], named[1::2])) else result.message


def sized(parameters: Mapping[str, int]) -> str:
    """Such as `N=8 M=3`."""
    return " ".join(f"{name}={value}" for name, value in parameters.items())


def duration(milliseconds: float) -> str:
    if milliseconds < 9.95:
        return f"{milliseconds:.1f} ms"
    return f"{milliseconds:.0f} ms" if milliseconds < 999.5 else f"{milliseconds / 1000:.1f} s"
