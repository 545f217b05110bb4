"""Everything that can be checked of one system."""

from dataclasses import dataclass
from functools import cached_property
from typing import assert_never

from workbench.goals.conditions.systems import system_conditions
from workbench.goals.goal import Goal, closed
from workbench.goals.systems import steps
from workbench.goals.systems.goal import StateCheck, SystemGoal
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.model import Declaration, Model
from workbench.language.source import Span, printable
from workbench.language.systems import (
    Action,
    Connective,
    Property,
    Quantifier,
    StateFormula,
    System,
    Temporal,
    tuple_of,
)
from workbench.language.tree import Expr, Fold, Operation, Variable

_QUOTED_WIDTH = 60


@dataclass(eq=False)
class SystemSubject:
    """A system. Its goals are made when they are first asked for."""

    name: str
    system: System
    declaration: Declaration
    model: Model

    @cached_property
    def _closed(self) -> System:
        return steps.closed_system(self.system, self.model)

    @cached_property
    def goal(self) -> SystemGoal:
        system = self._closed
        checks = tuple(
            StateCheck(formula, f"the invariant {self._quoted(formula.span)} is false")
            for formula in system.invariants
        )
        label = "each reachable state meets the invariants, and no step stops with an error"
        return SystemGoal(self.name, "system", system.span, label, system, checks)

    @cached_property
    def properties(self) -> list[SystemGoal]:
        numbered = enumerate(self._closed.properties, start=1)
        return [self._of_property(f"{self.name}.ltl.{n}", one) for n, one in numbered]

    def _of_property(self, name: str, clause: Property) -> SystemGoal:
        defined = _has_values(clause.formula)
        checks = (StateCheck(defined, ""),) if Effects().may_fail(defined) else ()
        runs = "fair run" if clause.assumes_fairness else "run"
        label = f"{self._quoted(clause.span)} holds of each {runs}"
        return SystemGoal(
            name, "property", clause.span, label, self._closed, checks, self.name, clause
        )

    @cached_property
    def sufficient_conditions(self) -> list[Goal]:
        """Those that make its `goal` valid, if its steps end and all that they call passes."""
        found = system_conditions(self.system, self.model)
        return [closed(condition, self.model) for condition in found]

    @cached_property
    def advice(self) -> list[SystemGoal]:
        system, effects = self._closed, Effects()
        check = StateCheck(steps.has_a_step(system, effects), "no action is enabled in this state")
        name, label = f"{self.name}.deadlock-free", "each reachable state has a step"
        deadlock_free = SystemGoal(name, "advice", system.span, label, system, (check,), self.name)
        return [deadlock_free, *(self._reachable(action, effects) for action in system.actions)]

    def _reachable(self, action: Action, effects: Effects) -> SystemGoal:
        disabled = StateCheck(build.negation(steps.is_enabled(action, effects)), "")
        return SystemGoal(
            f"{self.name}.{action.name}.reachable",
            "advice",
            action.span,
            f"`{action.name}` is enabled in some reachable state",
            self._closed,
            (disabled,),
            self.name,
            if_none=f"`{action.name}` is enabled in no reachable state",
        )

    @cached_property
    def verification(self) -> list[Goal | SystemGoal]:
        """Its verification conditions, followed by its advice."""
        return [] if self.system.is_distributed else [*self.sufficient_conditions, *self.advice]

    @cached_property
    def operation(self) -> Operation:
        """One that is never called, and tells what the system calls and which loops it has."""
        everything = tuple_of(self.system.expressions(), self.system.span)
        result = Variable("result", everything.type)
        return Operation(self.name, "proc", self.system.span, (), result, everything)

    def _quoted(self, span: Span) -> str:
        return f"`{printable(self.model.source.excerpt(span, _QUOTED_WIDTH))}`"


def _has_values(formula: Temporal) -> Expr:
    """A formula that is true in a state unless one of the state formulas stops with an error."""
    match formula:
        case StateFormula(formula=inner):
            return build.let(Variable("value", inner.type), inner, build.TRUE, inner.span)
        case Connective():
            return build.conjunction(map(_has_values, formula.operands))
        case Quantifier():
            return build.quantified(Fold.FORALL, formula.binder, _has_values(formula.body))
    assert_never(formula)
