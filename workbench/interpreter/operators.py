"""The operators that evaluate all their operands, as functions from values to a value."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations, product
from typing import assert_never

from workbench.language import limits
from workbench.language.limits import LimitExceeded
from workbench.language.tree import Apply, Op
from workbench.language.types import MapType, TermType, Value
from workbench.language.values import as_int, as_set, as_tuple, height

# One operator can't be interrupted, so it must be quick.
_MOST_ELEMENTS = 2**16


class Undefined(Exception):
    """Evaluation stops with an error, or never ends."""


def need(condition: bool) -> None:
    if not condition:
        raise Undefined


def applied(node: Apply, operands: tuple[Value, ...]) -> Value:
    """The value of the node's operator for these operands."""
    if node.op is Op.TUPLE:
        return operands
    a, b = operands[0], operands[-1]
    match node.op:
        case Op.NOT:
            return not a
        case Op.IFF | Op.EQ:
            return a == b
        case Op.NE:
            return a != b
        case Op.LT:
            return as_int(a) < as_int(b)
        case Op.LE:
            return as_int(a) <= as_int(b)
        case Op.GT:
            return as_int(a) > as_int(b)
        case Op.GE:
            return as_int(a) >= as_int(b)
        case Op.NEG:
            return -as_int(a)
        case Op.ADD:
            return as_int(a) + as_int(b)
        case Op.SUB:
            return as_int(a) - as_int(b)
        case Op.MUL:
            return times(as_int(a), as_int(b))
        case Op.DIV:
            return _quotient(as_int(a), as_int(b))
        case Op.MOD:
            return as_int(a) - as_int(b) * _quotient(as_int(a), as_int(b))
        case Op.POW:
            return _power(as_int(a), as_int(b))
        case Op.FACTORIAL:
            need(as_int(a) >= 0)
            return reduce(times, _numbers(1, as_int(a)), 1)
        case Op.RANGE_SUM:
            return sum(_numbers(as_int(a), as_int(b)))
        case Op.RANGE_PRODUCT:
            return reduce(times, _numbers(as_int(a), as_int(b)), 1)
        case Op.MEMBER:
            return a in as_set(b)
        case Op.SUBSET:
            return as_set(a) <= as_set(b)
        case Op.SIZE:
            return len(as_set(a))
        case Op.SET:
            return frozenset(operands)
        case Op.INTERVAL:
            return frozenset(_numbers(as_int(a), as_int(b)))
        case Op.UNION:
            return as_set(a) | as_set(b)
        case Op.INTERSECTION:
            return as_set(a) & as_set(b)
        case Op.DIFFERENCE:
            return as_set(a) - as_set(b)
        case Op.CARTESIAN:
            _allow_size(math.prod(len(as_set(factor)) for factor in operands))
            return frozenset(product(*map(as_set, operands)))
        case Op.BIG_UNION:
            return frozenset[Value]().union(*map(as_set, as_set(a)))
        case Op.BIG_INTERSECTION:
            return frozenset.intersection(*map(as_set, as_set(a))) if a else a
        case Op.SUBSETS:
            return _subsets(as_set(a), [as_int(size) for size in operands[1:]])
        case Op.FILL:
            assert isinstance(node.type, MapType)
            return (a,) * len(node.type.keys)
        case Op.INDEX:
            return as_tuple(a)[_place_of(operands[1], node)]
        case Op.STORE:
            return replaced(a, _place_of(operands[1], node), b)
        case Op.FITS_HEIGHT:
            assert isinstance(node.operands[0].type, TermType)
            return height(a, node.operands[0].type) <= as_int(b)
        case Op.RETYPE:
            return a
    assert_never(node.op)


def replaced(whole: Value, index: int, part: Value) -> Value:
    """A tuple or a map with one component replaced."""
    items = as_tuple(whole)
    return (*items[:index], part, *items[index + 1 :])


def times(a: int, b: int) -> int:
    _allow_bits(a.bit_length() + b.bit_length())
    return a * b


def _quotient(a: int, b: int) -> int:
    need(b != 0)
    return math.trunc(Fraction(a, b))


def _power(base: int, exponent: int) -> int:
    need(base >= 0 and exponent >= 0)
    if base > 1:
        _allow_bits(base.bit_length() * exponent)
    return int(base**exponent)


def _numbers(low: int, high: int) -> range:
    _allow_size(high - low + 1)
    return range(low, high + 1)


def _subsets(whole: frozenset[Value], limits: Sequence[int]) -> Value:
    """`limits` are none, the one size, or the least and the greatest size."""
    sizes = [n for n in range(len(whole) + 1) if not limits or limits[0] <= n <= limits[-1]]
    total = 0
    for size in sizes:
        total += math.comb(len(whole), size)
        _allow_size(total)
    return frozenset(frozenset(subset) for size in sizes for subset in combinations(whole, size))


def _place_of(key: Value, node: Apply) -> int:
    type = node.operands[0].type
    assert isinstance(type, MapType)
    need(key in type.keys)
    return type.keys.index(key)


def _allow_size(size: int) -> None:
    if size > _MOST_ELEMENTS:
        raise LimitExceeded(f"the interpreter goes through at most {_MOST_ELEMENTS:,} elements")


def _allow_bits(bits: int) -> None:
    if bits > limits.INTEGER_BITS // 16:
        raise LimitExceeded("a number is too long for the interpreter")
