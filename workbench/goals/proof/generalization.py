"""A condition with new inputs in place of its costly calls, so that a solver needn't expand them.

Only pure calls go, and only those whose arguments read nothing but the variables of the steps. So
each has one value in a state of the condition, wherever it is evaluated. With these values for the
new inputs, that state is one of the general form, in which each step and the claim come out as they
did, and calls with equal arguments are equal. Hence the condition is valid if the general form is.
"""

from dataclasses import replace
from itertools import combinations
from typing import Any

from workbench.goals.goal import Assume, Goal, Step
from workbench.goals.proof.pruning import Cost, work
from workbench.language import build
from workbench.language.effects import Effects
from workbench.language.traversal import bound_variables, free_variables, map_children, walk
from workbench.language.tree import Call, Op, Range, Variable

_HOPELESS = 10**12  # steps of evaluating the condition
_COSTLY = 10**5  # steps of a call
_MOST_CALLS = 20  # each two may get a hypothesis


def general_form(condition: Goal, effects: Effects, cost: Cost) -> Goal | None:
    """The general form, or None if the condition is small enough to evaluate as it is, or has no
    costly calls or too many."""
    if work(condition, cost) < _HOPELESS:
        return None
    inner = {v for node in walk(*condition.expressions()) for v in bound_variables(node)}
    of_steps = {step.variable for step in condition.steps if not isinstance(step, Assume)} - inner
    calls: dict[Variable, Call] = {}

    def generalized(node: Any) -> Any:
        general = map_children(node, generalized)
        if not (isinstance(node, Call) and cost(node) > _COSTLY and effects.is_pure(node)):
            return general
        if not of_steps.issuperset(free_variables(node)):
            return general
        value = Variable(node.operation.name, node.type)
        calls[value] = general
        return build.ref(value, node.span)

    rest = [map_children(step, generalized) for step in condition.steps]
    claim = generalized(condition.claim)
    if not 0 < len(calls) <= _MOST_CALLS:
        return None
    steps = (*map(Range, calls), *rest, *_congruences(calls))
    return replace(condition, name=f"{condition.name}, general form", steps=steps, claim=claim)


def _congruences(calls: dict[Variable, Call]) -> list[Step]:
    """The hypotheses that two calls of one function have one value if their arguments are equal."""
    steps: list[Step] = []
    for (x, one), (y, other) in combinations(calls.items(), 2):
        if (one.operation, one.direct) == (other.operation, other.direct):
            pairs = zip(one.arguments, other.arguments, strict=True)
            same = build.conjunction(build.apply(Op.EQ, *pair) for pair in pairs)
            equal = build.apply(Op.EQ, build.ref(x), build.ref(y))
            steps.append(Assume(build.implication(same, equal)))
    return steps
