"""What lowering does differently for machine code."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import assert_never

from workbench.evaluate.control import NotNative
from workbench.evaluate.lower.target import Target
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.expressions import ExpressionWriter
from workbench.evaluate.native.ir import Module, Word
from workbench.evaluate.native.layout import Layouts
from workbench.evaluate.native.packing import Held
from workbench.language import build, tree
from workbench.language.build import apply, number, quantified, ref
from workbench.language.intervals import bounds, element
from workbench.language.tree import Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import count, interval
from workbench.language.values import as_int

_CACHED_KEYS = 2**16
_COST_OF_A_MISS = 1_000  # as `Facts` estimates costs
_MOST_FACTORS = 4  # of a power that is written out as a product


class NativeTarget(Target):
    has_vectors = True

    def __init__(self) -> None:
        self.layouts = Layouts()

    def expansion(self, node: tree.Apply) -> Expr | None:
        expand = _expander(node)
        return build.sharing(node.operands, lambda values: expand(*values)) if expand else None

    def is_worth_memoizing(self, function: tree.Operation, cost: int) -> bool:
        """A look into a table that outgrows the processor's cache costs more than a few loops."""
        keys = math.prod(count(parameter.type) for parameter in function.parameters)
        is_quicker = keys <= _CACHED_KEYS or cost >= _COST_OF_A_MISS
        return is_quicker and super().is_worth_memoizing(function, cost)

    def fits_vectors(self, node: tree.Quantified) -> bool:
        """This is found out by writing the code, and throwing it away."""
        (range,) = node.binder.ranges
        over = range.over
        if isinstance(over, tree.Apply) and over.op is Op.INTERVAL:
            over = replace(over, operands=tuple(map(_stand_in, over.operands)))
        elif isinstance(over, tree.Apply) and over.op is Op.SUBSETS:
            return False
        elif over:
            over = _stand_in(over)
        writer = ExpressionWriter(Code(Module(), self.layouts), self._anything, poll=lambda _: None)
        try:
            writer.value(replace(node, binder=build.over(range.variable, over)), {})
        except NotNative:
            return False
        return True

    def _anything(self, variable: Variable) -> Held:
        return Held(Word("poison", self.layouts.register(variable.type)), variable.type)


def _stand_in(node: Expr) -> Expr:
    """A variable in place of an expression that will be evaluated before the vector loop."""
    return ref(Variable("domain", node.type))


def _expander(node: tree.Apply) -> Callable[..., Expr] | None:
    """If machine code lacks the node's operator, what makes an equal expression of its operands."""
    match node.op:
        case (
            Op.RETYPE | Op.NOT | Op.IFF | Op.EQ | Op.NE | Op.LT | Op.LE | Op.GT | Op.GE | Op.ADD
            | Op.SUB | Op.INDEX | Op.STORE | Op.MUL | Op.DIV | Op.MOD | Op.NEG | Op.MEMBER
            | Op.SUBSET | Op.SET | Op.INTERVAL | Op.UNION | Op.INTERSECTION | Op.DIFFERENCE
            | Op.SIZE | Op.TUPLE | Op.FILL | Op.FITS_HEIGHT
        ):  # fmt: skip
            return None
        case Op.POW:
            base = node.operands[0]
            is_shift = isinstance(base, tree.Literal) and base.value == 2
            return None if is_shift else partial(_power, node)
        case Op.FACTORIAL:
            return partial(_product, node, number(1))
        case Op.RANGE_PRODUCT:
            return partial(_product, node)
        case Op.RANGE_SUM:
            return _range_sum
        case Op.CARTESIAN:
            return _cartesian
        case Op.SUBSETS:
            return partial(_subsets, node)
        case Op.BIG_UNION:
            return _big_union
        case Op.BIG_INTERSECTION:
            return _big_intersection
    assert_never(node.op)


def _element_of(collection: Expr) -> Range:
    return Range(Variable("element", element(collection)), collection)


def _power(node: tree.Apply, base: Expr, exponent: Expr) -> Expr:
    if isinstance(exponent, tree.Literal) and 0 < as_int(exponent.value) <= _MOST_FACTORS:
        factors = [base] * as_int(exponent.value)
        return reduce(lambda left, right: apply(Op.MUL, left, right), factors)
    return _product(node, number(1), exponent, base)


def _product(node: tree.Apply, low: Expr, high: Expr, factor: Expr | None = None) -> Expr:
    """The product over `low..high` of the numbers themselves, or of a constant factor.

    No partial product is further from zero than the bounds of the whole allow.
    """
    counter = _element_of(apply(Op.INTERVAL, low, high))
    largest = max(-bounds(node).low, bounds(node).high, 1)
    body = factor or ref(counter.variable)
    return tree.Quantified(
        interval(-largest, largest), node.span, Fold.PRODUCT, Binder((counter,)), body
    )


def _range_sum(low: Expr, high: Expr) -> Expr:
    terms = apply(Op.ADD, apply(Op.SUB, high, low), number(1))
    total = apply(Op.DIV, apply(Op.MUL, apply(Op.ADD, low, high), terms), number(2))
    return build.conditional(apply(Op.LE, low, high), total, number(0))


def _cartesian(*factors: Expr) -> Expr:
    binder = Binder(tuple(map(_element_of, factors)))
    return quantified(Fold.SET, binder, build.bundle(binder.variables))


def _subsets(node: tree.Apply, *operands: Expr) -> Expr:
    subset = _element_of(replace(node, operands=operands))
    return quantified(Fold.SET, Binder((subset,)), ref(subset.variable))


def _big_union(sets: Expr) -> Expr:
    part = _element_of(sets)
    item = _element_of(ref(part.variable))
    return quantified(Fold.SET, Binder((part, item)), ref(item.variable))


def _big_intersection(sets: Expr) -> Expr:
    part, other = _element_of(sets), _element_of(sets)
    item = _element_of(ref(part.variable))
    is_in_other = apply(Op.MEMBER, ref(item.variable), ref(other.variable))
    is_in_all = quantified(Fold.FORALL, Binder((other,)), is_in_other)
    return quantified(Fold.SET, Binder((part, item), is_in_all), ref(item.variable))
