"""Turns the untyped formula of an `ltl` clause into a typed one."""

from collections.abc import Collection
from typing import Any

from workbench.language import build, tree
from workbench.language.checker import operators, slips
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.diagnostics import Rejection
from workbench.language.effects import Effects
from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.systems import Connective, Quantifier, StateFormula, Temporal
from workbench.language.traversal import walk
from workbench.language.tree import Binder, Expr, Fold, Variable

_OF_STATES = ("¬", "∧", "∨", "⇒", "⇔")  # these connectives don't look ahead


def refuse_choices(expression: Expr, what: str) -> Expr:
    """The expression, which stands for `what`, unless it may choose."""
    if Effects().chooses(expression):
        reason = "it has a `choose`, or a call that chooses or is known by its contract only"
        raise Rejection(expression.span, f"{what} can't make choices, but {reason}")
    return expression


class TemporalChecker:
    """State formulas that only connectives and quantifiers join become one. That keeps automata
    small, and lets `⟦i < N⟧ ⇒ ⟦a[i] = 0⟧` evaluate only what it needs."""

    def __init__(self, expressions: ExpressionChecker, state: Collection[Variable]) -> None:
        self._expressions = expressions
        self._scope = expressions.scope
        self._state = state

    def check(self, node: Syntax) -> Temporal:
        span = self._scope.span(node)
        match node.kind:
            case "state_formula":
                formula = self._expressions.formula(node.parts[0])
                return StateFormula(refuse_choices(formula, "a state formula"))
            case "group":
                return self.check(node.parts[0])
            case "quantifier":
                return self._quantifier(node, span)
        return _connected(node.word, [self.check(part) for part in node.parts], span)

    def _quantifier(self, node: Syntax, span: Span) -> Temporal:
        with self._scope.nested():
            binder = self._expressions.binder(node.parts[0])
            self._require_constant(binder, self._scope.span(node.parts[0]))
            body = self.check(node.parts[1])
        slips.warn_of_weak_witness(self._scope, node)
        slips.warn_of_unused_ranges(self._scope, node, binder.variables)
        fold = Fold(node.word)
        if isinstance(body, StateFormula):
            return StateFormula(build.quantified(fold, binder, body.formula, span))
        return Quantifier(fold, binder, body)

    def _require_constant(self, binder: Binder, span: Span) -> None:
        what = "a binder outside `⟦…⟧`"
        whole = refuse_choices(build.quantified(Fold.EXISTS, binder, build.TRUE, span), what)
        self._expressions.constants.refuse_chosen(whole, what)
        for node in walk(whole):
            if isinstance(node, tree.Ref) and node.variable in self._state:
                message = f"{what} can't read the state variable `{node.variable.name}`"
                raise Rejection(node.span, message)


def _connected(operator: Any, operands: list[Temporal], span: Span) -> Temporal:
    formulas = [operand.formula for operand in operands if isinstance(operand, StateFormula)]
    if operator not in _OF_STATES or len(formulas) < len(operands):
        return Connective(operator, tuple(operands))
    if operator == "¬":
        return StateFormula(operators.unary(operator, formulas[0], span))
    return StateFormula(operators.binary(operator, formulas, span))
