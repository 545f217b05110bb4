"""Whether a choice is possible, which is best shown once and for all.

A choice is constrained to fit only if anything does. That guard is an `∃`, which has to be expanded
in each instance of the choice's axiom, unless it is known to hold always.

Dropping it is sound if some values fit for all values of the free variables within their domains,
and for all meanings of the choice functions. Nothing is assumed of where the choice stands. If that
can't be shown, the guard stays.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pysmt import operators as op

from workbench.language.source import NOWHERE
from workbench.smt import terms
from workbench.smt.encoding import layout
from workbench.smt.problem import Assertion, SmtProblem, for_some
from workbench.smt.rewriting import substitution
from workbench.smt.terms import TRUE, Sort, Term

Refutes = Callable[[SmtProblem], bool]
"""Whether a solver shows, within a small budget, that the assertions can't all hold."""

_MOST_QUERIES = 8  # for one goal


class Possibility:
    """Knows the choices of one problem that are always possible. Without a solver that `refutes`,
    these are just the ones whose filter says what to choose."""

    def __init__(self, problem: SmtProblem, refutes: Refutes | None) -> None:
        self._problem = problem
        self._refutes = refutes
        self._answers: dict[tuple[int, Term, tuple[Term, ...]], bool] = {}
        self._placeholders: dict[tuple[int, Sort], Term] = {}

    def of(self, symbols: Sequence[Term], fit: Term, is_plain: bool) -> Term:
        """Whether some values of the symbols fit. If `is_plain`, none ranges over a subtype."""
        possible = for_some(symbols, fit)
        if terms.is_constant(possible):
            return possible
        if (is_plain and self._names_a_value(symbols, fit)) or self._is_proved(symbols, fit):
            return TRUE
        self._problem.guarded_choices += 1
        return possible

    def _names_a_value(self, symbols: Sequence[Term], fit: Term) -> bool:
        """Whether the formula is, in each of its cases, an equation that gives a symbol's value."""
        kind, operands = fit.node_type(), fit.args()
        if kind == op.OR:
            return any(self._names_a_value(symbols, operand) for operand in operands)
        if kind == op.ITE and terms.free_symbols(operands[0]).isdisjoint(symbols):
            return all(self._names_a_value(symbols, operand) for operand in operands[1:])
        if kind in (op.EQUALS, op.IFF):
            return any(
                symbol in symbols
                and symbol not in terms.free_symbols(value)
                and self._is_in_domain(symbol, value)
                for symbol, value in (operands, operands[::-1])
            )
        return False

    def _is_in_domain(self, symbol: Term, value: Term) -> bool:
        domain = self._problem.domains[symbol]
        if domain.range() is TRUE:
            return True
        return terms.is_constant(value) and layout.is_value(value.constant_value(), domain.type)

    def _is_proved(self, symbols: Sequence[Term], fit: Term) -> bool:
        """Ask the solver, but only once for choices that differ just in their variables' names."""
        if self._refutes is None:
            return False
        problem = self._problem
        possible = for_some(symbols, fit)
        free = terms.in_order(s for s in terms.free_symbols(possible) if s in problem.domains)
        variables = [*symbols, *free]
        renamed = substitution({v: self._placeholder(n, v) for n, v in enumerate(variables)})
        ranges = tuple(renamed(problem.domains[variable].range()) for variable in variables)
        key = (len(symbols), renamed(fit), ranges)
        if key not in self._answers and len(self._answers) < _MOST_QUERIES:
            impossible = Assertion(for_some(free, terms.not_(possible)), "", NOWHERE)
            functions = {s: d for s, d in problem.declarations.items() if s not in problem.domains}
            self._answers[key] = self._refutes(
                replace(
                    problem,
                    inputs=[],
                    declarations=functions,
                    assertions=[impossible],
                    decisions={},
                )
            )
        return self._answers.get(key, False)

    def _placeholder(self, position: int, variable: Term) -> Term:
        sort = terms.sort_of(variable)
        if (position, sort) not in self._placeholders:
            self._placeholders[position, sort] = terms.symbol("placeholder", sort)
        return self._placeholders[position, sort]
