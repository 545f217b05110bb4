"""Marks the loops that might come back to a state that they have been in.

Only marked loops are watched. A loop that is wrongly left unmarked just runs until the time limit,
so nothing here can make a verdict wrong.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from workbench.language import tree
from workbench.language.traversal import (
    Node,
    assigned_variables,
    assignment_targets,
    children,
    walk,
)
from workbench.language.tree import Apply, Assign, Command, Expr, FaultKind, Op, Ref, Variable
from workbench.language.types import IntType


@dataclass(eq=False, slots=True)
class WatchedLoop(tree.While):
    """A plain loop that must be watched for cycles. The values of `shown` describe its state."""

    shown: tuple[Variable, ...]


def may_cycle(loop: tree.Loop) -> bool:
    """Whether it has no measure, no values to go through, and no counter."""
    if loop.measures or (isinstance(loop, tree.BinderLoop) and loop.entry_only):
        return False
    state = assigned_variables(loop.body)
    for counting in _always_made(loop.body):
        changes = (n for n in walk(loop.body) if counting.variable in assignment_targets(n))
        directions = {_direction(n) if isinstance(n, Assign) else None for n in changes}
        if counting.variable in state and directions in ({Op.ADD}, {Op.SUB}):
            return False
    return True


def _always_made(command: Command) -> Iterator[Assign]:
    if isinstance(command, Assign):
        yield command
    elif isinstance(command, tree.Block):
        for inner in command.commands:
            yield from _always_made(inner)


def _direction(assignment: Assign) -> Op | None:
    """The operator, if it adds a positive number to its variable or subtracts one from it."""
    value: Expr = assignment.value
    match value.value if isinstance(value, tree.Cast) else value:
        case Apply(op=Op.ADD | Op.SUB as op, operands=(Ref(variable=old), step)):
            is_positive = isinstance(step.type, IntType) and step.type.low > 0
            return op if old is assignment.variable and is_positive else None
    return None


def shown_state(loop: tree.Loop, declared_empty: Collection[Variable]) -> tuple[Variable, ...]:
    """The user's variables that the loop assigns, and that surely have a value between rounds.
    One that is declared without a value has one if the loop reads it first, without a check."""
    is_read_first: dict[Variable, bool] = {}

    def visit(node: Node) -> None:
        if isinstance(node, tree.Assert) and node.fault.kind is FaultKind.UNASSIGNED:
            for read in (part for part in walk(node) if isinstance(part, Ref)):
                is_read_first.setdefault(read.variable, False)
        for child in children(node):
            visit(child)
        if isinstance(node, Ref | Assign):
            is_read_first.setdefault(node.variable, isinstance(node, Ref))

    for part in (loop.condition,) if isinstance(loop, tree.While) else ():
        visit(part)
    visit(loop.body)
    empty_at = {variable.span for variable in declared_empty}  # a flag has its variable's place
    return tuple(
        variable
        for variable in assigned_variables(loop.body)
        if variable.span not in empty_at or (variable in declared_empty and is_read_first[variable])
    )
