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
from workbench.language.types import SetType, TupleType, Value


@dataclass(frozen=True, eq=False)
class ChosenGroup:
    """Chosen constants that depend on each other, and the values that they may take together."""

    variables: tuple[Variable, ...]
    valuations: frozenset[tuple[Value, ...]]

    def ranges(self) -> list[Range]:
        return [
            Range(v, Literal(SetType(v.type), NOWHERE, frozenset(t[i] for t in self.valuations)))
            for i, v in enumerate(self.variables)
        ]

    def constraint(self) -> Expr:
        if len(self.variables) == 1:
            return build.TRUE
        type = SetType(TupleType(tuple(variable.type for variable in self.variables)))
        together = Literal(type, NOWHERE, self.valuations)
        return build.apply(Op.MEMBER, build.bundle(self.variables), together)


class Lifting:
    """Rewrites trees so that each operation gets the chosen constants it needs as arguments."""

    def __init__(self, groups: Sequence[ChosenGroup]) -> None:
        self._groups = groups
        self._effects = Effects()
        self._lifted: dict[Operation, tuple[Operation, tuple[Variable, ...]]] = {}

    def groups_used_by(self, roots: Iterable[Expr]) -> list[ChosenGroup]:
        if not self._groups:
            return []
        nodes = list(walk(*roots))
        called = {node.operation for node in nodes if isinstance(node, Call | Check)}
        for operation in called.union(*map(self._effects.reachable, called)):
            nodes += walk(operation.body, *clauses(operation))
        read = {node.variable for node in nodes if isinstance(node, Ref)}
        return [group for group in self._groups if not read.isdisjoint(group.variables)]

    def rewrite(self, node: Any) -> Any:
        node = map_children(node, self.rewrite)
        if not isinstance(node, Call | Check):
            return node
        operation, constants = self._lift(node.operation)
        extra = tuple(map(build.ref, constants))
        if isinstance(node, Call):
            return replace(node, operation=operation, arguments=extra + node.arguments)
        return replace(node, operation=operation, constants=extra)

    def _lift(self, operation: Operation) -> tuple[Operation, tuple[Variable, ...]]:
        if operation not in self._lifted:
            groups = self.groups_used_by([operation.body, *clauses(operation)])
            constants = tuple(variable for group in groups for variable in group.variables)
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


def under_all_constants(expression: Expr, groups: Sequence[ChosenGroup]) -> Expr:
    """A closed expression that first chooses the constants that `expression` depends on."""
    lifting = Lifting(groups)
    used = lifting.groups_used_by([expression])
    if not used:
        return expression
    ranges = tuple(range for group in used for range in group.ranges())
    binder = Binder(ranges, build.conjunction(group.constraint() for group in used))
    return Choose(expression.type, expression.span, binder, lifting.rewrite(expression))
