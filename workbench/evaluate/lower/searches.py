"""Lowers the steps of a binder or a goal to nested loops."""

from collections.abc import Callable, Sequence
from functools import partial

from workbench.evaluate import kernel
from workbench.evaluate.lower.base import Lowering
from workbench.evaluate.lower.narrowing import narrowed
from workbench.evaluate.lower.plan import terms_hoisted, tests_early
from workbench.goals.goal import Assume, Define, Step, step_expression
from workbench.language import build
from workbench.language.tree import (
    Always,
    Apply,
    Binder,
    Expr,
    Fold,
    Op,
    Quantified,
    Range,
    Variable,
)
from workbench.language.types import BOOL, count

_ONE_SWEEP = 64  # so few values are quicker tried all at once than narrowed


def binder_steps(binder: Binder) -> list[Step]:
    return [*binder.ranges, *([Assume(binder.filter)] if binder.filter else [])]


class Searches(Lowering):
    def planned(self, steps: Sequence[Step], may_sweep: bool = False) -> list[Step]:
        early = tests_early(steps, self.facts)
        if may_sweep and (split := self.innermost_as_vectors(early, Fold.EXISTS, build.TRUE)):
            outer, inner = split
            if count(inner.binder.variables[0].type) <= _ONE_SWEEP:
                early = [*narrowed(outer, self.facts), *early[len(outer) :]]
                return terms_hoisted(early, self.facts)
        return terms_hoisted(narrowed(early, self.facts), self.facts)

    def innermost_as_vectors(
        self, steps: Sequence[Step], fold: Fold, term: Expr
    ) -> tuple[list[Step], Quantified] | None:
        """The outer steps, and the innermost loop as a quantifier, if the tier takes it so."""
        last = max((i for i, step in enumerate(steps) if isinstance(step, Range)), default=None)
        if last is None:
            return None
        nothing = build.FALSE if fold is Fold.EXISTS else build.number(0)
        for step in reversed(steps[last + 1 :]):
            if isinstance(step, Define):
                term = build.let(step.variable, step.value, term)
            elif isinstance(step, Assume) and fold is Fold.EXISTS:
                term = build.conjunction([step.formula, term])
            elif isinstance(step, Assume):
                term = build.conditional(step.formula, term, nothing)
        range = steps[last]
        assert isinstance(range, Range)
        inner = build.quantified(fold, Binder((range,)), term)
        fits = self.target.fits_vectors(inner) and self.facts.is_pure(inner)
        return (list(steps[:last]), inner) if fits else None

    def search(self, steps: Sequence[Step], found: Callable[[], None], ordered: bool) -> None:
        """Emit `found` so that it runs for each way through the steps."""
        if not steps:
            found()
            return
        step = steps[0]
        tests: list[Expr] = []
        while len(tests) < len(steps) and isinstance(test := steps[len(tests)], Assume):
            tests.append(test.formula)
        rest = partial(self.search, steps[max(len(tests), 1) :], found, ordered)
        if isinstance(step, Range):
            self.domain(step, ordered, lambda domain: self.go_through(step, domain, rest))
        elif isinstance(step, Define):
            self.each(step.value, lambda value: self._put(step.variable, value, rest))
        else:
            self.each(build.conjunction(tests), lambda holds: self.only_if(holds, rest))

    def only_if(self, condition: Expr, action: Callable[[], None]) -> None:
        with self.when(condition):
            action()

    def _put(self, variable: Variable, value: Expr, then: Callable[[], None]) -> None:
        self.emit(kernel.Put(variable, value))
        then()

    def go_through(self, range: Range, domain: kernel.Domain, body: Callable[[], None]) -> None:
        with self.loop(range.variable, domain):
            self.within_subtype(range.variable, domain, body)

    def within_subtype(
        self, variable: Variable, domain: kernel.Domain, body: Callable[[], None]
    ) -> None:
        """A loop over a subtype goes through its base type, or a stretch of that."""
        if variable.type.conditions and isinstance(domain, kernel.Whole | kernel.Between):
            tests = (build.call(test, [build.ref(variable)]) for test in variable.type.conditions)
            holds = Always(BOOL, variable.span, build.conjunction(tests))  # as any clause must
            self.only_if(self.value(self.preparer.prepare(holds)), body)
        else:
            body()

    def domain(self, range: Range, ordered: bool, use: Callable[[kernel.Domain], None]) -> None:
        over = range.over
        if over is None:
            use(kernel.Whole(range.variable.type.unconditional()))
        elif isinstance(over, Apply) and over.op is Op.INTERVAL:
            self.each_of(over.operands, lambda ends: use(kernel.Between(*ends)))
        elif isinstance(over, Apply) and over.op is Op.SUBSETS:
            self.each_of(
                over.operands, lambda v: use(kernel.Subsets(v[0], (v[1], v[-1]) if v[1:] else None))
            )
        else:
            self.each(over, lambda collection: use(kernel.Elements(collection, ordered)))

    def each_of(self, nodes: Sequence[Expr], use: Callable[[list[Expr]], None]) -> None:
        """Like `each`, for every combination of the values of several expressions."""
        values: list[Expr] = []

        def go_on() -> None:
            while len(values) < len(nodes) and not self.facts.chooses(nodes[len(values)]):
                values.append(self.value(nodes[len(values)]))
            if len(values) == len(nodes):
                use(values)
            else:
                self.each(nodes[len(values)], take)

        def take(value: Expr) -> None:
            values.append(value)
            go_on()

        go_on()

    def is_order_visible(self, steps: Sequence[Step]) -> bool:
        expressions = (step_expression(step) for step in steps)
        return not all(self.facts.is_pure(e) for e in expressions if e)
