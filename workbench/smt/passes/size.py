"""Estimates a problem's size before anything is expanded, and refuses one that is too large."""

from functools import cache

from workbench.smt import terms
from workbench.smt.options import Options
from workbench.smt.problem import Assertion, SmtProblem
from workbench.smt.rewriting import arguments, subterms
from workbench.smt.script import Unsupported, counted
from workbench.smt.terms import Term

_WRITTEN_OUT = 32  # an instance that the script spells out weighs as much as this many terms


class TooLargeWithGuards(Unsupported):
    """A refusal that may not hold if some choices are shown to be always possible."""


def estimate_size(problem: SmtProblem, options: Options) -> int:
    """The number of distinct terms once each quantifier is expanded and each call replaced.

    Raises `Unsupported` if that is over the budget. It changes nothing, so no verdict rests on it.
    """
    expands = options.quantifiers != "keep"

    @cache
    def copies(symbols: frozenset[Term]) -> int:
        """How many instances expansion makes of a term with these free symbols."""
        variables = (s for s in symbols if s in problem.domains and s not in problem.declarations)
        return problem.combinations(variables) if expands else 1

    def own_size(term: Term) -> int:
        if terms.is_quantifier(term):
            return copies(frozenset([terms.bound_by(term)]))
        if definition := problem.definition_called_by(term):
            return size(definition.body, frozenset(definition.parameters))
        return 1 if term.args() else 0

    @cache
    def size(formula: Term, parameters: frozenset[Term] = frozenset()) -> int:
        inside = subterms([formula], arguments)
        return 1 + sum(copies(terms.free_symbols(t) - parameters) * own_size(t) for t in inside)

    sizes = [(size(assertion.formula), assertion) for assertion in problem.assertions]
    total = sum(own for own, _ in sizes)
    everything = subterms([a.formula for a in problem.assertions], problem.inside)
    written = sum(own_size(term) for term in everything if terms.is_quantifier(term))
    limit = terms.store().budget.terms
    if total > limit or written * _WRITTEN_OUT > limit:
        largest = max(sizes, key=lambda pair: pair[0])[1]
        if total > limit:
            what = f"{counted(total, 'term')}, and the limit is {limit:,}"
        else:
            what = f"{counted(written, 'instance')}, and the limit is {limit // _WRITTEN_OUT:,}"
        advice = _advice(problem, options, largest)
        refusal = TooLargeWithGuards if expands and problem.guarded_choices else Unsupported
        raise refusal(f"the translation is too large: it has {what}; try {advice}")
    return total


def _advice(problem: SmtProblem, options: Options, largest: Assertion) -> str:
    """The options that may make the problem small enough."""
    if options.quantifiers == "keep":
        return "smaller model parameters"
    helps = []
    if options.quantifiers == "expand":
        helps.append("--quantifiers skolemize")
    elif largest.axioms > 1 and not options.eliminate_choices and problem.choices:
        helps.append("--eliminate-choices")
    elif not options.inline_definitions and problem.definitions:
        helps.append("--inline-definitions")
    elif largest.axioms > 1 and problem.choices and not options.quantify_choices:
        helps.append("--quantify-choices")
    return " or ".join([*helps, "--quantifiers keep"])
