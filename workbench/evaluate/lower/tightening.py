"""Range tightening: lets a loop go through only the values that its first tests would let pass.

Skipping a value is sound if nothing but pure steps would have run for it. So the range itself must
be pure, and no test after an impure one is used. A limit is evaluated once, before the loop. So it
must neither choose nor print, and may fail only if the loop would have evaluated it first thing.
"""

from collections.abc import Sequence
from functools import partial

from workbench.evaluate.facts import Facts
from workbench.evaluate.lower.candidates import candidates
from workbench.evaluate.lower.equations import linear_equation
from workbench.evaluate.lower.subsets import between_bounds
from workbench.evaluate.prepare.confinement import FEW_VALUES
from workbench.evaluate.prepare.formulas import AFFORDABLE, is_neutral, solution
from workbench.goals.goal import Assume, Define, Step
from workbench.language import build
from workbench.language.build import apply, number, ref
from workbench.language.copying import with_fresh_variables
from workbench.language.definedness import membership
from workbench.language.intervals import bounds, element
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Apply, Expr, Literal, Op, Range, Ref, Variable
from workbench.language.types import IntType, SetType, contains, count
from workbench.language.values import as_int

_MANY_VALUES = 200  # fewer are quicker tried than a set of candidates is made
_WORTH_SOLVING = 16  # values
_WORTH_STAYING_IN_PYTHON = 1_000  # values; machine code tries fewer in less time
_MIRRORED = {Op.LT: Op.GT, Op.LE: Op.GE, Op.GT: Op.LT, Op.GE: Op.LE, Op.EQ: Op.EQ}
_TO_LAST_PASSING = {Op.LT: -1, Op.LE: 0, Op.GT: 1, Op.GE: 0, Op.EQ: 0}  # `x < e` is `x ≤ e-1`


def tightened(steps: Sequence[Step], facts: Facts, by_elements: bool) -> list[Step]:
    """The same search, with each loop tightened by the tests that directly follow it. Sets get
    bounds from what is said of their elements only if `by_elements`."""
    result: list[Step] = []
    pending = list(reversed(steps))
    while pending:
        step = pending.pop()
        if not isinstance(step, Range) or not is_neutral(step, facts):
            result.append(step)
            continue
        tests = []
        while pending and isinstance(test := pending[-1], Assume):
            tests.append(test.formula)
            pending.pop()
        bounded = between_bounds(step, tests, facts) if by_elements else None
        result += bounded or _Tightening(step, facts).steps(tests)
    return result


