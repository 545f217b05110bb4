"""Formulas that conditions, advice and explanations have in common."""

from collections.abc import Iterable, Sequence

from workbench.language import build
from workbench.language.chosen import ChosenConstant, Lifting
from workbench.language.effects import Effects
from workbench.language.source import NOWHERE, Span
from workbench.language.tree import Always, Binder, Expr, Fold, Op, Range
from workbench.language.types import BOOL


def always(formula: Expr, effects: Effects) -> Expr:
    """A formula without choices that says `formula` is true under all of its own."""
    return Always(BOOL, formula.span, formula) if effects.chooses(formula) else formula


def sometimes(formula: Expr, effects: Effects) -> Expr:
    """A formula without choices that says `formula` is true under some of its own."""
    if not effects.chooses(formula):
        return formula
    return build.negation(always(build.negation(formula), effects))


def all_hold(clauses: Iterable[Expr], effects: Effects) -> Expr:
    """A formula without choices that says that each clause is true under all of its own."""
    return build.conjunction(always(clause, effects) for clause in clauses)


def exists(ranges: Iterable[Range], formula: Expr | None, span: Span = NOWHERE) -> Expr:
    """`∃ranges. formula`, where there may be no ranges, and no formula means true."""
    binder, body = Binder(tuple(ranges)), formula or build.TRUE
    return build.quantified(Fold.EXISTS, binder, body, span) if binder.ranges else body


def for_some_constants(claim: Expr, chosen: Sequence[ChosenConstant]) -> Expr:
    """The claim that `claim` is true for some values of the chosen constants that it reads."""
    lifting = Lifting(chosen)
    needed = lifting.needed_by([claim])
    if not needed:
        return claim
    go_together = [constant.constraint() for constant in needed]
    ranges = [constant.range() for constant in needed]
    return exists(ranges, build.conjunction([*go_together, lifting.rewrite(claim)]))


def span_of(clauses: Sequence[Expr]) -> Span:
    return Span(clauses[0].span.start, clauses[-1].span.end)


def smaller(new: Sequence[Expr], old: Sequence[Expr]) -> Expr:
    """The formula that says that one measure is lexicographically smaller than another, in the
    parts that both have. The parts must make no choice."""
    less = build.apply(Op.LT, new[0], old[0])
    if len(new) == 1 or len(old) == 1:
        return less
    tied = build.conjunction([build.apply(Op.EQ, new[0], old[0]), smaller(new[1:], old[1:])])
    return build.disjunction([less, tied])
