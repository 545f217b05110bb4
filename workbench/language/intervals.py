"""Interval analysis: the type that holds every result of an operator, given its operands' types.

Only results without an error count, so `x/y` ignores `y = 0`.
"""

from collections.abc import Sequence
from functools import reduce
from math import factorial, prod
from typing import Literal as OneOf
from typing import assert_never

from workbench.language.tree import Apply, Binder, Expr, Fold, Literal, Op
from workbench.language.types import (
    ANY_INT,
    BOOL,
    HUGE,
    IntType,
    MapType,
    SetType,
    TupleType,
    Type,
    capped_power,
    count,
    interval,
    join,
)
from workbench.language.values import as_set

_Arithmetic = OneOf[
    Op.NEG, Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.POW, Op.FACTORIAL, Op.RANGE_SUM, Op.RANGE_PRODUCT
]
_LARGEST_BOUNDED_FACTORIAL = 1_000


def bounds(expression: Expr) -> IntType:
    assert isinstance(expression.type, IntType)
    return expression.type


def element(expression: Expr) -> Type:
    assert isinstance(expression.type, SetType)
    return expression.type.element


def result_type(op: Op, operands: Sequence[Expr]) -> Type:
    """The type of an operator's results. `FILL` and `RETYPE` are given theirs instead."""
    if op is Op.TUPLE:
        return TupleType(tuple(operand.type for operand in operands))
    first = operands[0]
    match op:
        case Op.NOT | Op.IFF | Op.EQ | Op.NE | Op.LT | Op.LE | Op.GT | Op.GE:
            return BOOL
        case Op.MEMBER | Op.SUBSET | Op.FITS_HEIGHT:
            return BOOL
        case Op.NEG | Op.ADD | Op.SUB | Op.MUL | Op.DIV | Op.POW | Op.FACTORIAL:
            return _arithmetic(op, bounds(first), bounds(operands[-1]))
        case Op.RANGE_SUM | Op.RANGE_PRODUCT:
            return _arithmetic(op, bounds(first), bounds(operands[-1]))
        case Op.MOD:
            return _remainders(bounds(first), bounds(operands[1]))
        case Op.SIZE:
            return interval(0, largest_size(first))
        case Op.SET:
            return SetType(reduce(join, (operand.type for operand in operands)))
        case Op.INTERVAL:
            return SetType(interval(bounds(first).low, bounds(operands[1]).high))
        case Op.UNION:
            return SetType(join(element(first), element(operands[1])))
        case Op.INTERSECTION | Op.DIFFERENCE:
            return SetType(element(first))
        case Op.CARTESIAN:
            return SetType(TupleType(tuple(map(element, operands))))
        case Op.BIG_UNION | Op.BIG_INTERSECTION:
            inner = element(first)
            assert isinstance(inner, SetType)
            return SetType(inner.element)
        case Op.SUBSETS:
            return SetType(SetType(element(first)))
        case Op.INDEX | Op.STORE:
            subject = first.type
            assert isinstance(subject, MapType)
            if op is Op.INDEX:
                return subject.cell
            cell = subject.cell if subject.declared else join(subject.cell, operands[2].type)
            return MapType(subject.key, cell, subject.keys, subject.declared)
        case Op.FILL | Op.RETYPE:
            raise ValueError(f"the type of {op} doesn't follow from its operands")
    assert_never(op)


def fold_type(fold: Fold, binder: Binder, body: Expr) -> Type:
    match fold:
        case Fold.FORALL | Fold.EXISTS:
            return BOOL
        case Fold.SET:
            return SetType(body.type)
        case Fold.MIN | Fold.MAX:
            return IntType(bounds(body).low, bounds(body).high)
        case Fold.SUM:
            return _sum(bounds(body), instances(binder))
        case Fold.PRODUCT:
            return _product(bounds(body), instances(binder))
    assert_never(fold)


def instances(binder: Binder) -> int:
    """An upper bound on the combinations of values that a binder goes through."""
    sizes = (largest_size(r.over) if r.over else count(r.variable.type) for r in binder.ranges)
    return min(prod(sizes), HUGE)


def largest_size(collection: Expr) -> int:
    """An upper bound on the size of a set."""
    possible = count(element(collection))
    if isinstance(collection, Literal):
        return len(as_set(collection.value))
    if isinstance(collection, Apply) and collection.op is Op.SET:
        return min(possible, len(collection.operands))
    return possible


def _remainders(a: IntType, b: IntType) -> IntType:
    if a.low == a.high and b.low == b.high != 0:
        return _hull([remainder(a.low, b.low)])
    largest = max(-b.low, b.high) - 1 if b.bounded else HUGE
    return interval(max(min(a.low, 0), -largest), min(max(a.high, 0), largest))


def _arithmetic(op: _Arithmetic, a: IntType, b: IntType) -> IntType:
    if not (a.bounded and b.bounded):
        return ANY_INT
    match op:
        case Op.NEG:
            return interval(-a.high, -a.low)
        case Op.ADD:
            return interval(a.low + b.low, a.high + b.high)
        case Op.SUB:
            return interval(a.low - b.high, a.high - b.low)
        case Op.MUL:
            return _hull([x * y for x in (a.low, a.high) for y in (b.low, b.high)])
        case Op.DIV:
            divisors = [y for y in (b.low, -1, 1, b.high) if y and b.low <= y <= b.high]
            return _hull([quotient(x, y) for x in (a.low, a.high) for y in divisors] or [0])
        case Op.POW:
            bases, exponents = ((max(t.low, 0), max(t.high, 0)) for t in (a, b))
            return _hull([capped_power(x, y) for x in bases for y in exponents])
        case Op.FACTORIAL:
            ends = (min(max(n, 0), _LARGEST_BOUNDED_FACTORIAL) for n in (a.low, a.high))
            return _hull([factorial(n) for n in ends])
        case Op.RANGE_SUM:
            return _sum(interval(a.low, b.high), max(b.high - a.low + 1, 0))
        case Op.RANGE_PRODUCT:
            return _product(interval(a.low, b.high), max(b.high - a.low + 1, 0))
    assert_never(op)


def quotient(dividend: int, divisor: int) -> int:
    """Division that truncates toward zero."""
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def remainder(dividend: int, divisor: int) -> int:
    return dividend - divisor * quotient(dividend, divisor)


def _hull(values: list[int]) -> IntType:
    return interval(min(values), max(values))


def _sum(term: IntType, how_many: int) -> IntType:
    return interval(min(term.low, 0) * how_many, max(term.high, 0) * how_many)


def _product(factor: IntType, how_many: int) -> IntType:
    largest = capped_power(max(-factor.low, factor.high, 1), how_many)
    return interval(-largest if factor.low < 0 else min(factor.low, 1), largest)
