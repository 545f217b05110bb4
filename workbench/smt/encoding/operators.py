"""What each strict operator gives, and when it is defined."""

from collections.abc import Callable, Sequence

from workbench.language import types
from workbench.language.tree import Op
from workbench.language.types import MapType, TermType, TupleType, Type
from workbench.smt import terms
from workbench.smt.encoding import comparison, integers, layout, sets
from workbench.smt.encoding.conversion import compose, fits, retyped
from workbench.smt.encoding.integers import at_most, less, number
from workbench.smt.encoding.symbolic import Entry, Symbolic, constant, formula, part, parts
from workbench.smt.terms import FALSE, TRUE, Term

_TESTS: dict[Op, Callable[..., Term]] = {
    Op.NOT: lambda a: terms.not_(a.term),
    Op.IFF: lambda a, b: terms.iff(a.term, b.term),
    Op.EQ: sets.equal,
    Op.NE: lambda a, b: terms.not_(sets.equal(a, b)),
    Op.LT: less,
    Op.LE: at_most,
    Op.GT: lambda a, b: less(b, a),
    Op.GE: lambda a, b: at_most(b, a),
    Op.MEMBER: lambda a, b: sets.has(b, a),
    Op.SUBSET: sets.subset,
    Op.FITS_HEIGHT: lambda a, b: fits(a, TermType(a.type.datatype, b.type.low)),
}
_ON_SETS: dict[Op, Callable[..., Symbolic]] = {
    Op.SET: lambda *items: sets.listed([Entry(TRUE, item) for item in items], items[0].type),
    Op.INTERVAL: sets.interval,
    Op.UNION: sets.union,
    Op.INTERSECTION: lambda a, b: sets.restricted(a, b, inside=True),
    Op.DIFFERENCE: lambda a, b: sets.restricted(a, b, inside=False),
    Op.CARTESIAN: sets.cartesian,
    Op.BIG_UNION: sets.big_union,
    Op.BIG_INTERSECTION: sets.big_intersection,
    Op.SIZE: sets.size,
    Op.SUBSETS: sets.subsets,
}


def value_of(op: Op, operands: Sequence[Symbolic], type: Type) -> Symbolic:
    """`type` is what the tree gives as the result's."""
    if op in _TESTS:
        return formula(_TESTS[op](*operands))
    if op in integers.ARITHMETIC:
        return integers.calculate(op, *operands)
    if op in _ON_SETS:
        return _ON_SETS[op](*operands)
    if op is Op.INDEX:
        return _index(*operands)
    if op is Op.STORE:
        return _store(*operands)
    if isinstance(type, TupleType) and op is Op.TUPLE:
        return tuple_of(operands, type)
    if isinstance(type, MapType) and op is Op.FILL:
        return compose(layout.plain(type), [operands[0]] * len(type.keys))
    return retyped(operands[0], layout.plain(type))


def defined(op: Op, operands: Sequence[Symbolic]) -> Term:
    match op:
        case Op.DIV | Op.MOD:
            return terms.not_(integers.equal(operands[1], number(0)))
        case Op.POW | Op.FACTORIAL:
            return terms.all_(at_most(number(0), operand) for operand in operands)
        case Op.INDEX | Op.STORE:
            type, key = _map_type(operands[0]), operands[1]
            if len(type.keys) == types.count(type.key):
                return fits(key, type.key)
            return terms.any_(_key_tests(type, key))
    return TRUE


def tuple_of(items: Sequence[Symbolic], like: TupleType) -> Symbolic:
    return compose(TupleType(tuple(item.type for item in items), like.fields), items)


def _map_type(value: Symbolic) -> MapType:
    assert isinstance(value.type, MapType)
    return value.type


def _key_tests(type: MapType, key: Symbolic) -> list[Term]:
    return [sets.equal(key, constant(candidate, type.key)) for candidate in type.keys]


def _index(subject: Symbolic, key: Symbolic) -> Symbolic:
    type = _map_type(subject)
    places = zip(_key_tests(type, key), layout.slots(type), strict=True)
    cells = [(test, part(subject, slot)) for test, slot in places if test is not FALSE]
    return comparison.first_of(cells) if cells else sets.anything(type.cell)


def _store(subject: Symbolic, key: Symbolic, cell: Symbolic) -> Symbolic:
    type = _map_type(subject)
    places = zip(_key_tests(type, key), parts(subject), strict=True)
    cells = [comparison.either(test, cell, old) for test, old in places]
    return compose(MapType(type.key, types.join(type.cell, cell.type), type.keys), cells)
