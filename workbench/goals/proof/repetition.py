"""The parts of a claim that only repeat a hypothesis, or one side of it.

In each state that reaches the claim, every hypothesis has been true under all choices, with no
error. A formula that is alike has the same values there, so it need not be claimed.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any

from workbench.goals.goal import Assume, Goal
from workbench.language import build
from workbench.language.traversal import bound_variables
from workbench.language.tree import Apply, Expr, Op, Pattern, TreePart, Variable

_ONLY_FOR_MESSAGES = ("span", "name", "role")
_Partners = Mapping[Variable, object]  # two bound variables that correspond have the same value


def without_repetition(goal: Goal) -> Expr:
    """The goal's claim, without the conjuncts that it assumes. It is the same node if none is."""
    known, claimed = _assumed(goal), build.junction_operands(goal.claim, "∧")
    new = [part for part in claimed if not any(are_alike(part, other) for other in known)]
    return goal.claim if len(new) == len(claimed) else build.conjunction(new)


def with_equals_replaced(
    goal: Goal, claim: Expr, is_far: Callable[[Expr, Iterable[Expr]], bool]
) -> Expr:
    """The claim with `new = old` for a conjunct `new = far`, where the goal assumes `old = far` and
    that term `is_far` from the other two. It is the same node if there is no such conjunct.

    An invariant like `gcd(a,b) = gcd(m,n)` is then preserved without a word of `m` and `n`. Since
    the hypothesis is true under all choices, both its sides have one value, and the same.
    """
    known = [sides for formula in _assumed(goal) for sides in _sides(formula)]

    def replaced(part: Expr) -> Expr:
        for new, far in _sides(part):
            for old, other in known:
                if are_alike(far, other) and is_far(far, (new, old)):
                    return build.apply(Op.EQ, new, old, span=part.span)
        return part

    claimed = build.junction_operands(claim, "∧")
    parts = list(map(replaced, claimed))
    return claim if parts == claimed else build.conjunction(parts)


def _assumed(goal: Goal) -> list[Expr]:
    formulas = (step.formula for step in goal.steps if isinstance(step, Assume))
    return [part for formula in formulas for part in build.junction_operands(formula, "∧")]


def _sides(formula: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Those of an equation, both ways round."""
    if isinstance(formula, Apply) and formula.op is Op.EQ:
        left, right = formula.operands
        yield from ((left, right), (right, left))


def are_alike(first: Expr, second: Expr) -> bool:
    """Whether they differ only in their places and in which variables they bind."""
    return _alike(first, second, {}, {})


def _alike(first: Any, second: Any, left: _Partners, right: _Partners) -> bool:
    if type(first) is not type(second):
        return False
    if isinstance(first, Variable):
        is_same = left.get(first, first) is right.get(second, second)
        return is_same and bool(first.type == second.type)
    if isinstance(first, tuple):
        pairs = zip(first, second, strict=False)
        return len(first) == len(second) and all(_alike(a, b, left, right) for a, b in pairs)
    if not isinstance(first, TreePart | Pattern):
        return bool(first == second)
    if isinstance(first, Expr):
        for one, other in zip(bound_variables(first), bound_variables(second), strict=False):
            both = object()
            left, right = {**left, one: both}, {**right, other: both}
    part: Any = first
    names = (field.name for field in fields(part) if field.name not in _ONLY_FOR_MESSAGES)
    return all(_alike(getattr(first, name), getattr(second, name), left, right) for name in names)
