"""A goal as assertions that say it fails."""

from typing import NamedTuple, assert_never

from workbench.goals.goal import Assume, Define, Goal, Step
from workbench.language import tree
from workbench.language.copying import with_fresh_variables
from workbench.language.source import NOWHERE, Span
from workbench.language.traversal import map_children
from workbench.language.types import BOOL
from workbench.language.values import Members
from workbench.smt import terms
from workbench.smt.depth import Unrolling
from workbench.smt.options import Options
from workbench.smt.problem import Assertion, SmtProblem, Uninterpreted
from workbench.smt.terms import TRUE, Term
from workbench.smt.translation.expressions import translate
from workbench.smt.translation.frame import CallFrame, Translation
from workbench.smt.translation.possibility import Refutes
from workbench.smt.translation.scope import ChoiceScope
from workbench.smt.translation.variables import ranging


class _Passage(NamedTuple):
    """What it takes to get through a step of the goal."""

    ok: Term  # whether the step has no error
    goes_on: Term  # whether it admits the inputs
    comment: str
    span: Span


def negate(
    goal: Goal, options: Options, members: Members, unrolling: Unrolling, refutes: Refutes | None
) -> SmtProblem:
    """Assertions that hold if a step stops with an error, or if all admit the inputs and the claim
    is then false or stops with an error."""
    scope = ChoiceScope() if options.quantify_choices else None
    frame = CallFrame(Translation(translate, options, members, unrolling, refutes), scope=scope)
    problem = frame.shared.problem
    # A frame holds one value for each variable, so none may be bound again inside its own scope.
    passages = [_take(frame, map_children(step, with_fresh_variables)) for step in goal.steps]
    fails = terms.not_(frame.all_hold([with_fresh_variables(goal.claim)]))
    comment = f"negated {goal.kind}" if goal.kind != "operation" else "it stops with an error"
    # Up to the first step that may stop with an error, each step is an assertion of its own.
    safe = next((i for i, p in enumerate(passages) if p.ok is not TRUE), len(passages))
    for passage in reversed(passages[safe:]):
        fails = terms.implies(passage.ok, terms.and_(passage.goes_on, fails))
    if passages[safe:]:
        comment += ", after assumptions that may stop with an error themselves"
    problem.assertions += [
        Assertion(p.goes_on, p.comment, p.span) for p in passages[:safe] if p.goes_on is not TRUE
    ]
    span = goal.span if goal.claim.span == NOWHERE else goal.claim.span
    problem.assertions.append(Assertion(fails, comment, span))
    if scope:
        scope.declare_in(problem)
    return problem


def _take(frame: CallFrame, step: Step) -> _Passage:
    if isinstance(step, Assume):
        holds = frame.evaluate(tree.Always(BOOL, step.formula.span, step.formula))
        return _Passage(holds.ok, holds.truth, "assumption", step.formula.span)
    if isinstance(step, Define):
        value, ok = frame.evaluate(step.value)
        frame.name(step.variable, value)
        return _Passage(ok, TRUE, "", step.value.span)
    if isinstance(step, tree.Range):
        return _take_input(frame, step)
    assert_never(step)


def _take_input(frame: CallFrame, step: tree.Range) -> _Passage:
    """The range axiom may be asserted whatever the earlier steps do, since no domain is empty."""
    problem, variable = frame.shared.problem, step.variable
    found = ranging(frame, step, as_input=True)
    problem.inputs.append(found.symbol)
    comment = f"{variable.name}: {variable.type}"
    problem.declarations[found.symbol] = Uninterpreted(comment, variable.span)
    about = f"range axiom for {variable.name}"
    if (range := problem.domains[found.symbol].range()) is not TRUE:
        problem.assertions.append(Assertion(range, about, variable.span, axioms=1))
    ok = terms.and_(found.ok, found.guard.ok)
    return _Passage(ok, found.guard.truth, f"the values of {variable.name}", variable.span)
