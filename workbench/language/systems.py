"""The typed form of transition systems and of their temporal properties."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, assert_never

from workbench.language import build
from workbench.language.chosen import ChosenConstant
from workbench.language.source import Span
from workbench.language.tree import Binder, Expr, Fold, Op, Run, Variable
from workbench.language.types import TupleType, Value

State = tuple[Value, ...]
"""A value for each of a system's `variables`."""


class Fairness(NamedTuple):
    """What a fair run owes an action."""

    is_strong: bool  # it is due if it is enabled again and again, and not only if it stays so
    is_for_each: bool  # for each tuple of arguments by itself


FAIRNESS_KINDS = {
    "weak": Fairness(False, False),
    "weak_some": Fairness(False, False),
    "weak_all": Fairness(False, True),
    "strong": Fairness(True, False),
    "strong_some": Fairness(True, False),
    "strong_all": Fairness(True, True),
}


@dataclass(frozen=True, eq=False)
class Action:
    """An action or an `init`. Its guard and its effect read its parameters and the state."""

    name: str  # empty for the `init` that stands in where a system has none
    span: Span
    parameters: tuple[Variable, ...]
    guard: Expr
    effect: Run  # it runs the body on copies of the state's variables, and gives the new state
    fairness: Fairness | None = None


@dataclass(frozen=True, eq=False)
class StateFormula:
    """`⟦F⟧`. Formulas that only connectives and quantifiers join are made into one."""

    formula: Expr


@dataclass(frozen=True, eq=False)
class Connective:
    operator: Literal["¬", "∧", "∨", "⇒", "⇔", "□", "◇", "○", "U", "W"]
    operands: tuple[Temporal, ...]


@dataclass(frozen=True, eq=False)
class Quantifier:
    """A quantifier over a temporal formula. Its binder reads no state and makes no choice."""

    fold: Fold  # `∀` or `∃`
    binder: Binder
    body: Temporal


Temporal = StateFormula | Connective | Quantifier


@dataclass(frozen=True, eq=False)
class Property:
    """An `ltl` clause."""

    span: Span
    formula: Temporal
    assumes_fairness: bool


@dataclass(frozen=True, eq=False)
class System:
    name: str
    span: Span  # of its name
    variables: tuple[Variable, ...] = ()
    initial: tuple[tuple[Variable, Expr], ...] = ()
    """The variables that have an initial value, each of which may read the earlier ones."""
    inits: tuple[Action, ...] = ()
    actions: tuple[Action, ...] = ()
    invariants: tuple[Expr, ...] = ()
    properties: tuple[Property, ...] = ()
    constants: tuple[ChosenConstant, ...] = ()
    """Once a system is closed, its chosen constants are its first variables, and never change."""
    is_distributed: bool = False  # then it has no parts, and nothing about it can be decided

    @property
    def state_type(self) -> TupleType:
        return TupleType(tuple(variable.type for variable in self.variables))

    def expressions(self) -> list[Expr]:
        """All that its steps and its invariants may evaluate."""
        moves = [part for one in (*self.inits, *self.actions) for part in (one.guard, one.effect)]
        return [*(value for _, value in self.initial), *moves, *self.invariants]


def tuple_of(values: Sequence[Expr], span: Span) -> Expr:
    """A tuple of the values. Unlike in `build.bundle`, there may be just one, or none."""
    return build.apply(Op.TUPLE, *values, span=span) if values else build.NOTHING


def expressions_in(formula: Temporal) -> Iterator[Expr]:
    """The state formulas, and the sets and filters of the binders."""
    match formula:
        case StateFormula():
            yield formula.formula
        case Connective():
            for operand in formula.operands:
                yield from expressions_in(operand)
        case Quantifier():
            yield build.quantified(formula.fold, formula.binder, build.TRUE)
            yield from expressions_in(formula.body)
        case _:
            assert_never(formula)
