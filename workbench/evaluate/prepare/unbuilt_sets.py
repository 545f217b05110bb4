"""Sizes of intervals, products and power sets, and membership in them, without building them.

That is sound because building such a set has no error and no choice of its own, and because the
operands that it is made from are still evaluated once each, and in order.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce

from workbench.language import build
from workbench.language.build import apply, number, ref, retype
from workbench.language.intervals import bounds, element, largest_size
from workbench.language.traversal import free_variables
from workbench.language.tree import Apply, Expr, Fold, Op, Variable
from workbench.language.types import interval

_LARGE = 4096  # elements
_MOST_FACTORS = 33  # of a factorial that fits machine code
_FORMS = (Op.INTERVAL, Op.CARTESIAN, Op.SUBSETS)


def without_building(node: Apply) -> Expr | None:
    """The same as a `∈`, a `⊆` or a size, if its set has a form that need not be built."""
    *first, collection = node.operands
    if not isinstance(collection, Apply):
        return None
    if node.op is Op.MEMBER and collection.op is Op.SET:
        return build.sharing([*first, *collection.operands], _is_one_of)
    if node.op is Op.MEMBER and collection.op in _FORMS:
        return _sharing(first, collection, _is_member)
    is_large = largest_size(collection) > _LARGE
    if node.op is Op.SUBSET and collection.op is Op.INTERVAL and is_large:
        return _sharing(first, collection, _is_subset)
    if node.op is Op.SIZE and collection.op in _FORMS and is_large and _is_counted(collection):
        return _sharing(first, collection, lambda named: retype(_size(named), node.type))
    return None


def _sharing(first: list[Expr], collection: Expr, use: Callable[..., Expr]) -> Expr:
    """What `use` makes of the `first` operands and the set, with each operand in them named."""

    def operands(node: Expr) -> list[Expr]:
        if isinstance(node, Apply) and node.op in _FORMS:
            return [inner for operand in node.operands for inner in operands(operand)]
        return [node]

    def rebuilt(node: Expr, names: Iterator[Expr]) -> Expr:
        if isinstance(node, Apply) and node.op in _FORMS:
            return replace(node, operands=tuple([rebuilt(o, names) for o in node.operands]))
        return next(names)

    return build.sharing(
        [*first, *operands(collection)],
        lambda names: use(*names[: len(first)], rebuilt(collection, iter(names[len(first) :]))),
    )


def _is_one_of(values: list[Expr]) -> Expr:
    item, *listed = values
    return build.disjunction(apply(Op.EQ, item, other) for other in listed)


def _is_between(low: Expr, item: Expr, high: Expr) -> Expr:
    return build.conjunction([apply(Op.LE, low, item), apply(Op.LE, item, high)])


def _is_member(item: Expr, collection: Expr) -> Expr:
    match collection:
        case Apply(op=Op.INTERVAL, operands=(low, high)):
            return _is_between(low, item, high)
        case Apply(op=Op.CARTESIAN, operands=factors):
            fields = (build.field(item, index) for index in range(len(factors)))
            return build.conjunction(map(_is_member, fields, factors))
        case Apply(op=Op.SUBSETS, operands=(whole, *sizes)):
            sized = [_is_between(sizes[0], apply(Op.SIZE, item), sizes[-1])] if sizes else []
            return build.conjunction([_is_subset(item, whole), *sized])
    return apply(Op.MEMBER, item, collection)


def _is_subset(part: Expr, whole: Expr) -> Expr:
    if not isinstance(whole, Apply) or largest_size(whole) <= _LARGE:
        return apply(Op.SUBSET, part, whole)
    item = Variable("element", element(part))
    return build.quantified(Fold.FORALL, build.over(item, part), _is_member(ref(item), whole))


def _is_counted(collection: Apply) -> bool:
    """Subsets of some sizes are counted with factorials. Where those would keep a goal out of
    machine code, a set that varies is still built: it may well be small."""
    if collection.op is not Op.SUBSETS or len(collection.operands) == 1:
        return True
    whole = collection.operands[0]
    return largest_size(whole) <= _MOST_FACTORS or not free_variables(whole)


def _size(collection: Expr) -> Expr:
    match collection:
        case Apply(op=Op.INTERVAL, operands=(low, high)):
            size = apply(Op.ADD, apply(Op.SUB, high, low), number(1))
            counted = build.conditional(apply(Op.LE, low, high), size, number(0))
            return retype(counted, interval(0, bounds(counted).high))
        case Apply(op=Op.CARTESIAN, operands=factors):
            return reduce(lambda a, b: apply(Op.MUL, a, b), map(_size, factors))
        case Apply(op=Op.SUBSETS, operands=(whole,)):
            return apply(Op.POW, number(2), _size(whole))
        case Apply(op=Op.SUBSETS, operands=(whole, *sizes)) if _is_counted(collection):
            return build.sharing([_size(whole)], lambda n: _binomials(n[0], sizes[0], sizes[-1]))
    return apply(Op.SIZE, collection)


def _binomials(n: Expr, least: Expr, most: Expr) -> Expr:
    """The number of ways to take from `least` to `most` of `n` things."""
    natural = interval(0, bounds(n).high)
    k = Variable("size", natural)
    ways: Expr = apply(Op.FACTORIAL, n)
    for taken in (ref(k), retype(apply(Op.SUB, n, ref(k)), natural)):
        ways = apply(Op.DIV, ways, apply(Op.FACTORIAL, taken))
    ways = retype(ways, interval(0, bounds(apply(Op.POW, number(2), n)).high))
    sizes = build.over(k, apply(Op.INTERVAL, number(0), n), _is_between(least, ref(k), most))
    return build.quantified(Fold.SUM, sizes, ways)
