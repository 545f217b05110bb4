"""Negation normal form down to the quantifiers, and Skolem functions in place of `∃`.

Skolemizing keeps an assertion satisfiable or not, provided that the `∃` has only positive polarity,
that its function takes every bound variable which is free in it, and that a range axiom keeps the
function's values in the domain. A quantifier in a definition, under `⇔`, in a condition or inside
a term has both polarities, and is left to be expanded or kept. The heuristic only chooses between
Skolemizing and expanding, which are both sound.
"""

from dataclasses import replace

from pysmt import operators as op

from workbench.smt import terms
from workbench.smt.options import Options
from workbench.smt.problem import Assertion, SmtProblem, Uninterpreted, for_all, for_some
from workbench.smt.rewriting import arguments, inherit, substitute, subterms
from workbench.smt.script import QuantifierDecision
from workbench.smt.terms import TRUE, Term

_SIGNIFICANTLY = 2  # times as many axioms as terms
_LARGEST_EXPANSION = 2**20  # instances in all; the heuristic never makes more


class Skolemizer:
    """Adds assertions to a problem in Skolemized form, and records what became of each `∃`."""

    def __init__(self, problem: SmtProblem, options: Options) -> None:
        self._problem = problem
        self._options = options
        self._choices = {f for choice in problem.choices for f in choice.functions}
        self._done: dict[tuple[Term, bool], Term] = {}
        self._quantified: dict[Term, bool] = {}

    def add(self, assertion: Assertion) -> Term:
        """Assert it, after the range axioms that it needs, and give its new formula."""
        formula = self._normal(assertion.formula, True)
        self._problem.assertions.append(replace(assertion, formula=formula))
        return formula

    def _has_quantifier(self, term: Term) -> bool:
        if term not in self._quantified:
            terms.store().budget.tick()
            inside = [self._has_quantifier(argument) for argument in term.args()]
            self._quantified[term] = terms.is_quantifier(term) or any(inside)
        return self._quantified[term]

    def _normal(self, term: Term, positive: bool) -> Term:
        """The normal form of the formula, or of its negation if not `positive`."""
        if (term, positive) not in self._done:
            self._done[term, positive] = inherit(self._push(term, positive), term)
        return self._done[term, positive]

    def _push(self, term: Term, positive: bool) -> Term:
        kind = term.node_type() if self._has_quantifier(term) else None
        if kind == op.NOT:
            return self._normal(term.arg(0), not positive)
        if kind in (op.AND, op.OR):
            join = terms.all_ if (kind == op.AND) == positive else terms.any_
            return join([self._normal(operand, positive) for operand in term.args()])
        if kind == op.ITE:
            return terms.ite(term.arg(0), *(self._normal(t, positive) for t in term.args()[1:]))
        if kind in (op.FORALL, op.EXISTS):
            if (kind == op.FORALL) == positive:
                return terms.forall(terms.bound_by(term), self._normal(term.arg(0), positive))
            return self._existential(term, positive)
        return term if positive else terms.not_(term)

    def _existential(self, term: Term, positive: bool) -> Term:
        """Skolemize this `∃` together with those directly inside it, or leave them all."""
        variables, body = [], term
        while body.node_type() == term.node_type():
            variables.append(terms.bound_by(body))
            body = body.arg(0)
        around = self._problem.variables_in(term)
        if not self._skolemizes(variables, around, body):
            return for_some(variables, self._normal(body, positive))
        witnesses = {variable: self._witness(variable, around) for variable in variables}
        return self._normal(substitute(body, witnesses), positive)

    def _skolemizes(self, variables: list[Term], around: list[Term], body: Term) -> bool:
        """Whether to Skolemize these variables, with the bound ones `around` as arguments."""
        options = self._options
        if options.quantifiers != "skolemize":
            frees_choice = options.eliminate_choices and not around and self._chooses(body)
            if frees_choice:
                self._record(variables, True, 1, "so that a choice can be eliminated")
            return frees_choice
        axioms, expansion = map(self._problem.combinations, (around, variables))
        skolemizes, note = True, ""
        if axioms > _SIGNIFICANTLY * expansion:
            if not options.skolem_heuristic:
                note = "the heuristic is off"
            elif axioms * expansion > _LARGEST_EXPANSION:
                note = "too large to expand"
            else:
                skolemizes = False
        self._record(variables, skolemizes, axioms, note)
        return skolemizes

    def _chooses(self, body: Term) -> bool:
        inside = subterms([body], arguments) if self._choices else ()
        return any(term.args() and terms.callee(term) in self._choices for term in inside)

    def _record(self, variables: list[Term], skolemized: bool, axioms: int, note: str) -> None:
        domains = [self._problem.domains[variable] for variable in variables]
        decision = QuantifierDecision(
            domains[0].span,
            "∃ " + ", ".join(domain.name for domain in domains),
            "Skolemized" if skolemized else "expanded",
            self._problem.combinations(variables),
            axioms,
            note,
        )
        self._problem.decisions.update({(variable, "∃"): decision for variable in variables})

    def _witness(self, variable: Term, around: list[Term]) -> Term:
        """A new Skolem function applied to `around`. Its range axiom is asserted."""
        problem, domain = self._problem, self._problem.domains[variable]
        function = terms.symbol(f"skolem.{domain.name}", terms.sort_of(variable), around)
        what = "function" if around else "constant"
        problem.declarations[function] = Uninterpreted(
            f"Skolem {what} for {domain.name}", domain.span
        )
        problem.skolem_functions += 1
        witness = terms.call(function, around)
        if (axiom := for_all(around, problem.in_domain(variable, witness))) is not TRUE:
            comment = f"range axiom for {function.symbol_name()}"
            instances = problem.combinations(around)
            problem.assertions.append(Assertion(axiom, comment, domain.span, instances))
        return witness


def skolemize(problem: SmtProblem, options: Options) -> Skolemizer:
    """Skolemize all assertions, and give the means to add further ones in the same form."""
    skolemizer = Skolemizer(problem, options)
    assertions, problem.assertions = problem.assertions, []
    for assertion in assertions:
        skolemizer.add(assertion)
    return skolemizer
