"""Cutting off a loop or a recursion. `workbench.smt.depth` says why that is sound."""

from collections.abc import Callable

from workbench.language.source import NOWHERE
from workbench.language.types import Type
from workbench.smt import terms
from workbench.smt.depth import Cut
from workbench.smt.encoding import layout
from workbench.smt.encoding.symbolic import Symbolic, formula
from workbench.smt.problem import Definition, SmtProblem, Uninterpreted, for_all
from workbench.smt.rewriting import substitute
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.partial import Partial, failure


def cut_off(frame: CallFrame, cut: Cut) -> Term:
    """Record a cut, and give whether a run gets through it, which none does."""
    unrolling = frame.shared.unrolling
    unrolling.cuts.append(cut)
    if unrolling.refuting and unrolling.past_cut is FALSE:
        unrolling.past_cut = terms.symbol("past.cut", None)
        definition = Definition((), FALSE, "no run is followed past a cut", NOWHERE)
        frame.shared.problem.definitions[unrolling.past_cut] = definition
    return unrolling.past_cut


def unknown_value(frame: CallFrame, name: str, type: Type) -> Symbolic:
    """What stands for a value past a cut when refuting, so that nothing there folds to an error."""
    type = layout.plain(type)
    symbol = terms.symbol(f"past.{name}", layout.sort(type))
    frame.shared.problem.declarations[symbol] = Uninterpreted(f"{name} past a cut", NOWHERE)
    return Symbolic(type, symbol)


def cut_call(frame: CallFrame, name: str, result: Type) -> Partial:
    """What a call gives that is too deep in a recursion."""
    unrolling = frame.shared.unrolling
    reason = (
        f"`{name}` has no measure, and its recursion may go deeper than the "
        f"{unrolling.depth.calls:,} calls that were translated; give it a `decreases` clause"
    )
    ok = cut_off(frame, Cut(TRUE, reason))
    if not unrolling.refuting:
        return failure(result)
    return Partial(unknown_value(frame, name, result), ok)


def with_its_cuts(frame: CallFrame, translate: Callable[[], Term]) -> tuple[Term, list[Cut]]:
    """A formula, and every cut that it depends on."""
    shared = frame.shared
    cuts, known = shared.unrolling.cuts, (shared.defined_calls, shared.inlined_calls)
    earlier = len(cuts)
    if earlier:  # a call that is translated already would hide its cuts
        shared.defined_calls, shared.inlined_calls = {}, {}
    truth = translate()
    shared.defined_calls, shared.inlined_calls = known
    return truth, cuts[earlier:]


def unless_cut(frame: CallFrame, passes: Callable[[], Term]) -> Partial:
    """The value of a `check`, given whether all its runs pass if a cut counts as an error.

    If they do, it is true. If not, it is false provided that no cut inside it can be reached, and
    otherwise the `check` is itself cut off.
    """
    truth, cuts = with_its_cuts(frame, passes)
    if frame.shared.unrolling.refuting or not cuts:
        return Partial(formula(truth))
    is_exact = terms.all_(_never(frame.shared.problem, cut.reached) for cut in cuts)
    return Partial(formula(truth), terms.or_(truth, is_exact))


def _never(problem: SmtProblem, reached: Term) -> Term:
    """That a formula is false for all values of the parameters and bound variables in it."""
    twins = {variable: problem.twin(variable) for variable in problem.variables_in(reached)}
    return for_all(list(twins.values()), terms.not_(substitute(reached, twins)))
