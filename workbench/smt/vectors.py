"""Makes bit-vector terms, folding constants and seeing through concatenation."""

import operator
from collections.abc import Callable, Sequence
from typing import TypeVar

from pysmt import operators as op

from workbench.language.intervals import quotient
from workbench.smt.terms import FALSE, TRUE, Term, iff, is_constant, ite, node, sort_of, truth

_Item = TypeVar("_Item")


def width(term: Term) -> int:
    return sort_of(term) or 1


def constant(value: int, bits: int) -> Term:
    """The value modulo 2^bits, so that a negative one comes out in two's complement."""
    return node(op.BV_CONSTANT, (), (value & ((1 << bits) - 1), bits))


def known(term: Term) -> int | None:
    """The bits of a constant, or None for any other term."""
    return term.constant_value() if term.node_type() == op.BV_CONSTANT else None


def as_signed(pattern: int, bits: int) -> int:
    return pattern - (1 << bits) if pattern >> (bits - 1) else pattern


def balanced(items: Sequence[_Item], combine: Callable[[_Item, _Item], _Item]) -> _Item:
    """Combine neighbours in a tree of least depth."""
    if len(items) == 1:
        return items[0]
    middle = len(items) // 2
    return combine(balanced(items[:middle], combine), balanced(items[middle:], combine))


def concat(parts: Sequence[Term]) -> Term:
    """The parts side by side, the first lowest."""
    return balanced(parts, _concat)


def _concat(low: Term, high: Term) -> Term:
    below, above = width(low), width(high)
    if known(high) == 0:
        return resize(low, below + above)
    if is_constant(low) and is_constant(high):
        return constant(high.constant_value() << below | low.constant_value(), below + above)
    neighbours = low.node_type() == high.node_type() == op.BV_EXTRACT and low.arg(0) is high.arg(0)
    if neighbours and low.bv_extract_end() + 1 == high.bv_extract_start():
        return extract(low.arg(0), low.bv_extract_start(), below + above)
    return node(op.BV_CONCAT, (high, low), (below + above,))


def extract(term: Term, start: int, bits: int) -> Term:
    if bits == width(term):
        return term
    kind = term.node_type()
    if kind == op.BV_CONSTANT:
        return constant(term.constant_value() >> start, bits)
    if kind == op.BV_EXTRACT:
        return extract(term.arg(0), start + term.bv_extract_start(), bits)
    if kind in (op.BV_CONCAT, op.BV_ZEXT, op.BV_SEXT):
        low = term.args()[-1]
        below = width(low)
        if start + bits <= below:
            return extract(low, start, bits)
        if kind == op.BV_CONCAT and start >= below:
            return extract(term.arg(0), start - below, bits)
        if kind == op.BV_ZEXT:
            kept = extract(low, start, below - start) if start < below else constant(0, 1)
            return resize(kept, bits)
    return node(op.BV_EXTRACT, (term,), (bits, start, start + bits - 1))


def resize(term: Term, bits: int, signed: bool = False) -> Term:
    own = width(term)
    if bits <= own:
        return extract(term, 0, bits)
    if (value := known(term)) is not None:
        return constant(as_signed(value, own) if signed else value, bits)
    if term.node_type() == op.BV_ZEXT:
        return resize(term.arg(0), bits)
    return node(op.BV_SEXT if signed else op.BV_ZEXT, (term,), (bits, bits - own))


def to_bit(formula: Term) -> Term:
    return ite(formula, constant(1, 1), constant(0, 1))


def bit(term: Term, position: int) -> Term:
    """Whether the bit at this position is set."""
    single, one = extract(term, position, 1), constant(1, 1)
    if single.node_type() == op.ITE and single.args()[1:] == (one, constant(0, 1)):
        return single.arg(0)
    return same(single, one)


def same(left: Term, right: Term) -> Term:
    """Whether two terms of one sort, which may be Bool, are equal."""
    if sort_of(left) is None:
        return iff(left, right)
    if left is right:
        return TRUE
    return FALSE if is_constant(left) and is_constant(right) else node(op.EQUALS, (left, right))


def is_zero(term: Term) -> Term:
    return same(term, constant(0, width(term)))


def below(left: Term, right: Term, signed: bool = False, or_equal: bool = False) -> Term:
    if left is right:
        return truth(or_equal)
    if is_constant(left) and is_constant(right):
        a, b = (t.bv_signed_value() if signed else t.constant_value() for t in (left, right))
        return truth(a < b)
    strict, weak = (op.BV_SLT, op.BV_SLE) if signed else (op.BV_ULT, op.BV_ULE)
    return node(weak if or_equal else strict, (left, right))


def invert(term: Term) -> Term:
    if (value := known(term)) is not None:
        return constant(~value, width(term))
    return node(op.BV_NOT, (term,), (width(term),))


def _binary(
    kind: int, fold: Callable[[int, int, int], int], neutral: int | None, commutes: bool = False
) -> Callable[[Term, Term], Term]:
    """The maker of one operator's terms.

    `fold` computes the operator from two bit patterns and their width. `neutral` is the right
    operand, if any, that leaves the left one as it is.
    """

    def make(left: Term, right: Term) -> Term:
        bits, a, b = width(left), known(left), known(right)
        if a is not None and b is not None:
            return constant(fold(a, b, bits), bits)
        if neutral is not None:
            unit = neutral & ((1 << bits) - 1)
            if b == unit or (commutes and a == unit):
                return left if b == unit else right
        if kind in (op.BV_MUL, op.BV_AND) and 0 in (a, b):
            return constant(0, bits)
        return node(kind, (left, right), (bits,))

    return make


def _plain(function: Callable[[int, int], int]) -> Callable[[int, int, int], int]:
    return lambda a, b, _: function(a, b)


def _signed_quotient(a: int, b: int, bits: int) -> int:
    return quotient(as_signed(a, bits), as_signed(b, bits)) if b else 0


add = _binary(op.BV_ADD, _plain(operator.add), 0, commutes=True)
subtract = _binary(op.BV_SUB, _plain(operator.sub), 0)
multiply = _binary(op.BV_MUL, _plain(operator.mul), 1, commutes=True)
bit_and = _binary(op.BV_AND, _plain(operator.and_), -1, commutes=True)
bit_or = _binary(op.BV_OR, _plain(operator.or_), 0, commutes=True)
shift_up = _binary(op.BV_LSHL, lambda a, b, bits: a << min(b, bits), 0)
shift_down = _binary(op.BV_LSHR, _plain(operator.rshift), 0)
# Dividing by zero is an error in the model, so nothing depends on what it folds to.
divide = _binary(op.BV_UDIV, lambda a, b, _: a // b if b else 0, 1)
remainder = _binary(op.BV_UREM, lambda a, b, _: a % b if b else 0, None)
signed_divide = _binary(op.BV_SDIV, _signed_quotient, None)
signed_remainder = _binary(op.BV_SREM, lambda a, b, n: a - b * _signed_quotient(a, b, n), None)
