"""The top level of an explanation: a goal's steps, and then its claim."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import assert_never

from workbench.evaluate.explain.entries import Role, TreeEntry
from workbench.evaluate.explain.evaluation import Evaluated, RunError
from workbench.evaluate.explain.excerpts import Excerpt
from workbench.evaluate.explain.forms import Forms
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.search import depth_first
from workbench.evaluate.explain.subtypes import failing_condition, failing_listing
from workbench.evaluate.explain.terms import Terms, with_results
from workbench.evaluate.explain.texts import shown
from workbench.evaluate.explain.traces import Execution, after
from workbench.goals.formulas import always
from workbench.goals.goal import Assume, Define, Goal, Step
from workbench.language import build, tree
from workbench.language.effects import Effects
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import Value


def top_level(goal: Goal, inputs: Sequence[Value] | None, frame: ValueFrame) -> list[TreeEntry]:
    terms = Forms().terms
    if inputs is None:
        return _valid(terms, frame, goal)
    if len(inputs) == len(goal.inputs):
        given = dict(zip(goal.inputs, inputs, strict=True))
        if found := _failure(terms, frame.given(given), goal, given):
            return found
    # The error may have come while the values of an input were being listed.
    for variable in goal.inputs:
        if found := failing_listing(terms, frame, variable.type):
            return found
    return [TreeEntry("nothing fails for these inputs")]


def _failure(
    terms: Terms, frame: ValueFrame, goal: Goal, inputs: Mapping[Variable, Value]
) -> list[TreeEntry]:
    """The entries for a way through the steps to an error or a false claim, if there is one."""

    def following(item: tuple[int, Execution]) -> Iterator[tuple[int, Execution]]:
        done, trace = item
        if done < len(goal.steps) and not trace.halt:
            for end in _step(terms, trace.frame, goal.steps[done], inputs):
                yield done + 1, trace.then(end)

    ways = depth_first((0, Execution(frame)), following, lambda item: (item[0], item[1].state))
    for done, trace in ways:
        if trace.halt:
            return [event() for event in trace.events()]
        if done == len(goal.steps):
            if goal.shown_formulas is not None:
                return [*(event() for event in trace.events()), *_state(terms, trace.frame, goal)]
            result = trace.frame.closest(goal.claim, False)
            if result is not True or goal.shows_value:
                claim = _claim(terms, trace.frame, goal.claim, result)
                return [*(event() for event in trace.events()), *claim]
    return []


def has_witness(claim: Expr) -> bool:
    """Whether the claim says that something exists, so that its truth has something to show."""
    if isinstance(claim, tree.Quantified):
        return claim.fold is Fold.EXISTS or (claim.fold is Fold.FORALL and has_witness(claim.body))
    if isinstance(claim, tree.Junction):
        conclusions = claim.operands[1:] if claim.connective == "⇒" else claim.operands
        return any(map(has_witness, conclusions))
    return isinstance(claim, tree.Let) and has_witness(claim.body)


def _step(
    terms: Terms, frame: ValueFrame, step: Step, inputs: Mapping[Variable, Value]
) -> Iterator[Execution]:
    """The ways through one step. What is out of reach is taken to admit the counterexample."""
    match step:
        case Define():
            lead = f"let {step.variable.name} = "
            for result in frame.options(step.value):
                event = partial(terms.entry, frame, step.value, result, lead=lead)
                yield after(with_results(frame, [step.variable], [result]), result, event)
        case Assume():
            result = frame.closest(step.formula, False)
            if result is not False:
                event = partial(terms.entry, frame, step.formula, result, lead="given ")
                yield after(frame, result, event)
        case Range():
            yield from _input(terms, frame, step, inputs[step.variable])
        case _:
            assert_never(step)


def _input(terms: Terms, frame: ValueFrame, step: Range, value: Value) -> Iterator[Execution]:
    variable = step.variable
    if step.over:
        # Membership is tested without building the set, which may be far too large for that.
        is_member = frame.closest(build.apply(Op.MEMBER, build.ref(variable), step.over))
        if isinstance(is_member, RunError):
            lead = f"{variable.name} ∈ "
            yield after(
                frame, is_member, partial(terms.entry, frame, step.over, is_member, lead=lead)
            )
        if isinstance(is_member, RunError) or is_member is False:
            return
    text, excerpt = shown(value, variable.type), Excerpt(value, variable.type)
    entry = TreeEntry(variable.name, text, variable.span, role=Role.INPUT, excerpt=excerpt)
    trace = Execution(frame).noting(lambda: entry)
    is_tested = step.over is None and subtype_conditions(variable.type)
    if is_tested and (failure := failing_condition(terms, frame, variable.type, value)):
        error = RunError(failure[0].span, failure[0].text)
        trace = trace.then(after(frame, error, lambda: failure[0]))
    yield trace


def _claim(terms: Terms, frame: ValueFrame, claim: Expr, result: Evaluated) -> list[TreeEntry]:
    """The goal of an operation only runs it, so it is shown from inside."""
    if isinstance(claim, tree.Let) and isinstance(claim.value, tree.Call) and claim.value.direct:
        return terms.parts(frame, claim.value, result)
    return [terms.entry(frame, claim, result, deciding=True)]


def _state(terms: Terms, frame: ValueFrame, goal: Goal) -> list[TreeEntry]:
    """A false invariant decides. A property's state formula may well be false in one state."""
    is_invariant, entries = goal.kind == "system", []
    for formula in goal.shown_formulas or ():
        result = frame.closest(formula, False)
        lead = "invariant " if is_invariant else ""
        entries.append(terms.entry(frame, formula, result, is_invariant and result is False, lead))
    return entries or [TreeEntry("the system has no invariant")]


def _valid(terms: Terms, frame: ValueFrame, goal: Goal) -> list[TreeEntry]:
    """The verdict is taken on trust, since it may be a solver's and out of evaluation's reach."""
    if goal.kind == "operation":
        return [TreeEntry(goal.label, span=goal.span)]
    return [terms.entry(frame, _closure(goal.steps, goal.claim), True, deciding=True)]


def _closure(steps: Sequence[Step], claim: Expr) -> Expr:
    """One formula for the whole goal, with as few binders as it can have."""
    effects, formula = Effects(), claim
    ranges: list[Range] = []
    premises: list[Expr] = []

    def close() -> Expr:
        premise = build.conjunction(premises)
        if not ranges:
            return build.implication(premise, formula)
        binder = Binder(tuple(ranges), premise if premises else None)
        return build.quantified(Fold.FORALL, binder, formula)

    for step in reversed(steps):
        if isinstance(step, Range):
            ranges.insert(0, step)
            continue
        if ranges or isinstance(step, Define):
            formula, ranges, premises = close(), [], []
        if isinstance(step, Define):
            formula = build.let(step.variable, step.value, formula)
        else:
            premises.insert(0, always(step.formula, effects))
    return close()
