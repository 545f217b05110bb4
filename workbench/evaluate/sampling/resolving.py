"""Makes the choices of a prepared tree random, so that it has one run and not all.

That run is one of the real ones, so if it fails then the goal does. What sums up all choices is
left as it is: `Always`, and so each assumption and precondition, and `check`.

A costly quantifier is also tried on just one random instance, but only where an instance that
decides it makes the goal fail. The real evaluation would then stop at that instance or an earlier
one, with the same truth value or with an error. An instance that decides nothing only hides a
failure.
"""

from dataclasses import replace
from typing import Any

from workbench.evaluate.facts import Facts
from workbench.language import build, tree
from workbench.language.traversal import map_children
from workbench.language.tree import Expr, FaultKind, Fold, Op, Operation

_COSTLY = 100_000  # as `Facts` estimates it
# The code behind any other check relies on it, so that must never pass by luck.
_CLAIMS = (FaultKind.POSTCONDITION, FaultKind.ASSERTION, FaultKind.FALSE_THEOREM)

_Failing = bool | None
"""The truth value of a formula that brings the goal nearer to failing, if there is just one."""


class Resolver:
    """Copies each function that it changes, since clauses still call the original."""

    def __init__(self) -> None:
        self._facts = Facts()
        self._copies: dict[tuple[Operation, _Failing], Operation] = {}

    def resolved(self, node: Any, failing: _Failing = None) -> Any:
        facts = self._facts
        if not facts.chooses(node) and facts.cost(node) <= _COSTLY:
            return node
        match node:
            case tree.Always() | tree.Check():
                return node
            case tree.Choose(taking="all") | tree.Pick(taking="all"):
                return replace(map_children(node, self.resolved), taking="random")
            case tree.Call():
                function = self._copy(node.operation, failing)
                return replace(map_children(node, self.resolved), operation=function)
            case tree.Assert():
                condition = node.condition
                if node.fault.kind in _CLAIMS:
                    condition = self.resolved(condition, failing=False)
                return replace(node, condition=condition, body=self.resolved(node.body, failing))
        return (
            map_children(node, self.resolved) if failing is None else self._formula(node, failing)
        )

    def _formula(self, node: Expr, failing: bool) -> Expr:
        match node:
            case tree.Apply(op=Op.NOT):
                return replace(node, operands=(self.resolved(node.operands[0], not failing),))
            case tree.Junction():
                # An operand that doesn't settle the junction may be followed by one that saves the
                # goal. It must not fail, then, at an instance that is never really reached.
                settles = failing is (node.connective == "∨")
                operands = [
                    self.resolved(
                        one, failing if settles or not self._facts.may_fail(one) else None
                    )
                    for one in node.operands[:-1]
                ]
                last = self.resolved(node.operands[-1], failing)
                return replace(node, operands=(*operands, last))
            case tree.Let():
                body = self.resolved(node.body, failing)
                return replace(node, value=self.resolved(node.value), body=body)
            case tree.If():
                then, otherwise = (self.resolved(n, failing) for n in (node.then, node.otherwise))
                return tree.If(node.type, node.span, self.resolved(node.condition), then, otherwise)
            case tree.Quantified() if self._is_worth_sampling(node, failing):
                binder, body = map_children(node.binder, self.resolved), node.body
                neutral = build.FALSE if failing else build.TRUE
                instance = self.resolved(body, failing)
                return tree.Choose(node.type, node.span, binder, instance, neutral, "random")
        return map_children(node, self.resolved)

    def _is_worth_sampling(self, node: tree.Quantified, failing: bool) -> bool:
        is_decided_by_one = node.fold is (Fold.EXISTS if failing else Fold.FORALL)
        return is_decided_by_one and self._facts.cost(node) > _COSTLY

    def _copy(self, function: Operation, failing: _Failing) -> Operation:
        if (function, failing) not in self._copies:
            copy = self._copies[function, failing] = replace(function)
            copy.body = self.resolved(function.body, failing)
        return self._copies[function, failing]
