"""What a proof may assume of a clause that holds, when it knows some calls only by their contracts.

Such a clause makes two kinds of choice. It is true under all of its real ones. But a call that is
abstracted to "any result that the contract allows" is an approximation: the clause is true for the
result that the call really gives, and need not be for the others.
"""

from collections.abc import Container
from dataclasses import replace
from typing import assert_never

from workbench.goals.formulas import always, sometimes
from workbench.language import tree
from workbench.language.effects import Effects
from workbench.language.traversal import Node, children
from workbench.language.tree import Expr, Op, Operation, Variable


class Hypotheses:
    """Weakens abstract clauses to formulas that may be assumed.

    `approximations` are the variables that stand for an unknown result of a call, and the functions
    whose bodies have such variables.
    """

    def __init__(self, effects: Effects, approximations: Container[Variable | Operation]) -> None:
        self._effects = effects
        self._approximations = approximations

    def of(self, clause: Expr) -> Expr:
        """For an abstract clause, a formula that holds wherever the real clause does."""
        return self._implied(clause, True) if self._is_approximate(clause) else clause

    def _implied(self, formula: Expr, truth: bool) -> Expr:
        """A formula without choices that has the value `truth` wherever the real formula has that
        value under all its choices."""
        if self._is_approximate(formula):
            formula = self._with_implied_parts(formula, truth)
        # If choices of both kinds are left, all count as approximations. That only assumes less.
        if self._is_approximate(formula):
            resolve = sometimes if truth else always
        else:
            resolve = always if truth else sometimes
        return resolve(formula, self._effects)

    def _is_approximate(self, node: Node) -> bool:
        """Whether one of the choices that it still makes is an approximation."""
        if isinstance(node, tree.Always):  # it is part of a hypothesis, and makes no choice
            return False
        if isinstance(node, tree.Choose) and node.binder.variables[0] in self._approximations:
            return True
        if isinstance(node, tree.Call) and node.operation in self._approximations:
            return True
        return any(map(self._is_approximate, children(node)))

    def _with_implied_parts(self, formula: Expr, truth: bool) -> Expr:
        """The formula with `_implied` applied to each part that has a single polarity, which rules
        out filters, tests and the sides of `⇔`. This is sound because each evaluation of a part
        makes its choices afresh, whatever the rest of the formula chooses."""

        def same(part: Expr) -> Expr:
            return self._implied(part, truth)

        def opposite(part: Expr) -> Expr:
            return self._implied(part, not truth)

        match formula:
            case tree.Apply(op=Op.NOT):
                return replace(formula, operands=(opposite(formula.operands[0]),))
            case tree.Junction(connective="⇒"):
                premise, conclusion = formula.operands
                return replace(formula, operands=(opposite(premise), same(conclusion)))
            case tree.Junction():
                return replace(formula, operands=tuple(map(same, formula.operands)))
            case tree.Quantified() | tree.Let():
                return replace(formula, body=same(formula.body))
            case tree.If():
                return replace(formula, then=same(formula.then), otherwise=same(formula.otherwise))
            case tree.Match():
                cases = (replace(case, body=same(case.body)) for case in formula.cases)
                return replace(formula, cases=tuple(cases))
            case (
                tree.Literal() | tree.Ref() | tree.Apply() | tree.Field() | tree.WithField()
                | tree.Construct() | tree.Cast() | tree.Call() | tree.Choose() | tree.Always()
                | tree.Assert() | tree.Fail() | tree.Print() | tree.Check() | tree.Run()
            ):  # fmt: skip
                return formula
        assert_never(formula)
