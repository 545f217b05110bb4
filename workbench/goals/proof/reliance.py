"""What it takes for a step of a condition never to stop with an error.

A goal is invalid if one of its steps fails, so a step can be left out only if it is known not to.
By rule 3 in `workbench.goals.conditions`, each check in the operation's own text has a lemma before
it, which excludes the states in which that check fails. That leaves these reasons:

- A function fails though its precondition holds. It doesn't if all its calls pass.
- A clause of a callee has no value. It has one if that contract's conditions hold.
- A contract allows no result, a subtype's condition fails, a `check` never ends, or a function
  fails whose procedures are known by contract. A step that may do one of these is never left out.
"""

from typing import NamedTuple

from workbench.goals.goal import Goal, Step, step_expression
from workbench.language import build, tree
from workbench.language.call_graph import tested_conditions
from workbench.language.effects import Effects
from workbench.language.source import Span
from workbench.language.traversal import Node, subtype_conditions, walk
from workbench.language.tree import Operation


class Reliance(NamedTuple):
    """Operations, each known by the place of its name, since a goal may call a copy of one."""

    calls: frozenset[Span] = frozenset()  # whose calls must pass
    contracts: frozenset[Span] = frozenset()  # whose `requires` and `ensures` must have values

    def joined(self, other: "Reliance") -> "Reliance":
        return Reliance(self.calls | other.calls, self.contracts | other.contracts)


def reliance(step: Step, condition: Goal, owner: Operation, effects: Effects) -> Reliance | None:
    """What keeps a step of a condition of `owner` from failing; None if nothing is known to."""
    expression = step_expression(step)
    if expression is None:
        assert isinstance(step, tree.Range)
        tests = subtype_conditions(step.variable.type)
        return None if any(call_may_fail(test, effects) for test in tests) else Reliance()
    if not effects.may_fail(expression):
        return Reliance()
    nodes = list(walk(expression))
    called = {node.operation for node in nodes if isinstance(node, tree.Call)}
    failing = [callee for callee in called if call_may_fail(callee, effects)]
    if any(_fails_unguarded(node, condition, effects) for node in nodes):
        return None
    if not all(_is_known_by_its_body(callee, condition, owner, effects) for callee in failing):
        return None
    contracts = frozenset(operation.span for operation in condition.contracts)
    return Reliance(frozenset(callee.span for callee in failing), contracts)


def call_may_fail(operation: Operation, effects: Effects) -> bool:
    return effects.may_fail(build.call(operation, map(build.ref, operation.parameters)))


def _fails_unguarded(node: Node, condition: Goal, effects: Effects) -> bool:
    if isinstance(node, tree.Check) or _is_unknown_result(node, condition):
        return True
    return any(call_may_fail(test, effects) for test in tested_conditions(node))


def _is_unknown_result(node: Node, condition: Goal) -> bool:
    return isinstance(node, tree.Choose) and node.binder.variables[0] in condition.unknown_results


def _is_known_by_its_body(
    callee: Operation, condition: Goal, owner: Operation, effects: Effects
) -> bool:
    """Whether a call of it in the condition has the values that it has in a run, and no others."""
    involved = effects.reachable(callee) | {callee}
    if callee.kind == "subtype" or any(one.span == owner.span for one in involved):
        return False
    nodes = walk(*(one.body for one in involved))
    return not any(_is_unknown_result(node, condition) for node in nodes)
