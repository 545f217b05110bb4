"""One thing to decide, in the one form that every engine takes, and what comes of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, assert_never

from workbench.language.chosen import ChosenConstant, Lifting
from workbench.language.model import Model
from workbench.language.source import NOWHERE, Span
from workbench.language.traversal import map_children
from workbench.language.tree import Binder, Expr, Operation, Range, Variable
from workbench.language.types import Value
from workbench.language.values import Members

Kind = Literal["theorem", "operation", "system", "property", "condition", "advice"]
Verdict = Literal["valid", "invalid", "timeout", "unknown", "unsupported", "crashed"]


@dataclass(frozen=True, eq=False)
class Assume:
    """A step that goes on only if the formula is true under all choices."""

    formula: Expr


@dataclass(frozen=True, eq=False)
class Define:
    """A step that names a value, and goes on once for each choice that the value makes."""

    variable: Variable
    value: Expr


Step = Range | Assume | Define


@dataclass(frozen=True, eq=False)
class Goal:
    """Steps that bind variables and exclude states, and a claim about the states that are left.

    It is valid if, for every way through the steps and under all choices, nothing stops with an
    error and the claim is true. The set of a `Range` step makes no choice.

    A condition repeats parts of the text, so one expression may bind a variable twice, even inside
    its own scope. An engine that keeps one value for each variable must rename them first.
    """

    name: str
    kind: Kind
    span: Span  # the source that it speaks of
    steps: tuple[Step, ...]
    claim: Expr
    label: str  # what it says, in plain words
    if_false: str  # the message for a false claim
    parent: str | None = None
    constants: tuple[Variable, ...] = ()  # the chosen ones that its inputs or its claim may bind
    bystanders: tuple[Variable, ...] = ()
    """Variables in scope that it doesn't depend on. A counterexample shows them with any value."""
    gap: str = ""  # for a condition: what the annotations lack, should it fail though runs pass
    contracts: tuple[Operation, ...] = ()
    """For a condition, the operations whose clauses may stand in its steps, and may fail."""
    unknown_results: frozenset[Variable] = frozenset()
    """For a condition, the variables of the choices that stand for calls known by contract."""
    shows_value: bool = False
    """It is never decided, and its claim is any expression: it explains a row of a table."""
    shown_formulas: tuple[Expr, ...] | None = None
    """For a state of a system: what its explanation has in place of the claim, each on a line."""
    answers_mean: str = ""  # for its script, if a solver's answer to that is no verdict

    @property
    def inputs(self) -> tuple[Variable, ...]:
        """The variables that a counterexample gives values for."""
        return tuple(step.variable for step in self.steps if isinstance(step, Range))

    def as_declared(
        self, values: Sequence[Value], members: Members
    ) -> list[tuple[Variable, Value]]:
        """A counterexample with its bystanders, in the order of the text and not of the steps."""
        pairs = list(zip(self.inputs, values, strict=True))
        pairs += [(variable, next(iter(members(variable.type)))) for variable in self.bystanders]
        return sorted(pairs, key=lambda pair: (pair[0].span == NOWHERE, pair[0].span))

    def expressions(self) -> list[Expr]:
        return [*(e for step in self.steps if (e := step_expression(step))), self.claim]


@dataclass(frozen=True)
class Outcome:
    """What an engine has found out about a goal."""

    verdict: Verdict
    message: str = ""
    place: Span | None = None  # of the error, if evaluation stopped with one
    inputs: tuple[Value, ...] | None = None  # the counterexample, in the order of `Goal.inputs`


def step_expression(step: Step) -> Expr | None:
    """The expression that a step evaluates. A range over a whole type has none."""
    match step:
        case Range():
            return step.over
        case Assume():
            return step.formula
        case Define():
            return step.value
    assert_never(step)


def binder_steps(binder: Binder) -> list[Step]:
    """Steps that give the binder's variables any values that pass its filter under all choices."""
    return [*binder.ranges, *([Assume(binder.filter)] if binder.filter else [])]


def input_steps(operation: Operation) -> list[Step]:
    """Steps that give the operation's parameters any values that satisfy its precondition."""
    return [*map(Range, operation.parameters), *map(Assume, operation.requires)]


def constant_steps(constants: Iterable[ChosenConstant]) -> list[Step]:
    """Steps that give chosen constants any values that go together."""
    steps: list[Step] = []
    for constant in constants:
        steps.append(constant.range())
        if constant.dependencies:
            steps.append(Assume(constant.constraint()))
    return steps


def closed(goal: Goal, model: Model) -> Goal:
    """The goal with the chosen constants that it depends on as its first inputs."""
    lifting = Lifting(model.chosen)
    needed = lifting.needed_by(goal.expressions())
    if not needed:
        return goal
    steps = constant_steps(needed)
    steps += [map_children(step, lifting.rewrite) for step in goal.steps]
    constants = tuple(constant.variable for constant in needed)
    return replace(goal, steps=tuple(steps), claim=lifting.rewrite(goal.claim), constants=constants)
