"""`choose`, as functions that the solver picks: it looks for the choices that make a goal fail.

That is sound if each evaluation of a choice can differ from every other. So each place in the
translation gets new functions, and they take every variable that is bound around that place.
"""

from workbench.language import tree
from workbench.language.source import Span
from workbench.language.tree import Binder
from workbench.smt import terms
from workbench.smt.encoding.symbolic import Symbolic, formula
from workbench.smt.problem import ChoiceFunctions, Uninterpreted, for_some
from workbench.smt.rewriting import substitution
from workbench.smt.script import Unsupported
from workbench.smt.terms import Term
from workbench.smt.translation.frame import CallFrame, Trial
from workbench.smt.translation.logic import branch, until
from workbench.smt.translation.partial import Fatal, Partial, failure
from workbench.smt.translation.variables import Ranging, ranging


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
    rangings, fit = _candidates(frame, binder)
    symbols = [found.symbol for found in rangings]
    if frame.trial:
        chosen = _in_trial(frame, frame.trial, symbols, fit.truth)
    else:
        chosen = _as_functions(frame, symbols, fit.truth, span)
    for_chosen = substitution(dict(zip(symbols, chosen, strict=True)))
    for variable, found in zip(binder.variables, rangings, strict=True):
        frame.values[variable] = Symbolic(found.value.type, for_chosen(found.value.term))
    return Partial(formula(for_chosen(fit.truth)), fit.ok)


def _candidates(frame: CallFrame, binder: Binder) -> tuple[list[Ranging], Partial]:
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


def _fits_if_possible(symbols: list[Term], chosen: list[Term], fit: Term) -> Term:
    """The formula that the `chosen` values fit if any do.

    Some values always satisfy it. A bare "they fit" would be contradictory for an impossible
    choice, and so prove every goal.
    """
    for_chosen = substitution(dict(zip(symbols, chosen, strict=True)))
    return terms.implies(for_some(symbols, fit), for_chosen(fit))


def _as_functions(frame: CallFrame, symbols: list[Term], fit: Term, span: Span) -> list[Term]:
    """The chosen values, as applications of new functions whose axiom a later pass asserts."""
    problem = frame.shared.problem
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
    axiom = terms.and_(*ranges, _fits_if_possible(symbols, chosen, fit))
    name = ", ".join(problem.domains[symbol].name for symbol in symbols)
    problem.choices.append(ChoiceFunctions(tuple(functions), tuple(arguments), axiom, name, span))
    return chosen


def _in_trial(frame: CallFrame, trial: Trial, symbols: list[Term], fit: Term) -> list[Term]:
    """The chosen values, as variables of the trial. One variable can't stand for a choice that is
    made afresh under a quantifier which began inside the trial."""
    if len(frame.bound) > trial.depth:
        raise Unsupported(
            "a choice in the filter of another choice isn't translated inside a `requires`, "
            "the contract of a called operation, or `check`"
        )
    chosen = [frame.shared.problem.twin(symbol) for symbol in symbols]
    trial.variables += chosen
    trial.constraints.append(_fits_if_possible(symbols, chosen, fit))
    return chosen
