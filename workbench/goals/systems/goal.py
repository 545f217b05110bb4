"""A claim about the runs of a system, and what comes of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from workbench.goals.goal import Goal, Kind, Outcome
from workbench.language.source import Span
from workbench.language.systems import Action, Property, State, System
from workbench.language.tree import Expr
from workbench.language.types import Value

if TYPE_CHECKING:
    from workbench.goals.systems.probes import Probes


class StateCheck(NamedTuple):
    """A formula that each reachable state must make true, under all choices and without error."""

    formula: Expr
    if_false: str


@dataclass(frozen=True, eq=False)
class SystemGoal:
    """Each reachable state passes the `checks`, and each run has the `property`, if there is one.

    A goal that has `if_none` claims the opposite: that some reachable state fails the checks.
    """

    name: str
    kind: Kind
    span: Span
    label: str
    system: System  # closed
    checks: tuple[StateCheck, ...]
    parent: str | None = None
    property: Property | None = None
    if_none: str = ""  # the message for when all states pass

    @cached_property
    def probes(self) -> "Probes":
        from workbench.goals.systems.probes import Probes

        return Probes(self)

    def outcome_if_all_pass(self) -> Outcome:
        return Outcome("invalid", self.if_none) if self.if_none else Outcome("valid")


class Transition(NamedTuple):
    """An `init` or an action with its arguments, and the state that it leads to."""

    action: Action
    arguments: tuple[Value, ...]
    state: State


class FailedProbe(NamedTuple):
    """What goes wrong in one state, as the outcome of an ordinary goal about that state."""

    goal: Goal
    outcome: Outcome


@dataclass(frozen=True)
class SystemOutcome:
    """What a method has found out about a `SystemGoal`."""

    outcome: Outcome  # without inputs
    run: tuple[Transition, ...] = ()  # from a start state on
    failure: FailedProbe | None = None  # in the run's last state, or else at the start
    loop: int | None = None  # the index in `run` of the state that follows the last
    states: int | None = None  # how many are reachable, if all are known
