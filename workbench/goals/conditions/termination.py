"""Whether the text of an operation shows that its runs end.

A run checks each measure as it goes, so a loop or recursion that has one ends, if only with an
error. No condition is needed for that.
"""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from workbench.language import tree
from workbench.language.call_graph import CallGraph, tested_conditions
from workbench.language.traversal import Node, clauses, walk
from workbench.language.tree import Expr, Operation


def is_known_to_end(operation: Operation) -> bool:
    """Whether every loop and every recursion that it reaches is bounded by a measure."""
    return all(map(ends_if_its_callees_do, CallGraph().callees_first([operation], ())))


def ends_if_its_callees_do(component: Sequence[Operation]) -> bool:
    """Whether a measure bounds each loop and each recursion in one operation, or in a whole cycle.
    The operations outside it that it calls are not looked at."""
    for one in component:
        nodes = list(walk(one.body, one.seen_body, *clauses(one)))
        if any(map(is_unmeasured_loop, nodes)):
            return False
        if any(callee in component for node in nodes for callee in _started_afresh(node)):
            return False
    try:
        TopologicalSorter({one: _unmeasured_callees(one) for one in component}).prepare()
    except CycleError:
        return False
    return True


def is_unmeasured_loop(node: Node) -> bool:
    if isinstance(node, tree.BinderLoop) and node.entry_only:
        return False  # it goes through a finite set
    return isinstance(node, tree.While | tree.BinderLoop) and not node.measures


def _started_afresh(node: Node) -> list[Operation]:
    """The operations that a node evaluates without regard to the measures of enclosing calls."""
    checked = [node.operation] if isinstance(node, tree.Check) else []
    return checked + tested_conditions(node)


def _unmeasured_callees(operation: Operation) -> set[Operation]:
    """The operations that it calls while no measure of its own is in force."""
    trees: list[Expr] = [*operation.requires]
    trees += [part for measure in operation.measures for part in measure.parts]
    if not operation.measures:
        trees += [operation.body, *operation.ensures]
    return {node.operation for node in walk(*trees) if isinstance(node, tree.Call)}