class _Tightening:
    """Tightens one loop."""

    def __init__(self, range: Range, facts: Facts) -> None:
        self._range = range
        self._variable = range.variable
        self._facts = facts
        self._before: list[Step] = []  # the definitions of the limits
        self._lower: list[Expr] = []
        self._upper: list[Expr] = []

    def steps(self, tests: list[Expr]) -> list[Step]:
        """What stands for the loop and these tests after it."""
        kept: list[Step] = []
        for index, test in enumerate(tests):
            # The first test of a type's first value is made whatever happens, errors and all.
            certain = index == 0 and self._range.over is None
            if not (self._lower or self._upper) and (direct := self._direct(test, certain)):
                return [*self._before, *direct, *kept, *map(Assume, tests[index + 1 :])]
            if not (self._lower or self._upper) and (few := self._candidates(test)):
                return [
                    *self._before,
                    Range(self._variable, few),
                    *kept,
                    *map(Assume, tests[index:]),
                ]
            if not self._take_limit(test, certain):
                self._take_solution(test)
                kept.append(Assume(test))
                if not self._facts.is_pure(test):
                    kept += map(Assume, tests[index + 1 :])
                    break
        range = self._limited() if self._lower or self._upper else self._range
        return [*self._before, range, *kept]

    def _usable(self, value: Expr, certain: bool) -> bool:
        """Whether a value may be computed before the loop; `certain` if the loop computes it."""
        facts = self._facts
        if self._variable in facts.free(value) or not facts.is_steady(value):
            return False
        return certain or (facts.is_pure(value) and facts.cost(value) < AFFORDABLE)

    def _named(self, value: Expr) -> Expr:
        if isinstance(value, Ref | Literal):
            return value
        variable = Variable("limit", value.type)
        self._before.append(Define(variable, value))
        return ref(variable)

    def _direct(self, test: Expr, certain: bool) -> list[Step] | None:
        """Steps for a variable that the test equates with a value, or confines to a set."""
        variable, type = self._variable, self._variable.type
        if self._range.over or subtype_conditions(type) or not isinstance(test, Apply):
            return None
        value = solution(test, variable, self._facts)
        if value and self._usable(value, certain):
            value = self._named(value)
            return [Assume(membership(value, type)), Define(variable, build.retype(value, type))]
        first, last = test.operands[0], test.operands[-1]
        if not self._is_variable(first) or not self._usable(last, certain):
            return None
        if test.op is Op.MEMBER and count(type) > FEW_VALUES and contains(type, element(last)):
            return [Range(variable, last)]
        if test.op is Op.SUBSET and isinstance(type, SetType) and contains(type, last.type):
            return [Range(variable, apply(Op.SUBSETS, last))]
        return None

    def _candidates(self, test: Expr) -> Expr | None:
        type, facts = self._variable.type, self._facts
        if self._range.over or count(type) <= _MANY_VALUES or subtype_conditions(type):
            return None
        is_usable = not isinstance(test, Apply) and facts.is_pure(test)
        return candidates(self._variable, test, facts) if is_usable else None

    def _is_variable(self, expression: Expr) -> bool:
        return isinstance(expression, Ref) and expression.variable is self._variable

    def _is_interval(self) -> bool:
        over, type = self._range.over, self._variable.type
        is_dense = over is None or (isinstance(over, Apply) and over.op is Op.INTERVAL)
        return is_dense and isinstance(type, IntType) and type.bounded

    def _take_solution(self, test: Expr) -> None:
        """If the test is a linear equation, note limits around the one value that may pass it."""
        values = count(self._variable.type)
        if not self._is_interval() or values <= _WORTH_SOLVING:
            return
        equation = linear_equation(test, self._variable, partial(self._usable, certain=False))
        if equation is None or (equation.needs_long_division and values < _WORTH_STAYING_IN_PYTHON):
            return
        factor, total = (self._named(with_fresh_variables(term)) for term in equation)
        if not equation.needs_division:
            self._lower.append(total)
            self._upper.append(total)
            return
        type, is_zero = bounds(ref(self._variable)), apply(Op.EQ, factor, number(0))
        quotient = self._named(build.conditional(is_zero, number(0), apply(Op.DIV, total, factor)))
        self._lower.append(self._named(build.conditional(is_zero, number(type.low), quotient)))
        self._upper.append(self._named(build.conditional(is_zero, number(type.high), quotient)))

    def _take_limit(self, test: Expr, certain: bool) -> bool:
        """If the test compares the variable with a limit, note that limit in place of the test."""
        if not (self._is_interval() and isinstance(test, Apply) and test.op in _MIRRORED):
            return False
        left, right = test.operands
        for op, own, other in ((test.op, left, right), (_MIRRORED[test.op], right, left)):
            offset = self._offset(own)
            if offset is None or not self._usable(other, certain):
                continue
            shift = _TO_LAST_PASSING[op] - offset
            limit = self._named(apply(Op.ADD, other, number(shift)) if shift else other)
            if op not in (Op.GT, Op.GE):
                self._upper.append(limit)
            if op not in (Op.LT, Op.LE):
                self._lower.append(limit)
            return True
        return False

    def _offset(self, expression: Expr) -> int | None:
        """The constant `c`, if the expression is `variable + c`."""
        if self._is_variable(expression):
            return 0
        if isinstance(expression, Apply) and expression.op in (Op.ADD, Op.SUB):
            left, right = expression.operands
            if self._is_variable(left) and isinstance(right, Literal):
                return as_int(right.value) if expression.op is Op.ADD else -as_int(right.value)
        return None

    def _limited(self) -> Range:
        type, over = bounds(ref(self._variable)), self._range.over
        ends = over.operands if isinstance(over, Apply) else (number(type.low), number(type.high))
        low, high = (self._named(end) for end in ends)
        for limit in self._lower:
            low = self._tighter(low, limit, Op.GT)
        for limit in self._upper:
            high = self._tighter(high, limit, Op.LT)
        return Range(self._variable, apply(Op.INTERVAL, low, high))

    def _tighter(self, end: Expr, limit: Expr, better: Op) -> Expr:
        old, new = bounds(end), bounds(limit)
        is_always_tighter = new.low >= old.high if better is Op.GT else new.high <= old.low
        if is_always_tighter:
            return limit
        return self._named(build.conditional(apply(better, limit, end), limit, end))
