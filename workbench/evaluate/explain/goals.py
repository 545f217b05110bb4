"""The top level of an explanation: a goal's steps, and then its claim."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.explain.binders import Binders
from workbench.evaluate.explain.calls import Calls
from workbench.evaluate.explain.execution import Execution
from workbench.evaluate.explain.frames import Frame, Result, Stop, shown
from workbench.evaluate.explain.nodes import Node, Role
from workbench.evaluate.explain.runs import Progress, after
from workbench.evaluate.explain.search import depth_first
from workbench.evaluate.explain.terms import Terms
from workbench.goals.formulas import always
from workbench.goals.goal import Assume, Define, Goal, Step
from workbench.language import build, tree
from workbench.language.effects import Effects
from workbench.language.source import Source
from workbench.language.tree import Binder, Expr, Fold, Range
from workbench.language.types import Value


def top_level(
    goal: Goal,
    inputs: Sequence[Value] | None,
    source: Source,
    evaluator: Evaluator,
    watch: Callable[[], None],
) -> list[Node]:
    terms, frame = _terms(), Frame(source, evaluator, watch)
    if inputs is None:
        return _valid(terms, frame, goal)
    frame = frame.given(dict(zip(goal.inputs, inputs, strict=True)))

    def following(item: tuple[int, Progress]) -> Iterator[tuple[int, Progress]]:
        done, progress = item
        if done < len(goal.steps) and not progress.error:
            for end in _step(terms, progress.frame, goal.steps[done]):
                yield done + 1, progress.then(end)

    ways = depth_first((0, Progress(frame)), following, lambda item: (item[0], item[1].state))
    for done, progress in ways:
        if progress.error:
            return [event() for event in progress.events()]
        if done == len(goal.steps):
            result = progress.frame.closest(goal.claim, False)
            if result is not True:
                claim = _claim(terms, progress.frame, goal.claim, result)
                return [*(event() for event in progress.events()), *claim]
    return [Node("nothing fails for these inputs")]


def has_witness(claim: Expr) -> bool:
    match claim:
        case tree.Quantified(fold=fold):
            return fold is Fold.EXISTS or (fold is Fold.FORALL and has_witness(claim.body))
        case tree.Junction(connective="⇒", operands=(_, inner)) | tree.Let(body=inner):
            return has_witness(inner)
        case tree.Junction():
            return any(map(has_witness, claim.operands))
    return False


def _terms() -> Terms:
    terms = Terms()
    binders = Binders(terms)
    terms.unfolders[tree.Quantified] = binders.quantified
    terms.unfolders[tree.Choose] = binders.choice
    terms.unfolders[tree.Call] = Calls(terms, Execution(terms, binders)).entered
    return terms


def _step(terms: Terms, frame: Frame, step: Step) -> Iterator[Progress]:
    if isinstance(step, Define):
        lead = f"let {step.variable.name} = "
        for result in frame.results(step.value):
            event = partial(terms.node, frame, step.value, result, lead=lead)
            yield after(frame.given({step.variable: result}), result, event)
    elif isinstance(step, Assume):
        result = frame.closest(step.formula, False)
        if result is not False:
            yield after(
                frame, result, partial(terms.node, frame, step.formula, result, lead="given ")
            )
    else:
        variable, value = step.variable, frame.values[step.variable]
        allowed = frame.results(step.over)[0] if step.over else {value}
        if step.over and isinstance(allowed, Stop):
            lead = f"{variable.name} ∈ "
            yield after(frame, allowed, partial(terms.node, frame, step.over, allowed, lead=lead))
        elif value in allowed:
            node = Node(variable.name, shown(value, variable.type), variable.span, role=Role.INPUT)
            yield Progress(frame).noting(lambda: node)


def _claim(terms: Terms, frame: Frame, claim: Expr, result: Result) -> list[Node]:
    """The goal of an operation only runs it, so it is shown from inside."""
    if isinstance(claim, tree.Let) and isinstance(claim.value, tree.Call) and claim.value.direct:
        return terms.parts(frame, claim.value, result)
    return [terms.node(frame, claim, result, deciding=True)]


def _valid(terms: Terms, frame: Frame, goal: Goal) -> list[Node]:
    """The verdict is taken on trust, since it may be a solver's and out of evaluation's reach."""
    if goal.kind == "operation":
        return [Node(goal.label, span=goal.span)]
    return [terms.node(frame, _closure(goal.steps, goal.claim), True, deciding=True)]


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
