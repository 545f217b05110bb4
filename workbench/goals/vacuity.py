"""Goals that fail where a valid claim tests nothing, because a guard in it is never passed.

A *guard* is the `requires` of an operation, and in a theorem or an `ensures` also the premise of a
`⇒` and the binder of a `∀`. Listing the guards is quick; a goal is made only when it is decided.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from workbench.goals.formulas import all_hold, exists, for_some_constants, sometimes, span_of
from workbench.goals.goal import Goal
from workbench.language import build, tree
from workbench.language.effects import Effects
from workbench.language.model import Model
from workbench.language.source import Span
from workbench.language.tree import Binder, Expr, Fold, Operation, Range

_MOST_GUARDS = 12  # of one operation, since each is a goal to decide

_Frame = Callable[[Expr], Expr]
"""One construct on the way to a guard. It turns a formula about the cases inside that construct
into the formula that some case gets there and satisfies it: `A ⇒ …` turns `F` into `A ∧ F`."""


class _Guard(NamedTuple):
    """A place that cases must get past to be tested, and the way from the inputs to it."""

    topic: str
    span: Span
    frames: tuple[_Frame, ...]  # from the outermost to its own
    is_whole: bool  # whether all of a theorem stands behind it


class Doubt(NamedTuple):
    """The claim that a guard is passed in some case, if any case gets as far as to it."""

    name: str
    label: str
    span: Span
    goal: Callable[[], Goal]


def doubts(operation: Operation, name: str, model: Model) -> list[Doubt]:
    """One for each guard, in the order of the text. A guard that no case gets to isn't blamed."""
    found, uses = [], Counter[str]()
    for guard in islice(_guards(operation), _MOST_GUARDS):
        uses[guard.topic] += 1
        number = f".{uses[guard.topic]}" if uses[guard.topic] > 1 else ""
        own_name = f"{name}.{guard.topic}-possible{number}"
        label = f"the {guard.topic} is sometimes satisfied"
        blank = Goal(own_name, "advice", guard.span, (), build.TRUE, label, "", name)
        goal = partial(_goal, blank, guard, operation, model)
        found.append(Doubt(own_name, label, guard.span, goal))
    return found


def _goal(blank: Goal, guard: _Guard, operation: Operation, model: Model) -> Goal:
    effects = Effects()

    def in_some_case(frames: tuple[_Frame, ...]) -> Expr:
        formula: Expr = build.TRUE
        for frame in reversed(frames):
            formula = sometimes(frame(formula), effects)
        return for_some_constants(exists(map(Range, operation.parameters), formula), model.chosen)

    claim = in_some_case(guard.frames)
    if around := guard.frames[:-1]:
        claim = build.disjunction([claim, build.negation(in_some_case(around))])
    constants = tuple(constant.variable for constant in model.chosen)
    if_false = _warning(guard, operation, model.source.excerpt(guard.span, 40))
    return replace(blank, claim=claim, if_false=if_false, constants=constants)


def _warning(guard: _Guard, operation: Operation, excerpt: str) -> str:
    if guard.topic == "requires":
        what = "the theorem" if operation.kind == "theorem" else f"`{operation.name}`"
        return f"{what} is valid only because its `requires` never holds"
    if guard.topic == "premise":
        if guard.is_whole:
            return "the theorem is valid only because the premise of its `⇒` never holds"
        return f"`{excerpt}` never holds here, so what follows its `⇒` is never tested"
    if guard.is_whole:
        return f"the theorem is valid only because no value ever fits `{excerpt}`"
    return f"no value ever fits `{excerpt}` here, so the body of its `∀` is never tested"


def _guards(operation: Operation) -> Iterator[_Guard]:
    frames: tuple[_Frame, ...] = ()
    if operation.requires:
        frames = (partial(_admitted, operation),)
        yield _Guard("requires", span_of(operation.requires), frames, is_whole=True)
    # Any result counts, so a contract isn't blamed for allowing more than the body does.
    with_result: tuple[_Frame, ...] = (*frames, partial(exists, [Range(operation.result)]))
    for clause in operation.ensures:
        yield from _guards_in(clause, with_result, is_whole=False)
    if operation.kind == "theorem":
        yield from _guards_in(operation.body, frames, is_whole=True)


def _guards_in(claim: Expr, frames: tuple[_Frame, ...], is_whole: bool) -> Iterator[_Guard]:
    """Only what is claimed is searched, and not what is assumed or negated."""
    match claim:
        case tree.Junction(connective="⇒", operands=(premise, conclusion)):
            frames += (_given(premise),)
            if is_whole or not _is_spelt_out(premise):
                yield _Guard("premise", premise.span, frames, is_whole)
            yield from _guards_in(conclusion, frames, is_whole)
        case tree.Junction(connective="∧"):
            for operand in claim.operands:
                yield from _guards_in(operand, frames, is_whole=False)
        case tree.Junction():
            for index, operand in enumerate(claim.operands):
                earlier_fail = _unless(*claim.operands[:index])
                yield from _guards_in(operand, (*frames, earlier_fail), is_whole=False)
        case tree.Quantified(fold=fold, binder=binder):
            frames += (partial(build.quantified, Fold.EXISTS, binder),)
            if fold is Fold.FORALL and (span := _restriction(binder)):
                yield _Guard("binder", span, frames, is_whole)
            yield from _guards_in(claim.body, frames, is_whole and fold is Fold.FORALL)
        case tree.Let():
            defined = partial(build.let, claim.variable, claim.value)
            yield from _guards_in(claim.body, (*frames, defined), is_whole)
        case tree.If():
            yield from _guards_in(claim.then, (*frames, _given(claim.condition)), False)
            yield from _guards_in(claim.otherwise, (*frames, _unless(claim.condition)), False)
        case tree.Match():
            for case in claim.cases:
                yield from _guards_in(case.body, (*frames, partial(_in_case, claim, case)), False)


def _admitted(operation: Operation, formula: Expr) -> Expr:
    return build.conjunction([all_hold(operation.requires, Effects()), formula])


def _given(condition: Expr) -> _Frame:
    return lambda formula: build.conjunction([condition, formula])


def _unless(*conditions: Expr) -> _Frame:
    return lambda formula: build.conjunction([*map(build.negation, conditions), formula])


def _in_case(match: tree.Match, chosen: tree.Case, formula: Expr) -> Expr:
    cases = (tree.Case(c.pattern, formula if c is chosen else build.FALSE) for c in match.cases)
    return replace(match, cases=tuple(cases))


def _is_spelt_out(formula: Expr) -> bool:
    """Whether it is `⊤` or `⊥` itself, which no one writes by mistake."""
    return isinstance(formula, tree.Literal) and formula.name is None


def _restriction(binder: Binder) -> Span | None:
    """The binder's place, if it has a set or a filter and so may leave no value."""
    parts = [part for part in (*(range.over for range in binder.ranges), binder.filter) if part]
    if not parts:
        return None
    last = binder.ranges[-1].variable.span
    return Span(binder.ranges[0].variable.span.start, max(parts[-1].span.end, last.end))
