"""Lowers quantifiers, sums, products, extremes and set builders that make no choice."""

from collections.abc import Sequence
from typing import assert_never

from workbench.evaluate import kernel
from workbench.evaluate.lower import vectors
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.emitter import Action
from workbench.evaluate.lower.searches import is_order_visible, planned, search
from workbench.evaluate.prepare import faults
from workbench.evaluate.prepare.formulas import negated, nested_quantifiers
from workbench.goals.goal import Assume, Define, Step, binder_steps
from workbench.language import build
from workbench.language.build import FALSE, TRUE, apply, ref, retype
from workbench.language.tree import Expr, Fold, Op, Quantified, Range, Variable
from workbench.language.types import BOOL


def fold(lowering: Lowering, node: Quantified) -> Expr:
    match node.fold:
        case Fold.FORALL | Fold.EXISTS if len(node.binder.ranges) > 1:
            return lowering.value(nested_quantifiers(node, lowering.facts))
        case Fold.FORALL:
            return build.negation(_has_witness(lowering, node, negated(node.body)))
        case Fold.EXISTS:
            return _has_witness(lowering, node, node.body)
        case Fold.SUM:
            return _accumulated(lowering, node, Op.ADD, neutral=0)
        case Fold.PRODUCT:
            return _accumulated(lowering, node, Op.MUL, neutral=1)
        case Fold.MIN:
            return _extreme(lowering, node, Op.LT)
        case Fold.MAX:
            return _extreme(lowering, node, Op.GT)
        case Fold.SET:
            return _set(lowering, node)
    assert_never(node.fold)


def _search(lowering: Lowering, steps: Sequence[Step], found: Action) -> None:
    search(lowering, steps, found, is_order_visible(lowering, steps))


def _has_witness(lowering: Lowering, node: Quantified, formula: Expr) -> Expr:
    """The binder has one variable, so there is at most one loop, and one `Break` leaves it."""
    code = lowering.code
    steps = planned(lowering, [*binder_steps(node.binder), Assume(formula)], may_vectorize=True)
    found = code.temporary(BOOL, FALSE)
    split = vectors.split_off(lowering, steps, Fold.EXISTS, TRUE)

    def witness() -> None:
        code.assign(found, vectors.vector_loop(lowering, split.inner) if split else TRUE)
        if not split and any(isinstance(step, Range) for step in steps):
            code.emit(kernel.Break())

    _search(lowering, split.outer if split else steps, witness)
    return ref(found)


def _term_steps(lowering: Lowering, node: Quantified) -> tuple[list[Step], Expr]:
    """Steps that go through the binder and name the body's value, and that name."""
    term = Variable("term", node.body.type)
    steps: list[Step] = [*binder_steps(node.binder), Define(term, node.body)]
    return planned(lowering, steps, may_vectorize=node.fold is Fold.SUM), ref(term)


def _accumulated(lowering: Lowering, node: Quantified, op: Op, neutral: int) -> Expr:
    """The type of a sum or product also holds each partial one, so no step needs a check."""
    steps, term = _term_steps(lowering, node)
    result = lowering.code.temporary(node.type, build.number(neutral))
    split = vectors.split_off(lowering, steps, Fold.SUM, term) if op is Op.ADD else None

    def accumulate() -> None:
        part = vectors.vector_loop(lowering, split.inner) if split else term
        lowering.code.assign(result, retype(apply(op, ref(result), part), node.type))

    _search(lowering, split.outer if split else steps, accumulate)
    return ref(result)


def _extreme(lowering: Lowering, node: Quantified, better: Op) -> Expr:
    code = lowering.code
    steps, term = _term_steps(lowering, node)
    best, found = code.temporary(node.type), code.temporary(BOOL, FALSE)
    code.emit(kernel.Havoc(best))

    def compare() -> None:
        is_first = build.negation(ref(found))
        with code.when(build.disjunction([is_first, apply(better, term, ref(best))])):
            code.assign(best, term)
            code.assign(found, TRUE)

    _search(lowering, steps, compare)
    with code.when(build.negation(ref(found))):
        code.emit(kernel.Abort(faults.no_extreme(node.span, node.fold.value)))
    return ref(best)


def _set(lowering: Lowering, node: Quantified) -> Expr:
    code = lowering.code
    steps, term = _term_steps(lowering, node)
    result = code.temporary(node.type)
    code.emit(kernel.BeginSet(result))
    _search(lowering, steps, lambda: code.emit(kernel.AddToSet(result, term)))
    code.emit(kernel.EndSet(result))
    return ref(result)
