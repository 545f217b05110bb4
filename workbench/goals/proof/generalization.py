"""A condition with new inputs in place of its costly calls, so that a solver needn't expand them.
The sizes of large sets may go too, since solvers are slow to count.

Only pure terms go, and only those that read nothing but the variables of the steps. So each has one
value in a state of the condition, wherever it is evaluated. With these values for the new inputs,
that state is one of the general form, in which each step and the claim come out as they did, and in
which the added hypotheses are true. Hence the condition is valid if the general form is.
"""

from dataclasses import replace
from itertools import combinations, permutations
from typing import Any

from workbench.goals.goal import Assume, Goal, Step
from workbench.goals.proof.pruning import Cost, is_hopeless
from workbench.goals.proof.repetition import are_alike
from workbench.language import build
from workbench.language.build import apply, number, ref
from workbench.language.effects import Effects
from workbench.language.intervals import largest_size
from workbench.language.source import NOWHERE
from workbench.language.traversal import bound_variables, free_variables, map_children, walk
from workbench.language.tree import Apply, Call, Expr, Literal, Op, Range, Variable
from workbench.language.types import HUGE, compatible, same_keys

_COSTLY = 10**5  # steps of a call
_LARGE = 24  # elements that a set may have
_MOST_TERMS = 20  # each two may get a hypothesis


def general_form(
    condition: Goal, effects: Effects, cost: Cost, without_sizes: bool = False
) -> Goal | None:
    """The general form, or None if the condition is small enough to evaluate as it is, or has no
    costly calls or too many. The one `without_sizes` exists only if there are large sizes."""
    if not is_hopeless(condition, cost):
        return None
    inner = {v for node in walk(*condition.expressions()) for v in bound_variables(node)}
    of_steps = {step.variable for step in condition.steps if not isinstance(step, Assume)} - inner
    calls: dict[Variable, Call] = {}
    sizes: dict[Variable, Expr] = {}  # each with its set

    def is_fixed(node: Expr) -> bool:
        return effects.is_pure(node) and of_steps.issuperset(free_variables(node))

    def generalized(node: Any) -> Any:
        general = map_children(node, generalized)
        if isinstance(node, Call) and cost(node) > _COSTLY and is_fixed(node):
            value = Variable(node.operation.name, node.type)
            calls[value] = general
        elif without_sizes and _is_large_size(node) and is_fixed(node):
            (collection,) = general.operands
            alike = (size for size, known in sizes.items() if are_alike(known, collection))
            value = next(alike, Variable("size", node.type))
            sizes[value] = collection
        else:
            return general
        return ref(value, node.span)

    rest = [map_children(step, generalized) for step in condition.steps]
    claim = generalized(condition.claim)
    if not (sizes if without_sizes else calls) or len(calls) + len(sizes) > _MOST_TERMS:
        return None
    steps = (*map(Range, (*calls, *sizes)), *rest, *_congruences(calls), *_laws_of_size(sizes))
    name = f"{condition.name}, general form{' without sizes' if without_sizes else ''}"
    return replace(condition, name=name, steps=steps, claim=claim)


def _is_large_size(node: object) -> bool:
    """It must not be too large to count, or its type wouldn't hold all its values."""
    return (
        isinstance(node, Apply)
        and node.op is Op.SIZE
        and _LARGE < largest_size(node.operands[0]) < HUGE
    )


def _laws_of_size(sizes: dict[Variable, Expr]) -> list[Step]:
    """The hypotheses that only the empty set has size 0, that a subset is no larger than its
    superset, and that it is as large only if they are equal."""
    laws: list[Expr] = []
    for size, collection in sizes.items():
        is_empty = apply(Op.EQ, collection, Literal(collection.type, NOWHERE, frozenset()))
        laws.append(apply(Op.IFF, is_empty, apply(Op.EQ, ref(size), number(0))))
    for (x, part), (y, whole) in permutations(sizes.items(), 2):
        if compatible(part.type, whole.type) and same_keys(part.type, whole.type):
            equal, less = apply(Op.EQ, ref(x), ref(y)), apply(Op.LT, ref(x), ref(y))
            in_order = build.conditional(apply(Op.EQ, part, whole), equal, less)
            laws.append(build.implication(apply(Op.SUBSET, part, whole), in_order))
    return [*map(Assume, laws)]


def _congruences(calls: dict[Variable, Call]) -> list[Step]:
    """The hypotheses that two calls of one function have one value if their arguments are equal."""
    steps: list[Step] = []
    for (x, one), (y, other) in combinations(calls.items(), 2):
        if (one.operation, one.direct) == (other.operation, other.direct):
            pairs = zip(one.arguments, other.arguments, strict=True)
            same = build.conjunction(apply(Op.EQ, *pair) for pair in pairs)
            equal = apply(Op.EQ, ref(x), ref(y))
            steps.append(Assume(build.implication(same, equal)))
    return steps
