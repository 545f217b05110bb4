"""The ordinary goals that say what may go wrong in one state of a system, or at its start."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import assert_never

from workbench.goals.goal import Define, Goal, Outcome, Step, binder_steps, constant_steps
from workbench.goals.systems import steps
from workbench.goals.systems.goal import FailedProbe, SystemGoal, SystemOutcome, Transition
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE
from workbench.language.systems import (
    Action,
    Connective,
    Quantifier,
    State,
    StateFormula,
    Temporal,
)
from workbench.language.tree import Expr, Fold, Literal, Op, Variable
from workbench.language.types import Value
from workbench.language.values import as_int


class Probes:
    """The probes of one `SystemGoal`: one for each check, each `init` and each action.

    The first inputs of each goal about a state are the system's variables. Those of a goal about
    the start are its chosen constants. The parameters of an `init` or an action come last.
    """

    def __init__(self, goal: SystemGoal) -> None:
        self._of, system = goal, goal.system
        state, start = steps.any_state(system), steps.initial_values(system)
        self.view = self._view(state)
        """A goal that is never decided. Its explanation shows the formulas in a given state."""
        has_start = steps.has_a_start(system, Effects())
        self.has_start = self._goal(constant_steps(system.constants), has_start, steps.NO_START)
        self.checks = [self._goal(state, *check) for check in goal.checks]
        self.inits = {init: self._runs(start, init) for init in system.inits}
        self.actions = {action: self._runs(state, action) for action in system.actions}
        self._all = [self.view, self.has_start, *self.checks]
        self._all += [*self.inits.values(), *self.actions.values()]

    def inputs_for(self, probe: Goal, inputs: Sequence[Value]) -> tuple[Value, ...]:
        """The probe's number and then its inputs, which is how a result names a failed probe."""
        return (self._all.index(probe), *inputs)

    def meant_by(self, inputs: Sequence[Value]) -> tuple[Goal, tuple[Value, ...]]:
        """The reverse of `inputs_for`."""
        return self._all[as_int(inputs[0])], tuple(inputs[1:])

    def state_in(self, inputs: Sequence[Value]) -> State:
        """The state in what `inputs_for` has given for a probe about a state."""
        return tuple(inputs[1 : 1 + len(self._of.system.variables)])

    def _goal(self, before: Sequence[Step], claim: Expr, if_false: str = "") -> Goal:
        of = self._of
        constants = tuple(constant.variable for constant in of.system.constants)
        goal = Goal(of.name, "condition", of.span, tuple(before), claim, of.label, if_false)
        return replace(goal, parent=of.parent, constants=constants)

    def _runs(self, before: Sequence[Step], action: Action) -> Goal:
        """The goal that an `init` or an action stops with no error."""
        after = Define(Variable("the next state", action.effect.type), action.effect)
        return self._goal([*before, *steps.admitted_arguments(action), after], build.TRUE)

    def _view(self, state: list[Step]) -> Goal:
        of = self._of
        shown = [check.formula for check in of.checks]
        if of.if_none:  # its check is the opposite of what it claims
            shown = list(map(build.negation, shown))
        if of.property:
            quantifiers, body = leading_quantifiers(of.property.formula)
            state = state + [step for one in quantifiers for step in binder_steps(one.binder)]
            shown = list(_state_formulas(body))
        return replace(self._goal(state, build.TRUE), kind=of.kind, shown_formulas=tuple(shown))

    def never_starts_in(self, state: State, init: Action) -> Goal:
        """The goal whose counterexamples are the arguments with which `init` gives this state."""
        runs = self.inits[init]
        result = runs.steps[-1]
        assert isinstance(result, Define)
        given = Literal(result.variable.type, NOWHERE, state)
        return replace(runs, claim=build.apply(Op.NE, build.ref(result.variable), given))

    def finding(self, run: Sequence[Transition], failure: FailedProbe) -> SystemOutcome:
        """What it means for the goal that a probe fails at the end of this run.

        An error in a step is the fault of the system's own goal. It leaves the others undecided,
        so that no two methods can differ by what they happen to meet first.
        """
        of, (probe, outcome) = self._of, failure
        message = self._with_culprit(failure)
        is_check = probe in self.checks
        if of.kind == "advice" and is_check and outcome.place is None:
            found = Outcome("valid") if of.if_none else Outcome("invalid", message)
        elif of.kind == "system" or (of.kind == "property" and is_check):
            found = Outcome("invalid", message, outcome.place)
        else:
            return SystemOutcome(
                Outcome("unknown", f"`{of.system.name}` must be mended first: {message}")
            )
        return SystemOutcome(found, tuple(run), failure)

    def action_of(self, probe: Goal) -> Action | None:
        """The `init` or the action that a probe runs."""
        moves = (*self.inits.items(), *self.actions.items())
        return next((action for action, own in moves if own is probe), None)

    def _with_culprit(self, failure: FailedProbe) -> str:
        culprit, message = self.action_of(failure.goal), failure.outcome.message
        return (
            f"`{culprit.name}` stops with an error: {message}"
            if culprit and culprit.name
            else message
        )


def leading_quantifiers(formula: Temporal) -> tuple[list[Quantifier], Temporal]:
    """The `∀`s that a formula begins with, and what they stand before."""
    found = []
    while isinstance(formula, Quantifier) and formula.fold is Fold.FORALL:
        found.append(formula)
        formula = formula.body
    return found, formula


def _state_formulas(formula: Temporal) -> Iterator[Expr]:
    """One under a quantifier is given as the set of its instances, each with its value."""
    match formula:
        case StateFormula():
            yield formula.formula
        case Connective():
            for operand in formula.operands:
                yield from _state_formulas(operand)
        case Quantifier(binder=binder):
            for inner in _state_formulas(formula.body):
                pair = build.apply(Op.TUPLE, *map(build.ref, binder.variables), inner)
                yield build.quantified(Fold.SET, binder, pair)
        case _:
            assert_never(formula)
