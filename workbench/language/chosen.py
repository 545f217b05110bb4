"""Constants that are chosen. Engines never see them: they become parameters of what uses them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE
from workbench.language.traversal import clauses, map_children, walk
from workbench.language.tree import (
    Binder,
    Call,
    Check,
    Choose,
    Expr,
    Literal,
    Op,
    Operation,
    Range,
    Ref,
    Variable,
)
from workbench.language.types import SetType, Value


@dataclass(frozen=True, eq=False)
class ChosenConstant:
    """A constant that may take several values. It has one for every valuation of those that it
    depends on, so a goal that doesn't read it loses no case by leaving it out."""

    variable: Variable
    dependencies: tuple[Variable, ...]
    """The chosen constants that its definition depends on, directly or not."""
    valuations: frozenset[tuple[Value, ...]]
    """Each has a value for each of the `dependencies`, and then one for this constant."""

    def range(self) -> Range:
        """All the values that it may take, whatever the other constants are."""
        values = frozenset(valuation[-1] for valuation in self.valuations)
        return Range(self.variable, Literal(SetType(self.variable.type), NOWHERE, values))

    def constraint(self) -> Expr:
        """The formula that says that its value goes with those of its dependencies."""
        if not self.dependencies:
            return build.TRUE
        together = build.bundle((*self.dependencies, self.variable))
        allowed = Literal(SetType(together.type), NOWHERE, self.valuations)
        return build.apply(Op.MEMBER, together, allowed)


class Lifting:
    """Rewrites trees so that each operation gets the chosen constants it reads as arguments."""

    def __init__(self, constants: Sequence[ChosenConstant]) -> None:
        self._constants = constants
        self._effects = Effects()
        self._lifted: dict[Operation, tuple[Operation, tuple[Variable, ...]]] = {}

    def read_by(self, roots: Iterable[Expr]) -> list[ChosenConstant]:
        """The constants that these trees, or the operations that they reach, read."""
        if not self._constants:
            return []
        nodes = list(walk(*roots))
        for operation in self._effects.reached_by(*nodes):
            nodes += walk(operation.body, *clauses(operation))
        read = {node.variable for node in nodes if isinstance(node, Ref)}
        return [constant for constant in self._constants if constant.variable in read]

    def needed_by(self, roots: Iterable[Expr]) -> list[ChosenConstant]:
        """The constants that are read and those that they depend on, in the order of the text."""
        needed: set[Variable] = set()
        for constant in self.read_by(roots):
            needed.update(constant.dependencies, [constant.variable])
        return [constant for constant in self._constants if constant.variable in needed]

    def rewrite(self, node: Any) -> Any:
        """A node or a measure, in which each call passes on the constants that it needs."""
        node = map_children(node, self.rewrite)
        if not isinstance(node, Call | Check):
            return node
        operation, constants = self._lift(node.operation)
        extra = tuple(map(build.ref, constants))
        if isinstance(node, Call):
            return replace(node, operation=operation, arguments=extra + node.arguments)
        return replace(node, operation=operation, constants=extra)

    def _lift(self, operation: Operation) -> tuple[Operation, tuple[Variable, ...]]:
        """The operation with the constants that it reads as first parameters, and those."""
        if operation not in self._lifted:
            read = self.read_by([operation.body, *clauses(operation)])
            constants = tuple(constant.variable for constant in read)
            if not constants:
                self._lifted[operation] = operation, ()
                return operation, ()
            lifted = replace(operation, parameters=constants + operation.parameters)
            self._lifted[operation] = lifted, constants
            lifted.body = self.rewrite(operation.body)
            lifted.requires = tuple(map(self.rewrite, operation.requires))
            lifted.ensures = tuple(map(self.rewrite, operation.ensures))
            lifted.measures = tuple(map(self.rewrite, operation.measures))
            if operation.contract is operation.body:
                lifted.contract = lifted.body
            elif operation.contract:
                lifted.contract = self.rewrite(operation.contract)
        return self._lifted[operation]


def under_all_constants(expression: Expr, constants: Sequence[ChosenConstant]) -> Expr:
    """A closed expression that first chooses the constants that `expression` depends on."""
    lifting = Lifting(constants)
    needed = lifting.needed_by([expression])
    if not needed:
        return expression
    ranges = tuple(constant.range() for constant in needed)
    binder = Binder(ranges, build.conjunction(constant.constraint() for constant in needed))
    return Choose(expression.type, expression.span, binder, lifting.rewrite(expression))
