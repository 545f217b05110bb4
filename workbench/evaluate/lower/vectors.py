"""Finds the innermost loops that a tier can run as vector loops, with one value in each lane.

A vector loop evaluates its body for values that a plain loop would skip or never get to, and in
no order. So it is sound only for a pure body.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, assert_never

from workbench.evaluate.lower.context import Lowering
from workbench.goals.goal import Assume, Define, Step
from workbench.language import build, tree
from workbench.language.traversal import map_children
from workbench.language.tree import Binder, Expr, Fold, Op, Quantified, Range


class Split(NamedTuple):
    """A search as its `outer` steps, and a quantifier for its last loop with all that follows."""

    outer: list[Step]
    inner: Quantified


def split_off(
    lowering: Lowering, steps: Sequence[Step], fold: Literal[Fold.EXISTS, Fold.SUM], term: Expr
) -> Split | None:
    """Split off the innermost loop, which folds `term`, if the tier takes it as a vector loop."""
    ranges = [(index, step) for index, step in enumerate(steps) if isinstance(step, Range)]
    if not (ranges and lowering.target.has_vectors):
        return None
    last, range = ranges[-1]
    for step in reversed(steps[last + 1 :]):
        match step:
            case Define():
                term = build.let(step.variable, step.value, term)
            case Assume() if fold is Fold.EXISTS:
                term = build.conjunction([step.formula, term])
            case Assume():
                term = build.conditional(step.formula, term, build.number(0))
            case Range():
                raise AssertionError("no loop follows the last one")
            case _:
                assert_never(step)
    inner = build.quantified(fold, Binder((range,)), term)
    fits = lowering.facts.is_pure(inner) and lowering.target.fits_vectors(inner)
    return Split(list(steps[:last]), inner) if fits else None


def vector_loop(lowering: Lowering, node: Quantified) -> Expr:
    """The inner part of a `Split` as a kernel expression. Only its domain needs lowering."""
    (range,) = node.binder.ranges
    over = range.over
    if isinstance(over, tree.Apply) and over.op is Op.INTERVAL:
        over = map_children(over, lowering.value)
    elif over:
        over = lowering.value(over)
    return replace(node, binder=build.over(range.variable, over))
