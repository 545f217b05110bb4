"""Drops the checks that the tests around them prove, as `i > 0` proves that of `a[i-1]`.

A test is used only for what is evaluated after it within one expression, where no variable changes,
and only if it compares variables and numbers. The term behind a dropped check keeps its own
effects, so one that relies on the check still can't be moved.
"""

from collections.abc import Iterator
from typing import NamedTuple

from workbench.evaluate.prepare.formulas import negated
from workbench.language import build
from workbench.language.intervals import bounds
from workbench.language.tree import Apply, Expr, Junction, Literal, Op, Ref, Variable
from workbench.language.types import IntType
from workbench.language.values import as_int

_SLACK = {Op.LT: -1, Op.LE: 0, Op.GT: -1, Op.GE: 0}


class _Shifted(NamedTuple):
    """A variable plus a number; None stands for zero."""

    variable: Variable | None
    offset: int


class _Difference(NamedTuple):
    """Says that `left - right ≤ most`; None stands for zero."""

    left: Variable | None
    right: Variable | None
    most: int


class Guards:
    """What is known at the place that is being simplified."""

    def __init__(self) -> None:
        self.tests: list[tuple[Expr, bool]] = []  # each with the value that it has had
        self.definitions: dict[Variable, Expr] = {}

    def prove(self, condition: Expr) -> bool:
        """Whether the condition is pure, and true here."""
        if not self.tests:
            return False
        claims = [*map(self._difference, build.junction_operands(condition, "∧"))]
        if None in claims:
            return False
        comparisons = (part for test in self.tests for part in _comparisons(*test))
        known = [*filter(None, map(self._difference, comparisons))]
        return all(claim and _follows(claim, known) for claim in claims)

    def _difference(self, formula: Expr) -> _Difference | None:
        """What says the same as a comparison."""
        if not isinstance(formula, Apply) or (formula.op not in _SLACK and formula.op is not Op.NE):
            return None
        op, (first, last) = formula.op, formula.operands
        left, right = self._shifted(first), self._shifted(last)
        if left is None or right is None:
            return None
        if op is Op.NE:
            if bounds(first).low < bounds(last).high:
                return None
            op = Op.GT
        if op in (Op.GT, Op.GE):
            left, right = right, left
        return _Difference(left.variable, right.variable, right.offset - left.offset + _SLACK[op])

    def _shifted(self, term: Expr) -> _Shifted | None:
        if not isinstance(term.type, IntType) or not term.type.bounded:
            return None
        match term:
            case Literal():
                return _Shifted(None, as_int(term.value))
            case Ref(variable=variable):
                value = self.definitions.get(variable)
                return (value and self._shifted(value)) or _Shifted(variable, 0)
            case Apply(op=Op.ADD | Op.SUB, operands=(inner, Literal(value=step))):
                if base := self._shifted(inner):
                    change = as_int(step) if term.op is Op.ADD else -as_int(step)
                    return _Shifted(base.variable, base.offset + change)
        return None


def _comparisons(test: Expr, value: bool) -> Iterator[Expr]:
    """Simple formulas that are true if the test has had this value."""
    if isinstance(test, Apply):
        yield test if value else negated(test)
    elif isinstance(test, Junction) and test.connective == ("∧" if value else "∨"):
        for operand in test.operands:
            yield from _comparisons(operand, value)


def _follows(claim: _Difference, known: list[_Difference]) -> bool:
    """From one known difference, and the types of the variables in which the two differ."""
    return any(
        _most(claim.left, fact.left) + fact.most + _most(fact.right, claim.right) <= claim.most
        for fact in known
    )


def _most(left: Variable | None, right: Variable | None) -> int:
    """The greatest value of `left - right` by their types."""
    if left is right:
        return 0
    high = bounds(build.ref(left)).high if left else 0
    return high - (bounds(build.ref(right)).low if right else 0)
