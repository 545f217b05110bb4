"""Arithmetic on bit vectors that are wide enough for every result, so nothing wraps."""

from collections.abc import Callable, Sequence
from math import factorial

from workbench.language import intervals, types
from workbench.language.build import ref
from workbench.language.tree import Op, Variable
from workbench.language.types import IntType
from workbench.smt import terms, vectors
from workbench.smt.encoding.layout import width
from workbench.smt.encoding.symbolic import Symbolic, constant
from workbench.smt.terms import FALSE, TRUE, Term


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
    if bounds(a).high < bounds(b).low + or_equal:
        return TRUE
    if bounds(a).low >= bounds(b).high + or_equal:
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


def calculate(op: Op, *operands: Symbolic) -> Symbolic:
    """Any value will do where the operator has none."""
    if op is Op.RANGE_SUM or op is Op.RANGE_PRODUCT:
        return (_range_sum if op is Op.RANGE_SUM else _range_product)(*operands)
    type = intervals.result_type(
        op, [ref(Variable("operand", operand.type)) for operand in operands]
    )
    assert isinstance(type, IntType)
    if type.low == type.high and type.bounded:
        return number(type.low)
    return Symbolic(type, _OPERATORS[op](type, *operands))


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


def _modular(combine: Callable[[Term, Term], Term]) -> Callable[..., Term]:
    """For operators whose low bits depend only on the low bits of the operands."""
    return lambda type, a, b: combine(widened(a, width(type)), widened(b, width(type)))


def _dividing(
    unsigned: Callable[[Term, Term], Term], signed: Callable[[Term, Term], Term]
) -> Callable[..., Term]:
    def divide(type: IntType, a: Symbolic, b: Symbolic) -> Term:
        dividend, divisor, is_signed = _aligned(a, b, type)
        return vectors.resize((signed if is_signed else unsigned)(dividend, divisor), width(type))

    return divide


def _negate(type: IntType, value: Symbolic) -> Term:
    return vectors.subtract(vectors.constant(0, width(type)), widened(value, width(type)))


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


def _range_sum(first: Symbolic, last: Symbolic) -> Symbolic:
    how_many = add(calculate(Op.SUB, last, first), number(1))
    gauss = calculate(Op.DIV, multiply(add(first, last), how_many), number(2))
    return either(at_most(first, last), gauss, number(0))


def _range_product(first: Symbolic, last: Symbolic) -> Symbolic:
    low, high = bounds(first).low, bounds(last).high
    terms.store().budget.foresee(high - low, "the product of a range")
    factors = map(number, range(low, high + 1))
    return product([either(between(n, first, last), n, number(1)) for n in factors])


_OPERATORS: dict[Op, Callable[..., Term]] = {
    Op.NEG: _negate,
    Op.ADD: _modular(vectors.add),
    Op.SUB: _modular(vectors.subtract),
    Op.MUL: _modular(vectors.multiply),
    Op.DIV: _dividing(vectors.divide, vectors.signed_divide),
    Op.MOD: _dividing(vectors.remainder, vectors.signed_remainder),
    Op.POW: _power,
    Op.FACTORIAL: _factorial,
}
ARITHMETIC = frozenset((*_OPERATORS, Op.RANGE_SUM, Op.RANGE_PRODUCT))
