"""What lowering does differently for machine code."""

from dataclasses import replace
from functools import reduce

from workbench.evaluate.control import NotNative
from workbench.evaluate.lower.base import Target
from workbench.evaluate.native.expressions import Expressions
from workbench.evaluate.native.ir import Module, Word
from workbench.evaluate.native.layout import Layouts
from workbench.evaluate.native.packing import Held
from workbench.language import build, tree
from workbench.language.build import apply, number, quantified, ref
from workbench.language.intervals import bounds, element
from workbench.language.tree import Binder, Expr, Fold, Op, Range, Variable
from workbench.language.types import interval

_LOOPING = frozenset((Op.POW, Op.FACTORIAL, Op.RANGE_PRODUCT, Op.RANGE_SUM)) | frozenset(
    (Op.CARTESIAN, Op.BIG_UNION, Op.BIG_INTERSECTION, Op.SUBSETS)
)


class NativeTarget(Target):
    def __init__(self) -> None:
        self.layouts = Layouts()

    def expansion(self, node: tree.Apply) -> Expr | None:
        first = node.operands[0]
        is_shift = node.op is Op.POW and isinstance(first, tree.Literal) and first.value == 2
        if node.op not in _LOOPING or is_shift:
            return None
        return build.sharing(node.operands, lambda operands: _as_loop(node, operands))

    def fits_vectors(self, node: tree.Quantified) -> bool:
        """Found out by writing its code, and throwing that away."""
        (range,) = node.binder.ranges
        over = range.over
        if isinstance(over, tree.Apply) and over.op is Op.INTERVAL:
            over = replace(over, operands=tuple(map(_stand_in, over.operands)))
        elif isinstance(over, tree.Apply) and over.op is Op.SUBSETS:
            return False
        elif over:
            over = _stand_in(over)
        try:
            trial = replace(node, binder=build.over(range.variable, over))
            _Trial(Module(), self.layouts).value(trial, {})
        except NotNative:
            return False
        return True


class _Trial(Expressions):
    def variable(self, variable: Variable) -> Held:
        return Held(Word("poison", self.layouts.register(variable.type)), variable.type)

    def poll(self) -> None:
        pass


def _stand_in(node: Expr) -> Expr:
    return ref(Variable("domain", node.type))


def _as_loop(node: tree.Apply, operands: list[Expr]) -> Expr:
    first, last = operands[0], operands[-1]
    match node.op:
        case Op.POW if isinstance(last, tree.Literal) and 0 < last.value <= 4:
            return reduce(lambda left, right: apply(Op.MUL, left, right), [first] * last.value)
        case Op.POW:
            return _product(node, number(1), last, first)
        case Op.FACTORIAL:
            return _product(node, number(1), first, None)
        case Op.RANGE_PRODUCT:
            return _product(node, first, last, None)
        case Op.RANGE_SUM:
            terms = apply(Op.ADD, apply(Op.SUB, last, first), number(1))
            total = apply(Op.DIV, apply(Op.MUL, apply(Op.ADD, first, last), terms), number(2))
            return build.conditional(apply(Op.LE, first, last), total, number(0))
        case Op.CARTESIAN:
            ranges = tuple(map(_element_of, operands))
            return quantified(Fold.SET, Binder(ranges), build.bundle([r.variable for r in ranges]))
        case Op.SUBSETS:
            subset = _element_of(replace(node, operands=tuple(operands)))
            return quantified(Fold.SET, Binder((subset,)), ref(subset.variable))
    part = _element_of(first)
    item = _element_of(ref(part.variable))
    if node.op is Op.BIG_UNION:
        return quantified(Fold.SET, Binder((part, item)), ref(item.variable))
    other = _element_of(first)
    is_in_other = apply(Op.MEMBER, ref(item.variable), ref(other.variable))
    is_in_all = quantified(Fold.FORALL, Binder((other,)), is_in_other)
    return quantified(Fold.SET, Binder((part, item), is_in_all), ref(item.variable))


def _element_of(collection: Expr) -> Range:
    return Range(Variable("element", element(collection)), collection)


def _product(node: tree.Apply, low: Expr, high: Expr, factor: Expr | None) -> Expr:
    """No partial product is further from zero than the bounds of the whole allow."""
    counter = _element_of(apply(Op.INTERVAL, low, high))
    largest = max(-bounds(node).low, bounds(node).high, 1)
    body = factor or ref(counter.variable)
    return tree.Quantified(
        interval(-largest, largest), node.span, Fold.PRODUCT, Binder((counter,)), body
    )
