"""Asks for a run that fails before it gets to any cut.

The translation writes the operands of a junction in the order of evaluation. So a formula is read
here lazily, from left to right, and must get its value without coming to a cut. No verdict rests on
this: `unsat` then proves nothing, and a model counts only once evaluation confirms it.
"""

from dataclasses import replace

from pysmt import operators as op

from workbench.smt import terms
from workbench.smt.problem import SmtProblem
from workbench.smt.rewriting import subterms
from workbench.smt.terms import FALSE, Term
from workbench.smt.translation.logic import is_value


def avoid_cuts(problem: SmtProblem, past_cut: Term) -> None:
    """Let each assertion be true without reading `past_cut`."""
    reading = _LazyReading(problem, past_cut)
    problem.assertions = [
        replace(assertion, formula=reading.gives(assertion.formula, True))
        for assertion in problem.assertions
    ]


class _LazyReading:
    """Rewrites formulas so that they hold only if reading them never comes to `past_cut`."""

    def __init__(self, problem: SmtProblem, past_cut: Term) -> None:
        self._problem = problem
        self._with_cut = {past_cut}
        for term in subterms([a.formula for a in problem.assertions], problem.inside):
            if not self._with_cut.isdisjoint(problem.inside(term)):
                self._with_cut.add(term)
        self._done = {(past_cut, True): FALSE, (past_cut, False): FALSE}
        self._functions: dict[tuple[Term, bool], Term] = {}

    def gives(self, formula: Term, value: bool) -> Term:
        """Whether the formula comes to this value before it comes to a cut."""
        if formula not in self._with_cut:
            return is_value(formula, value)
        if (formula, value) not in self._done:
            self._done[formula, value] = self._read(formula, value)
        return self._done[formula, value]

    def _read(self, formula: Term, value: bool) -> Term:
        kind, operands = formula.node_type(), formula.args()
        if kind == op.NOT:
            return self.gives(operands[0], not value)
        if kind in (op.AND, op.OR):
            return self._junction(formula, kind == op.OR, value)
        if kind == op.ITE:
            test, then, otherwise = operands
            return terms.or_(
                terms.and_(self.gives(test, True), self.gives(then, value)),
                terms.and_(self.gives(test, False), self.gives(otherwise, value)),
            )
        if terms.is_quantifier(formula):
            quantify = terms.forall if (kind == op.FORALL) == value else terms.exists
            return quantify(terms.bound_by(formula), self.gives(operands[0], value))
        if (function := terms.callee(formula)) in self._problem.definitions:
            return terms.call(self._function(function, value), operands)
        return is_value(formula, value)

    def _junction(self, formula: Term, decisive: bool, value: bool) -> Term:
        if value != decisive:
            return terms.all_(self.gives(operand, value) for operand in formula.args())
        decided = FALSE
        for operand in reversed(formula.args()):
            if decided is not FALSE and operand in self._with_cut:
                decided = terms.and_(self.gives(operand, not value), decided)
            decided = terms.or_(self.gives(operand, value), decided)
        return decided

    def _function(self, function: Term, value: bool) -> Term:
        """A new definition: whether the function's body comes to this value before a cut."""
        if (function, value) not in self._functions:
            old = self._problem.definitions[function]
            name = f"{function.symbol_name()}.{'holds' if value else 'fails'}"
            new = self._functions[function, value] = terms.symbol(name, None, old.parameters)
            self._problem.definitions[new] = replace(old, body=self.gives(old.body, value))
        return self._functions[function, value]
