"""Lowers the steps of a binder or a goal to nested loops."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import assert_never

from workbench.evaluate import kernel
from workbench.evaluate.lower import vectors
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.emitter import Action
from workbench.evaluate.lower.plan import terms_hoisted, tests_early
from workbench.evaluate.lower.tightening import tightened
from workbench.goals.goal import Assume, Define, Step, step_expression
from workbench.language import build, tree
from workbench.language.source import NOWHERE
from workbench.language.tree import Apply, Expr, Fold, Op, Operation, Range, Variable
from workbench.language.types import BOOL, Type, count

_ONE_VECTOR = 64  # so few values are quicker tried all at once than in a tightened loop


def planned(lowering: Lowering, steps: Sequence[Step], may_vectorize: bool = False) -> list[Step]:
    """The same search with tests moved out, ranges tightened and invariant terms hoisted."""
    facts, by_elements = lowering.facts, lowering.preparer.splitter.is_on
    early = tests_early(steps, facts)
    tight = tightened(early, facts, by_elements)
    if may_vectorize and _last_range(tight) is not _last_range(early):
        split = vectors.split_off(lowering, early, Fold.EXISTS, build.TRUE)
        if split and count(split.inner.binder.variables[0].type) <= _ONE_VECTOR:
            tight = [*tightened(split.outer, facts, by_elements), *early[len(split.outer) :]]
    return terms_hoisted(tight, facts)


def _last_range(steps: Sequence[Step]) -> Range | None:
    return next((step for step in reversed(steps) if isinstance(step, Range)), None)


def is_order_visible(lowering: Lowering, steps: Sequence[Step]) -> bool:
    """Whether the order of a set's elements could decide which error or output comes first."""
    expressions = (step_expression(step) for step in steps)
    return not all(lowering.facts.is_pure(e) for e in expressions if e)


def search(lowering: Lowering, steps: Sequence[Step], found: Action, ordered: bool) -> None:
    """Emit `found` so that it runs for each way through the steps."""
    if not steps:
        found()
        return
    step, tests = steps[0], leading_tests(steps)

    def rest() -> None:  # Python 3.12 allows little recursion through `partial`
        search(lowering, steps[max(len(tests), 1) :], found, ordered)

    match step:
        case Range():
            each_domain(lowering, step, ordered, partial(go_through, lowering, step, rest))
        case Define():
            lowering.each(step.value, lambda v: assign_then(lowering, step.variable, rest, v))
        case Assume():
            lowering.each(build.conjunction(tests), lambda v: lowering.code.only_if(v, rest))
        case _:
            assert_never(step)


def leading_tests(steps: Sequence[Step]) -> list[Expr]:
    """The formulas of the `Assume`s that come before any other step."""
    tests = []
    for step in steps:
        if not isinstance(step, Assume):
            break
        tests.append(step.formula)
    return tests


def assign_then(lowering: Lowering, variable: Variable, then: Action, value: Expr) -> None:
    lowering.code.assign(variable, value)
    then()


def each_domain(
    lowering: Lowering, range: Range, ordered: bool, use: Callable[[kernel.Domain], None]
) -> None:
    """Emit `use` so that it runs for each domain that a range may have under all choices."""

    def subsets(operands: list[Expr]) -> None:
        whole, *sizes = operands
        use(kernel.Subsets(whole, (sizes[0], sizes[-1]) if sizes else None))

    over = range.over
    if over is None:
        use(kernel.Whole(range.variable.type.unconditional()))
    elif isinstance(over, Apply) and over.op is Op.INTERVAL:
        lowering.each_of(over.operands, lambda ends: use(kernel.Between(*ends)))
    elif isinstance(over, Apply) and over.op is Op.SUBSETS:
        lowering.each_of(over.operands, subsets)
    else:
        lowering.each(over, lambda collection: use(kernel.Elements(collection, ordered)))


def go_through(lowering: Lowering, range: Range, body: Action, domain: kernel.Domain) -> None:
    with lowering.code.for_each(range.variable, domain):
        within_subtype(lowering, range.variable, domain, body)


def within_subtype(
    lowering: Lowering, variable: Variable, domain: kernel.Domain, body: Action
) -> None:
    """Emit `body` for the members of a subtype, in a loop over all or part of its base type."""
    type = variable.type
    if not type.conditions or not isinstance(domain, kernel.Whole | kernel.Between):
        body()
        return
    if any(map(lowering.facts.is_recursive, type.conditions)):
        holds: Expr = build.call(_subtype_test(lowering, type), [build.ref(variable)])
    else:
        holds = _meets_conditions(lowering, variable)
    lowering.code.only_if(lowering.value(holds), body)


def _meets_conditions(lowering: Lowering, variable: Variable) -> Expr:
    """Like any clause, a subtype's condition holds only if it does under all choices."""
    tests = (build.call(test, [build.ref(variable)]) for test in variable.type.conditions)
    return lowering.preparer.prepare(tree.Always(BOOL, NOWHERE, build.conjunction(tests)))


def _subtype_test(lowering: Lowering, type: Type) -> Operation:
    """A function for conditions that may go through their own subtype, and so can't be inlined."""
    if type not in lowering.subtype_tests:
        value = Variable("value", type)
        body = _meets_conditions(lowering, value)
        test = Operation("member", "fun", NOWHERE, (value,), Variable("result", BOOL), body)
        lowering.subtype_tests[type] = test
    return lowering.subtype_tests[type]
