"""`choose`, as functions that the solver picks: it looks for the choices that make a goal fail.

That is sound if each evaluation of a choice can differ from every other. So each place in the
translation gets new functions, and they take every variable that is bound around that place.

In a scenario or a scope, a choice is a new variable instead, for a quantifier that is made later.
"""

from typing import NamedTuple

from workbench.language import tree
from workbench.language.source import Span
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Binder
from workbench.smt import terms
from workbench.smt.encoding.symbolic import Symbolic, formula
from workbench.smt.problem import ChoiceFunctions, Uninterpreted
from workbench.smt.rewriting import substitute, substitution
from workbench.smt.script import Unsupported
from workbench.smt.terms import TRUE, Term
from workbench.smt.translation.frame import CallFrame, Scenario
from workbench.smt.translation.logic import branch, until
from workbench.smt.translation.partial import Fatal, Partial, failure
from workbench.smt.translation.scope import ChoiceScope
from workbench.smt.translation.variables import Ranging, ranging


class _Candidates(NamedTuple):
    """What a choice is made from."""

    symbols: list[Term]
    fit: Term  # whether the values of the symbols fit
    possible: Term  # whether any values do

    def fits_if_possible(self, chosen: list[Term]) -> Term:
        """The formula that the `chosen` values fit if any do.

        Some values always satisfy it. A bare "they fit" would be contradictory for an impossible
        choice, and so prove every goal.
        """
        for_chosen = dict(zip(self.symbols, chosen, strict=True))
        return terms.implies(self.possible, substitute(self.fit, for_chosen))


def choose(frame: CallFrame, node: tree.Choose, fatal: Fatal) -> Partial:
    """The body for what is chosen if anything fits, and else `otherwise` or an error."""
    found = pick(frame, node.binder, node.span)
    return branch(
        found.truth,
        lambda: frame.evaluate(node.body, fatal),
        lambda: frame.evaluate(node.otherwise, fatal) if node.otherwise else failure(node.type),
    ).after(found.ok)


def pick(frame: CallFrame, binder: Binder, span: Span) -> Partial:
    """Bind the variables to what is chosen, and give whether anything fits."""
    rangings, fit = _bind(frame, binder)
    symbols = [found.symbol for found in rangings]
    is_plain = not any(subtype_conditions(variable.type) for variable in binder.variables)
    possible = frame.shared.possibility.of(symbols, fit.truth, is_plain)
    candidates = _Candidates(symbols, fit.truth, possible)
    if frame.scenario:
        chosen = _in_scenario(frame, frame.scenario, candidates)
    elif frame.scope:
        chosen = _in_scope(frame, frame.scope, candidates, span)
    else:
        chosen = _as_functions(frame, candidates, span)
    for_chosen = substitution(dict(zip(symbols, chosen, strict=True)))
    for variable, found in zip(binder.variables, rangings, strict=True):
        frame.values[variable] = Symbolic(found.value.type, for_chosen(found.value.term))
    if possible is TRUE:
        frame.shared.facts.add(for_chosen(fit.truth))
    # Anything fits exactly if the chosen values do, and saying that needs no `∃`. But in a scope
    # under a quantifier `possible` is cheaper: it doesn't read the chosen values, so the formula
    # for an instance's errors needs no quantifier over them.
    is_in_instance = frame.scope and frame.bound
    anything_fits = possible if possible is TRUE or is_in_instance else for_chosen(fit.truth)
    return Partial(formula(anything_fits), fit.ok)


def _bind(frame: CallFrame, binder: Binder) -> tuple[list[Ranging], Partial]:
    """The variables, whether their values fit, and whether all values are tried without error."""
    rangings = []
    for range in binder.ranges:
        rangings.append(ranging(frame, range))
        frame = frame.under(rangings[-1].symbol)
    fit = frame.filter(binder)
    for found in reversed(rangings):
        fit = until(False, [found.guard, fit])
        fit = Partial(fit.value, terms.and_(found.ok, terms.forall(found.symbol, fit.ok)))
    return rangings, fit


def _as_functions(frame: CallFrame, candidates: _Candidates, span: Span) -> list[Term]:
    """The chosen values, as applications of new functions whose axiom a later pass asserts."""
    problem, symbols, fit = frame.shared.problem, candidates.symbols, candidates.fit
    mentioned = (s for s in terms.free_symbols(fit) if s in problem.domains and s not in symbols)
    arguments = terms.in_order({*frame.bound, *mentioned})
    functions, chosen, ranges = [], [], []
    for symbol in symbols:
        domain = problem.domains[symbol]
        function = terms.symbol(f"choose.{domain.name}", terms.sort_of(symbol), arguments)
        problem.declarations[function] = Uninterpreted(f"the choice of {domain.name}", span)
        functions.append(function)
        chosen.append(terms.call(function, arguments))
        ranges.append(problem.in_domain(symbol, chosen[-1]))
    axiom = terms.and_(*ranges, candidates.fits_if_possible(chosen))
    name = ", ".join(problem.domains[symbol].name for symbol in symbols)
    problem.choices.append(ChoiceFunctions(tuple(functions), tuple(arguments), axiom, name, span))
    return chosen


def _in_scope(
    frame: CallFrame, scope: ChoiceScope, candidates: _Candidates, span: Span
) -> list[Term]:
    problem = frame.shared.problem
    chosen = [problem.twin(symbol) for symbol in candidates.symbols]
    scope.add(chosen, candidates.fits_if_possible(chosen), span)
    problem.quantified_choices += 1
    return chosen


def _in_scenario(frame: CallFrame, scenario: Scenario, candidates: _Candidates) -> list[Term]:
    """The chosen values, as variables of the scenario. One variable can't stand for a choice that
    is made afresh under a quantifier which began inside the scenario."""
    if len(frame.bound) > scenario.depth:
        raise Unsupported(
            "a choice in the filter of another choice isn't translated inside a `requires`, "
            "the contract of a called operation, or `check`"
        )
    chosen = [frame.shared.problem.twin(symbol) for symbol in candidates.symbols]
    scenario.variables += chosen
    scenario.constraints.append(candidates.fits_if_possible(chosen))
    return chosen
