"""Choice axioms, and choose elimination.

After Skolemization, a choice in a purely universal context of the theorem is applied to constants
only. Then its axiom is needed for just those, and the application can be a constant itself.

That is sound if no other application exists, in the goal, in a definition or in another axiom. So
choices are taken last first: an axiom applies only earlier ones. Dropping instances of the axiom
loses nothing, because each instance can be satisfied whatever the others say.
"""

from collections import defaultdict
from dataclasses import replace

from workbench.smt import terms
from workbench.smt.options import Options
from workbench.smt.passes.skolemization import Skolemizer
from workbench.smt.problem import Assertion, ChoiceFunctions, SmtProblem, Uninterpreted, for_all
from workbench.smt.rewriting import substitute, substitution, subterms
from workbench.smt.terms import TRUE, Term

_Arguments = tuple[Term, ...]


class _Applications:
    """What each function is applied to, in the formulas seen so far and in what they call."""

    def __init__(self, problem: SmtProblem) -> None:
        self._problem = problem
        self._seen: set[Term] = set()
        self._arguments: dict[Term, list[_Arguments]] = defaultdict(list)

    def look_at(self, formula: Term) -> None:
        def unseen(term: Term) -> list[Term]:
            return [inner for inner in self._problem.inside(term) if inner not in self._seen]

        for term in subterms([formula], unseen):
            self._seen.add(term)
            if (function := terms.callee(term)) is not None:
                self._arguments[function].append(term.args())

    def of(self, choice: ChoiceFunctions) -> list[_Arguments]:
        return list(dict.fromkeys(a for f in choice.functions for a in self._arguments[f]))


def constrain_choices(problem: SmtProblem, options: Options, skolemizer: Skolemizer) -> None:
    """Assert for each choice that is used either its axiom, or the instances that are needed."""
    if not problem.choices:
        return
    goal, problem.assertions = problem.assertions, []
    applications = _Applications(problem)
    for assertion in goal:
        applications.look_at(assertion.formula)
    constants: dict[Term, Term] = {}
    for choice in reversed(problem.choices):  # an axiom may apply earlier choices
        uses = applications.of(choice)
        varies = any(problem.variables_in(argument) for use in uses for argument in use)
        if not uses:
            continue
        if varies or not options.eliminate_choices:
            assertions = [_axiom(problem, choice)]
        else:
            assertions = [_instance(choice, use) for use in uses]
            problem.eliminated_choices += 1
            if len(uses) == 1 and choice.arguments:
                constants |= _as_constants(problem, choice, uses[0])
        for assertion in assertions:
            if assertion.formula is not TRUE:
                applications.look_at(skolemizer.add(assertion))
    problem.assertions = [*goal[:-1], *problem.assertions, goal[-1]]
    if constants:
        _replace_everywhere(problem, constants)


def _axiom(problem: SmtProblem, choice: ChoiceFunctions) -> Assertion:
    """The axiom for all arguments. An input among them is a constant, so a twin is bound."""
    twins = {a: problem.twin(a) for a in choice.arguments if a in problem.declarations}
    variables = [twins.get(argument, argument) for argument in choice.arguments]
    formula = for_all(variables, substitute(choice.axiom, twins))
    comment = f"choice axiom for {choice.name}"
    return Assertion(formula, comment, choice.span, problem.combinations(variables))


def _instance(choice: ChoiceFunctions, use: _Arguments) -> Assertion:
    formula = substitute(choice.axiom, dict(zip(choice.arguments, use, strict=True)))
    return Assertion(formula, f"the choice of {choice.name} fits, if any does", choice.span)


def _as_constants(
    problem: SmtProblem, choice: ChoiceFunctions, use: _Arguments
) -> dict[Term, Term]:
    """A new constant for the one application of each of the choice's functions."""
    constants = {}
    for function in choice.functions:
        name = function.symbol_name().replace("choose.", "chosen.", 1)
        constant = terms.symbol(name, terms.sort_of(function))
        comment = f"{problem.declarations[function].comment}, eliminated"
        problem.declarations[constant] = Uninterpreted(comment, choice.span)
        constants[terms.call(function, use)] = constant
    return constants


def _replace_everywhere(problem: SmtProblem, constants: dict[Term, Term]) -> None:
    change = substitution(constants)
    problem.assertions = [replace(a, formula=change(a.formula)) for a in problem.assertions]
    for function, definition in problem.definitions.items():
        problem.definitions[function] = replace(definition, body=change(definition.body))
