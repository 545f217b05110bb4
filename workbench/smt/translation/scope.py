"""The choices that one quantifier binds, when choices become quantifiers."""

from collections.abc import Iterable
from typing import NamedTuple

from workbench.language.source import Span
from workbench.smt import terms
from workbench.smt.problem import Assertion, SmtProblem, Uninterpreted, for_some
from workbench.smt.terms import TRUE, Term


class _Choice(NamedTuple):
    """The variables for the values that one `choose` takes, and what must hold of them."""

    variables: list[Term]
    constraint: Term
    span: Span


class ChoiceScope:
    """Collects the choices of an evaluation that makes each of them at most once.

    Whatever the earlier choices are, some values of a choice's variables must satisfy its
    constraint, also where evaluation doesn't get as far as that choice. So the constraints never
    contradict each other, and a choice that a formula doesn't depend on can be left out.
    """

    def __init__(self) -> None:
        self._choices: list[_Choice] = []

    def add(self, variables: list[Term], constraint: Term, span: Span) -> None:
        self._choices.append(_Choice(variables, constraint, span))

    def for_some_choices(self, formula: Term) -> Term:
        """Whether some way through the choices makes the formula true."""
        needed = self._needed_by([formula])
        variables = [variable for choice in needed for variable in choice.variables]
        return for_some(variables, terms.and_(*(choice.constraint for choice in needed), formula))

    def declare_in(self, problem: SmtProblem) -> None:
        """Bind the choices around all assertions, where an `∃` is a constant of the script."""
        constraints = []
        for choice in self._needed_by(assertion.formula for assertion in problem.assertions):
            domains = [problem.domains[variable] for variable in choice.variables]
            comment = f"the choice of {', '.join(domain.name for domain in domains)}"
            for variable in choice.variables:
                problem.declarations[variable] = Uninterpreted(comment, choice.span)
            fits = terms.and_(*(domain.range() for domain in domains), choice.constraint)
            if fits is not TRUE:
                constraints.append(Assertion(fits, f"{comment} fits, if any does", choice.span))
        problem.assertions[-1:-1] = constraints  # the negated claim stays last

    def _needed_by(self, formulas: Iterable[Term]) -> list[_Choice]:
        """The choices that the formulas read, and those that their constraints read, in order."""
        read = {symbol for formula in formulas for symbol in terms.free_symbols(formula)}
        needed = []
        for choice in reversed(self._choices):
            if not read.isdisjoint(choice.variables):
                needed.append(choice)
                read |= terms.free_symbols(choice.constraint)
        return needed[::-1]
