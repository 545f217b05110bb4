"""`∀` and `∃`, which stay quantifiers until the script is printed."""

from collections.abc import Callable, Sequence

from workbench.language import tree
from workbench.language.tree import Fold, Range
from workbench.smt import terms
from workbench.smt.encoding import comparison
from workbench.smt.encoding.symbolic import Symbolic, formula
from workbench.smt.rewriting import substitution
from workbench.smt.terms import TRUE, Term
from workbench.smt.translation.folds import fold, written_out
from workbench.smt.translation.frame import Fatal, Frame, Result
from workbench.smt.translation.logic import guarded, is_value
from workbench.smt.translation.variables import Ranging, ranging


def quantified(frame: Frame, node: tree.Quantified, fatal: Fatal) -> Result:
    if node.fold not in (Fold.FORALL, Fold.EXISTS):
        return fold(frame, node)
    decisive = node.fold is Fold.EXISTS
    unordered = fatal == decisive

    def instance(inner: Frame) -> Result:
        passes = inner.filter(node.binder)
        return guarded(
            decisive, passes, lambda: inner.evaluate(node.body, fatal if unordered else None)
        )

    if frame.trial and frame.shared.has_choice(node):
        return written_out(frame, node.binder.ranges, decisive, instance)
    return quantify(frame, node.binder.ranges, decisive, instance, unordered)


def quantify(
    frame: Frame,
    ranges: Sequence[Range],
    decisive: bool,
    instance: Callable[[Frame], Result],
    unordered: bool,
) -> Result:
    """`∃` if `decisive` is true, else `∀`. If `unordered`, an error counts as that value."""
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
    return Result(formula(truth), _stops_before_errors(frame, found, decisive, body)).after(
        found.ok
    )


def _stops_before_errors(frame: Frame, found: Ranging, decisive: bool, body: Result) -> Term:
    """Whether each value that gives an error comes after one that decides the quantifier."""
    if body.ok is TRUE:
        return TRUE
    other = frame.shared.problem.twin(found.symbol)
    for_other = substitution({found.symbol: other})
    value = Symbolic(found.value.type, found.value.term)
    earlier = comparison.precedes(Symbolic(value.type, for_other(value.term)), value)
    decided = terms.exists(other, terms.and_(earlier, is_value(for_other(body.truth), decisive)))
    return terms.forall(found.symbol, terms.or_(body.ok, decided))
