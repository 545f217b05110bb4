"""Arithmetic on bit vectors that are wide enough for every result, so nothing wraps."""

from collections.abc import Callable, Sequence
from math import factorial
from typing import Literal, assert_never

from workbench.language import intervals, types
from workbench.language.build import ref
from workbench.language.tree import Op, Variable
from workbench.language.types import IntType
from workbench.smt import terms, vectors
from workbench.smt.encoding.layout import width
from workbench.smt.encoding.symbolic import Symbolic, constant
from workbench.smt.terms import FALSE, TRUE, Term

Arithmetic = Literal[Op.NEG, Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.MOD, Op.POW, Op.FACTORIAL]
_Binary = Callable[[Term, Term], Term]


def number(value: int) -> Symbolic:
    return constant(value, IntType(value, value))


def bounds(value: Symbolic) -> IntType:
    assert isinstance(value.type, IntType)
    return value.type


def widened(value: Symbolic, bits: int) -> Term:
    """The number modulo 2^bits."""
    return vectors.resize(value.term, bits, signed=bounds(value).low < 0)


def clamped(value: Symbolic, low: int, high: int) -> Symbolic:
    """A number that is known to lie in `low..high`, in no more bits than that takes."""
    own = bounds(value)
    type = types.interval(max(own.low, low), min(own.high, high))
    return (
        number(type.low) if type.low == type.high else Symbolic(type, widened(value, width(type)))
    )


def _hull(*parts: IntType) -> IntType:
    return IntType(min(part.low for part in parts), max(part.high for part in parts))


def _aligned(a: Symbolic, b: Symbolic, *others: IntType) -> tuple[Term, Term, bool]:
    """Both numbers in one layout, and whether that is signed."""
    type = _hull(bounds(a), bounds(b), *others)
    return widened(a, width(type)), widened(b, width(type)), type.low < 0


def less(a: Symbolic, b: Symbolic, or_equal: bool = False) -> Term:
    least_gap = 0 if or_equal else 1
    if bounds(b).low - bounds(a).high >= least_gap:
        return TRUE
    if bounds(b).high - bounds(a).low < least_gap:
        return FALSE
    return vectors.below(*_aligned(a, b), or_equal)


def at_most(a: Symbolic, b: Symbolic) -> Term:
    return less(a, b, or_equal=True)


def equal(a: Symbolic, b: Symbolic) -> Term:
    if bounds(a).high < bounds(b).low or bounds(b).high < bounds(a).low:
        return FALSE
    return vectors.same(*_aligned(a, b)[:2])


def between(value: Symbolic, low: Symbolic, high: Symbolic) -> Term:
    return terms.and_(at_most(low, value), at_most(value, high))


def within(value: Symbolic, low: int, high: int) -> Term:
    return between(value, number(low), number(high))


def either(condition: Term, a: Symbolic, b: Symbolic) -> Symbolic:
    if terms.is_constant(condition):
        return a if condition is TRUE else b
    return Symbolic(_hull(bounds(a), bounds(b)), terms.ite(condition, *_aligned(a, b)[:2]))


def calculate(op: Arithmetic, *operands: Symbolic) -> Symbolic:
    """The result, in the bits that its bounds need. Any value will do where there is none."""
    stand_ins = [ref(Variable("operand", operand.type)) for operand in operands]
    type = intervals.result_type(op, stand_ins)
    assert isinstance(type, IntType)
    if type.low == type.high and type.bounded:
        return number(type.low)
    return Symbolic(type, _bits_of(op, type, operands))


def _bits_of(op: Arithmetic, type: IntType, operands: Sequence[Symbolic]) -> Term:
    match op:
        case Op.NEG:
            return _modular(vectors.subtract, type, number(0), *operands)
        case Op.ADD:
            return _modular(vectors.add, type, *operands)
        case Op.SUB:
            return _modular(vectors.subtract, type, *operands)
        case Op.MUL:
            return _modular(vectors.multiply, type, *operands)
        case Op.DIV:
            return _dividing(vectors.divide, vectors.signed_divide, type, *operands)
        case Op.MOD:
            return _dividing(vectors.remainder, vectors.signed_remainder, type, *operands)
        case Op.POW:
            return _power(type, *operands)
        case Op.FACTORIAL:
            return _factorial(type, *operands)
    assert_never(op)


def add(a: Symbolic, b: Symbolic) -> Symbolic:
    return calculate(Op.ADD, a, b)


def multiply(a: Symbolic, b: Symbolic) -> Symbolic:
    return calculate(Op.MUL, a, b)


def total(values: Sequence[Symbolic]) -> Symbolic:
    return vectors.balanced(values or [number(0)], add)


def product(values: Sequence[Symbolic]) -> Symbolic:
    return vectors.balanced(values or [number(1)], multiply)


def how_many(conditions: Sequence[Term]) -> Symbolic:
    return total([either(condition, number(1), number(0)) for condition in conditions])


def positional(digits: Sequence[tuple[Symbolic, int]]) -> Symbolic:
    """The number with these digits, each with its base, the most significant first."""
    value = number(0)
    for digit, base in digits:
        value = add(multiply(value, number(base)), digit)
    return value


def _modular(combine: _Binary, type: IntType, a: Symbolic, b: Symbolic) -> Term:
    """For operators whose low bits depend only on the low bits of the operands."""
    return combine(widened(a, width(type)), widened(b, width(type)))


def _dividing(unsigned: _Binary, signed: _Binary, type: IntType, a: Symbolic, b: Symbolic) -> Term:
    """The operands are widened to hold the result too, so that `-4 / -1` doesn't wrap."""
    dividend, divisor, is_signed = _aligned(a, b, type)
    divide = signed if is_signed else unsigned
    return vectors.resize(divide(dividend, divisor), width(type))


def _power(type: IntType, base: Symbolic, exponent: Symbolic) -> Term:
    bits = width(type)
    exponent = clamped(exponent, 0, types.HUGE)
    result, square = vectors.constant(1, bits), widened(base, bits)
    if bounds(base) == IntType(2, 2):
        return vectors.shift_up(result, widened(exponent, bits))
    for position in range(width(exponent.type)):
        with_factor = vectors.multiply(result, square)
        result = terms.ite(vectors.bit(exponent.term, position), with_factor, result)
        square = vectors.multiply(square, square)
    return result


def _factorial(type: IntType, value: Symbolic) -> Term:
    result = vectors.constant(type.low, width(type))
    for n in range(max(bounds(value).low, 1) + 1, bounds(value).high + 1):
        result = terms.ite(
            equal(value, number(n)), vectors.constant(factorial(n), width(type)), result
        )
    return result


def range_sum(first: Symbolic, last: Symbolic) -> Symbolic:
    how_many = add(calculate(Op.SUB, last, first), number(1))
    gauss = calculate(Op.DIV, multiply(add(first, last), how_many), number(2))
    return either(at_most(first, last), gauss, number(0))


def range_product(first: Symbolic, last: Symbolic) -> Symbolic:
    low, high = bounds(first).low, bounds(last).high
    terms.store().budget.foresee(high - low, "the product of a range")
    factors = map(number, range(low, high + 1))
    return product([either(between(n, first, last), n, number(1)) for n in factors])
