"""What an answer under all choices says of a goal that takes only the first.

The first run is one of all runs, so what holds of all holds of it. That fails only where all
choices are summed up in one truth value: an assumption that is false under some choice excludes an
input, which the first choice may admit. So it is with `Always`, `check` and a subtype's condition.
"""

from collections.abc import Sequence

from workbench.goals.goal import Assume, Goal
from workbench.language import tree
from workbench.language.call_graph import CallGraph, evaluated_operations
from workbench.language.traversal import Node, clauses, subtype_conditions, walk
from workbench.language.tree import Expr, Operation


def takes_first(goal: Goal) -> bool:
    """Whether anything that it evaluates takes a first choice."""
    return _any_first(_reached(goal.expressions(), _input_conditions(goal))[0])


def follows_from_all_choices(goal: Goal) -> bool:
    """Whether it is sure to be valid if it is valid with all choices in place of first ones."""
    nodes, operations = _reached(goal.expressions(), _input_conditions(goal))
    summing = [step.formula for step in goal.steps if isinstance(step, Assume)]
    summing += [node for node in nodes if isinstance(node, tree.Always | tree.Check)]
    conditions = [operation for operation in operations if operation.kind == "subtype"]
    return not _any_first(_reached(summing, conditions)[0])


def _input_conditions(goal: Goal) -> list[Operation]:
    return [condition for v in goal.inputs for condition in subtype_conditions(v.type)]


def _reached(
    roots: Sequence[Expr], operations: Sequence[Operation]
) -> tuple[list[Node], set[Operation]]:
    """All nodes and operations that these may evaluate, themselves included."""
    called = {*operations, *evaluated_operations(*roots)}
    called = called.union(*map(CallGraph().reachable, called))
    parts = [part for one in called for part in (one.body, one.seen_body, *clauses(one))]
    return list(walk(*roots, *parts)), called


def _any_first(nodes: Sequence[Node]) -> bool:
    return any(isinstance(node, tree.Choice) and node.taking == "first" for node in nodes)
