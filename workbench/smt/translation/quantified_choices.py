"""Choices as quantifiers: each is bound where it stands, with no function and no axiom.

A formula with choices has no one value, so it is translated to three formulas without choices:
whether some choices make it true, make it false, or stop it with an error. For an atom, each is an
`∃` over the choices in it, in the operations that it calls and in its `let`s, so that a value which
is chosen once and read twice is one variable. For connectives and quantifiers, the three follow
from those of their parts.

What makes this sound:

- Each evaluation chooses afresh. So the operands of a connective and the instances of a quantifier
  choose independently, and any outcome of one goes with any outcome of another.
- An error that evaluation can reach makes the goal fail, under any number of negations. So a
  formula's values matter only where no choices give an error. That doesn't hold inside `check`,
  whose choices go into a `Scenario` and not into a scope.
- A choice that stands under a binder of another kind, as in the filter of another choice, has no
  scope and stays a function. The solver fixes those functions, and the three formulas then speak
  of the remaining choices. Each failing run is still found, for the functions that agree with it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeGuard

from workbench.language import tree
from workbench.language.tree import Expr, Fold, Op, Range
from workbench.language.types import BOOL
from workbench.smt import terms
from workbench.smt.encoding.symbolic import formula
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.logic import deciding_value, is_value, operand_fatal, opposite
from workbench.smt.translation.partial import Fatal, Partial, certainly
from workbench.smt.translation.quantifiers import gets_through
from workbench.smt.translation.scope import ChoiceScope
from workbench.smt.translation.variables import ranging


class _Outcomes(NamedTuple):
    """What some choices make of a formula. At least one of the three always holds.

    `error` is exact. Where it holds, the other two may be anything.
    """

    true: Term
    false: Term
    error: Term

    def may_be(self, value: bool) -> Term:
        return self.true if value else self.false

    def negated(self) -> "_Outcomes":
        return _Outcomes(self.false, self.true, self.error)

    def merged(self, fatal: Fatal) -> "_Outcomes":
        """With the `fatal` value, if there is one, in place of an error."""
        if fatal is None or self.error is FALSE:
            return self
        harmless = terms.and_(terms.not_(self.error), self.may_be(not fatal))
        return _outcomes(fatal, terms.or_(self.error, self.may_be(fatal)), harmless, FALSE)


def _outcomes(value: bool, has_value: Term, has_other: Term, error: Term) -> _Outcomes:
    found = _Outcomes(has_value, has_other, error)
    return found if value else found.negated()


def _only(result: Partial) -> _Outcomes:
    """The outcome of a formula whose choices are all made."""
    return _Outcomes(result.truth, terms.not_(result.truth), terms.not_(result.ok))


def applies(frame: CallFrame, node: Expr, fatal: Fatal) -> bool:
    """Whether a formula binds its own choices. Any other expression leaves them to the scope."""
    if frame.scope is None:
        return False
    is_taken_apart = _is_quantifier(node) or (isinstance(node, tree.Junction) and fatal is not None)
    return is_taken_apart and frame.shared.has_choice(node)


def translate(frame: CallFrame, node: Expr, fatal: Fatal) -> Partial:
    """The formula takes the `fatal` value if it can. Where neither value is fatal, as under `⇔`, in
    a condition or in a term, its value is itself a choice among those that it can take."""
    assert frame.scope
    found = _of(frame, node, fatal)
    if fatal is not None:
        return certainly(is_value(found.may_be(fatal), fatal))
    value = frame.shared.problem.new_variable("truth", node.span, BOOL)
    can_be_taken = terms.or_(found.error, terms.ite(value, found.true, found.false))
    frame.scope.add([value], can_be_taken, node.span)
    return Partial(formula(value), terms.not_(found.error))


def _is_quantifier(node: Expr) -> TypeGuard[tree.Quantified]:
    return isinstance(node, tree.Quantified) and node.fold in (Fold.FORALL, Fold.EXISTS)


def _of(frame: CallFrame, node: Expr, fatal: Fatal) -> _Outcomes:
    """The outcomes of any formula. If a value is `fatal`, they have it in place of errors."""
    if not frame.shared.has_choice(node):
        return _only(frame.evaluate(node, fatal))
    if isinstance(node, tree.Apply) and node.op is Op.NOT:
        return _of(frame, node.operands[0], opposite(fatal)).negated()
    if isinstance(node, tree.Junction):
        return _until(deciding_value(node), _operands(frame, node, fatal)).merged(fatal)
    if _is_quantifier(node):
        return _quantifier(frame, node, node.binder.ranges, fatal).merged(fatal)
    return _in_new_scope(frame, lambda inner: _only(inner.evaluate(node, fatal)))


def _in_new_scope(frame: CallFrame, outcomes: Callable[[CallFrame], _Outcomes]) -> _Outcomes:
    scope = ChoiceScope()
    return _Outcomes(*map(scope.for_some_choices, outcomes(replace(frame, scope=scope))))


def _operands(frame: CallFrame, node: tree.Junction, fatal: Fatal) -> Iterator[_Outcomes]:
    for position, operand in enumerate(node.operands):
        own = operand_fatal(node, position, fatal)
        if node.connective == "⇒" and position == 0:
            yield _of(frame, operand, opposite(own)).negated()
        else:
            yield _of(frame, operand, own)


def _until(decisive: bool, operands: Iterable[_Outcomes]) -> _Outcomes:
    """A lazy disjunction if `decisive` is true, and else a lazy conjunction.

    An operand's error counts if each earlier operand may have the value that doesn't decide.
    """
    reached = []
    for operand in operands:
        reached.append(operand)
        if operand.may_be(not decisive) is FALSE or operand.error is TRUE:
            break
    error = FALSE
    for operand in reversed(reached):
        error = terms.or_(operand.error, terms.and_(operand.may_be(not decisive), error))
    decided = terms.any_(operand.may_be(decisive) for operand in reached)
    undecided = terms.all_(operand.may_be(not decisive) for operand in reached)
    return _outcomes(decisive, decided, undecided, error)


def _guarded(decisive: bool, guard: _Outcomes, body: Callable[[], _Outcomes]) -> _Outcomes:
    """`guard ∧ body` as under `∃`, if `decisive` is true, and else `guard ⇒ body` as under `∀`."""

    def operands() -> Iterator[_Outcomes]:
        yield guard if decisive else guard.negated()
        yield body()

    return _until(not decisive, operands())


def _quantifier(
    frame: CallFrame, node: tree.Quantified, ranges: Sequence[Range], fatal: Fatal
) -> _Outcomes:
    """The quantifier over the last `ranges` of its binder, whose other variables are bound."""
    decisive = node.fold is Fold.EXISTS
    unordered = fatal == decisive  # then it doesn't matter whether an error comes first
    own = fatal if unordered else None
    if not ranges:
        filter = node.binder.filter
        passes = _of(frame, filter, None) if filter else _only(certainly(TRUE))
        return _guarded(decisive, passes, lambda: _of(frame, node.body, own))

    def over_first_range(outer: CallFrame) -> _Outcomes:
        found = ranging(outer, ranges[0])
        inner = outer.under(found.symbol)
        body = _guarded(
            decisive, _only(found.guard), lambda: _quantifier(inner, node, ranges[1:], fatal)
        ).merged(own)
        goes_on = body.may_be(not decisive)
        # The run that meets the most errors is the one that goes on wherever it can.
        longest = Partial(formula(is_value(goes_on, not decisive)), terms.not_(body.error))
        ok = gets_through(outer, ranges[0], found, decisive, longest, unordered)
        decided = terms.exists(found.symbol, body.may_be(decisive))
        return _outcomes(decisive, decided, terms.forall(found.symbol, goes_on), terms.not_(ok))

    return _in_new_scope(frame, over_first_range)  # for the choices in the set that it goes through
