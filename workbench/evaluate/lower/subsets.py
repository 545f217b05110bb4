"""Tightens the loop of a set: it goes only through the sets that have all the elements which its
first tests require, and none of those that they exclude.

These sets come in their old order, since they differ only in the elements left open. Skipping the
others is sound on the terms of `tightening`: nothing but pure tests would have run for them, and
the bounds are pure themselves, but for one that the loop would have evaluated first thing.
"""

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare.confinement import has_set_bounds, other_operand, pins, set_bounds
from workbench.evaluate.prepare.formulas import AFFORDABLE
from workbench.evaluate.prepare.parts import listed_values
from workbench.goals.goal import Assume, Define, Step
from workbench.language import build
from workbench.language.build import apply, ref
from workbench.language.intervals import element
from workbench.language.source import NOWHERE
from workbench.language.tree import Apply, Expr, Fold, Literal, Op, Range, Variable
from workbench.language.types import count


def between_bounds(range: Range, tests: list[Expr], facts: Facts) -> list[Step] | None:
    """What stands for a neutral loop and the tests after it, if they give bounds worth having."""
    variable = range.variable
    if range.over or variable.type.conditions or not has_set_bounds(variable.type):
        return None
    bounds = _Bounds(variable, facts)
    kept: list[Expr] = []
    for index, test in enumerate(tests):
        if pins(test, variable, facts):
            return None
        if bounds.take_inclusion(test, certain=index == 0):
            continue
        if not facts.is_pure(test):
            kept += tests[index:]
            break
        bounds.take_implied(test)
        kept.append(test)
    return [*bounds.steps(), *map(Assume, kept)] if bounds.are_worthwhile else None


class _Bounds:
    def __init__(self, variable: Variable, facts: Facts) -> None:
        self.are_worthwhile = False  # a single element saves less than a vector loop does
        self._variable = variable
        self._facts = facts
        self._before: list[Step] = []
        self._allowed: list[tuple[Op, Expr]] = []  # what cuts down the set of all elements
        self._required: list[Expr] = []

    def _named(self, value: Expr) -> Expr:
        variable = Variable("limit", value.type)
        self._before.append(Define(variable, value))
        return ref(variable)

    def take_inclusion(self, test: Expr, certain: bool) -> bool:
        """If the test is a `⊆` with the variable on one side, note the other in place of it."""
        if not isinstance(test, Apply) or test.op is not Op.SUBSET:
            return False
        facts = self._facts
        upper, lower = (other_operand(test, self._variable, side, facts) for side in (0, 1))
        limit = upper or lower
        if limit is None or not facts.is_steady(limit):
            return False
        if not (certain or (facts.is_pure(limit) and facts.cost(limit) < AFFORDABLE)):
            return False
        if upper:
            self._allowed.append((Op.INTERSECTION, self._named(limit)))
        else:
            self._required.append(self._named(limit))
        self.are_worthwhile = True
        return True

    def take_implied(self, test: Expr) -> None:
        for bound in set_bounds(test, self._variable, self._facts):
            elements = bound.elements()
            if not self._facts.is_pure(elements) or self._facts.cost(elements) >= AFFORDABLE:
                continue
            if bound.is_required:
                self._required.append(self._named(elements))
            else:
                self._allowed.append((Op.DIFFERENCE, self._named(elements)))
            self.are_worthwhile |= bool(bound.ranges)

    def steps(self) -> list[Step]:
        variable, allowed = self._variable, self._all_elements()
        for op, limit in self._allowed:
            allowed = apply(op, allowed, limit)
        if not self._required:
            return [*self._before, Range(variable, apply(Op.SUBSETS, allowed))]
        allowed, (required, *more) = self._named(allowed), self._required
        for other in more:
            required = apply(Op.UNION, required, other)
        is_possible = apply(Op.SUBSET, required, allowed)
        required = self._named(apply(Op.INTERSECTION, allowed, required))  # of the variable's type
        rest = Variable(variable.name, variable.type, variable.span)
        return [
            *self._before,
            Assume(is_possible),
            Range(rest, apply(Op.SUBSETS, apply(Op.DIFFERENCE, allowed, required))),
            Define(variable, apply(Op.UNION, ref(rest), required)),
        ]

    def _all_elements(self) -> Expr:
        type = element(ref(self._variable))
        if values := listed_values(type, count(type)):
            return Literal(self._variable.type, NOWHERE, frozenset(values))
        each = Variable("element", type)
        return build.quantified(Fold.SET, build.over(each), ref(each))
