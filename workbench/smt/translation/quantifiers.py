"""`∀` and `∃`, which stay quantifiers until the script is printed."""

from collections.abc import Callable, Sequence
from typing import assert_never

from workbench.language import tree
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Fold, Range
from workbench.language.types import Type
from workbench.smt import terms
from workbench.smt.encoding import comparison, layout, sets
from workbench.smt.encoding.symbolic import Symbolic, formula
from workbench.smt.rewriting import substitution
from workbench.smt.terms import TRUE, Term
from workbench.smt.translation import folds
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.logic import guarded, is_value
from workbench.smt.translation.partial import Fatal, Partial
from workbench.smt.translation.variables import Ranging, ranging


def quantified(frame: CallFrame, node: tree.Quantified, fatal: Fatal) -> Partial:
    match node.fold:
        case Fold.FORALL:
            return _formula(frame, node, False, fatal)
        case Fold.EXISTS:
            return _formula(frame, node, True, fatal)
        case Fold.SUM:
            return folds.fold(frame, node, folds.total)
        case Fold.PRODUCT:
            return folds.fold(frame, node, folds.product)
        case Fold.MIN:
            return folds.fold(frame, node, folds.least)
        case Fold.MAX:
            return folds.fold(frame, node, folds.greatest)
        case Fold.SET:
            element = layout.plain(node.body.type)
            return folds.fold(frame, node, lambda found: Partial(sets.listed(found, element)))
    assert_never(node.fold)


def _formula(frame: CallFrame, node: tree.Quantified, decisive: bool, fatal: Fatal) -> Partial:
    """An `∃` if `decisive` is true, and else a `∀`.

    If the value that decides it is fatal, it doesn't matter whether an error comes before that.
    """
    unordered = fatal == decisive

    def instance(inner: CallFrame) -> Partial:
        passes = inner.filter(node.binder)
        return guarded(
            decisive, passes, lambda: inner.evaluate(node.body, fatal if unordered else None)
        )

    if frame.scenario and frame.shared.has_choice(node):
        # A scenario has one variable for each choice, and each instance must choose afresh.
        for range in node.binder.ranges:
            if not unordered and range.over is None and _parts_may_fail(frame, range.variable.type):
                _mark_inexact(frame, range.variable.type)
        return folds.written_out(frame, node.binder.ranges, decisive, instance)
    return quantify(frame, node.binder.ranges, decisive, instance, unordered)


def quantify(
    frame: CallFrame,
    ranges: Sequence[Range],
    decisive: bool,
    instance: Callable[[CallFrame], Partial],
    unordered: bool,
) -> Partial:
    """An `∃` if `decisive` is true, and else a `∀`, with one bound variable for each range.

    If it is `unordered`, an error counts as the `decisive` value, which must then be fatal.
    """
    if not ranges:
        return instance(frame)
    found = ranging(frame, ranges[0])
    inner = frame.under(found.symbol)
    body = guarded(
        decisive, found.guard, lambda: quantify(inner, ranges[1:], decisive, instance, unordered)
    )
    if unordered:
        body = body.merged(decisive)
    truth = (terms.exists if decisive else terms.forall)(found.symbol, body.truth)
    return Partial(formula(truth), gets_through(frame, ranges[0], found, decisive, body, unordered))


def gets_through(
    frame: CallFrame, range: Range, found: Ranging, decisive: bool, body: Partial, unordered: bool
) -> Term:
    """Whether a quantifier over one range, with this body, ends without an error."""
    listed = TRUE if unordered else _parts_can_be_listed(frame, range, found)
    return terms.and_(found.ok, listed, _stops_before_errors(frame, found, decisive, body))


def _parts_can_be_listed(frame: CallFrame, range: Range, found: Ranging) -> Term:
    """Whether the subtypes inside the variable's type can be listed without an error.

    The language leaves open whether evaluation lists a subtype in full before it makes sets or
    tuples of its values. So any such error counts, which can't make a goal valid.
    """
    type = range.variable.type
    if found.guard.ok is TRUE or not subtype_conditions(type.unconditional()):
        return TRUE
    _mark_inexact(frame, type)
    return terms.forall(found.symbol, found.guard.ok)


def _parts_may_fail(frame: CallFrame, type: Type) -> bool:
    """Whether the condition of a subtype inside this type may stop with an error."""
    conditions = subtype_conditions(type.unconditional())
    return any(frame.shared.effects.may_fail(condition.body) for condition in conditions)


def _mark_inexact(frame: CallFrame, type: Type) -> None:
    """Mark the problem as inexact, because it may have an error that evaluation doesn't reach."""
    frame.shared.problem.inexact = (
        f"a condition inside {type} stops with an error for some value, and only the order of "
        "enumeration keeps evaluation from it"
    )


def _stops_before_errors(frame: CallFrame, found: Ranging, decisive: bool, body: Partial) -> Term:
    """Whether each value that gives an error comes after one that decides the quantifier."""
    if body.ok is TRUE:
        return TRUE
    other = frame.shared.problem.twin(found.symbol)
    for_other = substitution({found.symbol: other})
    value = Symbolic(found.value.type, found.value.term)
    earlier = comparison.precedes(Symbolic(value.type, for_other(value.term)), value)
    decided = terms.exists(other, terms.and_(earlier, is_value(for_other(body.truth), decisive)))
    return terms.forall(found.symbol, terms.or_(body.ok, decided))
