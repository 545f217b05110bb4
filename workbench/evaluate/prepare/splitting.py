"""Goes through a record, a map or a set part by part, so that a bad start is dropped with all its
endings, and so that a test can tighten the loop of one part.

This only rewrites the steps of a search; ordering and tightening them is left to `lower`. The new
steps are equivalent to the old ones, first result and first error included, because

- the loops over the parts give the wholes in their old order (see `parts`),
- a subtype's conditions become the first tests after those loops, which is when they were tested,
- each test gives way to its conjuncts, in its place (see `conjuncts`), and
- a variable of a subtype is defined only behind its conditions, so no term that relies on them can
  be moved ahead of them. A later condition relies on the earlier ones too, so it reads a variable
  of its own.

All else here only guesses whether splitting will pay.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare.conjuncts import Conjuncts, Instantiate
from workbench.evaluate.prepare.formulas import is_neutral
from workbench.evaluate.prepare.opening import Allowance, Opening, Tests
from workbench.evaluate.prepare.parts import PartKind, Parts, parts_of
from workbench.goals.goal import Assume, Define, Step
from workbench.language import build, tree
from workbench.language.build import junction_operands, ref
from workbench.language.source import NOWHERE
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Expr, Operation, Range, Variable
from workbench.language.types import BOOL, count

_FEW_VALUES = 200  # so few are quicker tried than written out
_FEW_SETS = 2**22  # up to so many, bounds serve better than a loop for each element
_MOST_LOOPS = 100


class _Split(NamedTuple):
    steps: list[Step]  # in place of the variable's `Range`
    tests: Tests


class Splitter:
    def __init__(
        self, facts: Facts, prepare: Callable[[Expr], Expr], instantiate: Instantiate, is_on: bool
    ) -> None:
        self.is_on = is_on
        self._facts = facts
        self._prepare = prepare
        self._conjuncts = Conjuncts(facts, instantiate)

    def may_split(self, range: Range) -> bool:
        return self.is_on and not range.over and count(range.variable.type) > _FEW_VALUES

    def steps(self, steps: Sequence[Step], few_rounds: int) -> list[Step] | None:
        """The same search with variables split, if that pays for any. A loop is left alone if it
        has only `few_rounds`, those of the loops around it counted in."""
        candidates, rounds = [], 1
        for index, step in enumerate(steps):
            if isinstance(step, Range):
                rounds *= count(step.variable.type)
                if self.may_split(step) and rounds > few_rounds:
                    candidates.append(index)
        result: list[Step] | None = None
        for index in reversed(candidates):  # so the tests of later ones are out of the way
            now = result or list(steps)
            if rest := self._from_first(now[index:]):
                result = [*now[:index], *rest]
        return result

    def _from_first(self, steps: list[Step]) -> list[Step] | None:
        """The same steps with the variable of the first one split."""
        first, *rest = steps
        assert isinstance(first, Range)
        end = next((i for i, step in enumerate(rest) if self._is_barrier(step)), len(rest))
        tests = [junction_operands(s.formula, "∧") for s in rest[:end] if isinstance(s, Assume)]
        later = frozenset(step.variable for step in rest if not isinstance(step, Assume))
        conditions = subtype_conditions(first.variable.type)
        if any(map(self._facts.is_recursive, conditions)):
            return None
        split = self._split(first.variable, tests, later, Allowance())
        if split is None or sum(isinstance(step, Range) for step in split.steps) > _MOST_LOOPS:
            return None
        new_tests = (Assume(build.conjunction(conjuncts)) for conjuncts in split.tests)
        reached = [next(new_tests) if isinstance(step, Assume) else step for step in rest[:end]]
        return [*split.steps, *reached, *rest[end:]]

    def _is_barrier(self, step: Step) -> bool:
        if isinstance(step, Define):
            return not self._facts.is_pure(step.value)
        return isinstance(step, Range) and not is_neutral(step, self._facts)

    def _split(
        self, variable: Variable, tests: Tests, later: frozenset[Variable], budget: Allowance
    ) -> _Split | None:
        """`later` are the variables that get their values after this one."""
        type, wholes = variable.type, _by_conditions_met(variable)
        visible = {test for conjuncts in tests for test in conjuncts}
        tests = [*map(self._condition, type.conditions, wholes), *tests]
        base, *narrower = wholes
        parts = parts_of(base)
        if parts and parts.kind is PartKind.ELEMENTS and count(type) <= _FEW_SETS:
            parts = None
        for attempt in [parts, None] if parts else [None]:
            opening = Opening(self._facts, self._conjuncts, wholes, attempt, later, budget)
            split = self._by_parts(opening, tests) if attempt else _as_one(opening, tests, visible)
            if split is None:
                continue
            steps = list(split.steps)
            for whole, condition in zip(narrower, split.tests, strict=False):
                steps += map(Assume, condition)
                steps.append(Parts(PartKind.BASE, whole.type, {(): base}).making(whole))
            return _Split(steps, split.tests[len(narrower) :])
        return None

    def _condition(self, condition: Operation, value: Variable) -> list[Expr]:
        holds = tree.Always(BOOL, NOWHERE, build.call(condition, [ref(value)]))
        return junction_operands(self._prepare(holds), "∧")

    def _by_parts(self, opening: Opening, tests: Tests) -> _Split | None:
        parts = opening.parts
        assert parts is not None
        tests = opening.opened(tests)
        if opening.is_whole_confined(tests):
            return None
        pays = opening.prunes(tests)
        steps: list[Step] = [parts.making(opening.base)]
        for part in reversed(parts.variables):
            inner = None
            if count(part.type) > _FEW_VALUES or part.type.conditions:
                defined = (step.variable for step in steps if not isinstance(step, Assume))
                inner = self._split(
                    part, tests, opening.later.union(opening.wholes, defined), opening.budget
                )
            if inner:
                pays, tests = True, inner.tests
            steps[:0] = inner.steps if inner else [Range(part)]
        return _Split(steps, tests) if pays else None


def _by_conditions_met(variable: Variable) -> list[Variable]:
    """Variables for its value that meet none of its type's conditions, the first, and so on. The
    last one is the variable itself."""
    type = variable.type
    wider = (
        replace(type, conditions=type.conditions[:n], name=None)
        for n in range(len(type.conditions))
    )
    return [*(Variable(variable.name, of, variable.span) for of in wider), variable]


def _as_one(opening: Opening, tests: Tests, visible: set[Expr]) -> _Split | None:
    """One loop still, which pays if a call or a subtype has hidden a test that tightens it."""
    opened = opening.opened(tests)
    if visible.issuperset(opening.tightening(opened)):
        return None
    return _Split([Range(opening.base)], opened)
