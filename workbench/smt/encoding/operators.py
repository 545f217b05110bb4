"""What each strict operator gives, and when it is defined."""

from collections.abc import Sequence
from typing import assert_never

from workbench.language import types
from workbench.language.tree import Op
from workbench.language.types import MapType, TermType, TupleType, Type
from workbench.smt import terms
from workbench.smt.encoding import comparison, integers, layout, sets
from workbench.smt.encoding.conversion import compose, fits, retyped
from workbench.smt.encoding.integers import at_most, less, number
from workbench.smt.encoding.symbolic import Entry, Symbolic, constant, formula, part, parts
from workbench.smt.terms import FALSE, TRUE, Term


def value_of(op: Op, operands: Sequence[Symbolic], type: Type) -> Symbolic:
    """The operator's value, which may be anything where it is not `defined`.

    `type` is what the tree gives as the result's.
    """
    match op:
        case Op.NOT:
            return formula(terms.not_(operands[0].term))
        case Op.IFF:
            return formula(terms.iff(operands[0].term, operands[1].term))
        case Op.EQ:
            return formula(sets.equal(*operands))
        case Op.NE:
            return formula(terms.not_(sets.equal(*operands)))
        case Op.LT:
            return formula(less(operands[0], operands[1]))
        case Op.LE:
            return formula(at_most(operands[0], operands[1]))
        case Op.GT:
            return formula(less(operands[1], operands[0]))
        case Op.GE:
            return formula(at_most(operands[1], operands[0]))
        case Op.NEG | Op.ADD | Op.SUB | Op.MUL | Op.DIV | Op.MOD | Op.POW | Op.FACTORIAL:
            return integers.calculate(op, *operands)
        case Op.RANGE_SUM:
            return integers.range_sum(*operands)
        case Op.RANGE_PRODUCT:
            return integers.range_product(*operands)
        case Op.MEMBER:
            return formula(sets.has(operands[1], operands[0]))
        case Op.SUBSET:
            return formula(sets.subset(*operands))
        case Op.SET:
            return sets.listed([Entry(TRUE, item) for item in operands], operands[0].type)
        case Op.INTERVAL:
            return sets.interval(*operands)
        case Op.UNION:
            return sets.union(*operands)
        case Op.INTERSECTION:
            return sets.restricted(operands[0], operands[1], inside=True)
        case Op.DIFFERENCE:
            return sets.restricted(operands[0], operands[1], inside=False)
        case Op.CARTESIAN:
            return sets.cartesian(*operands)
        case Op.BIG_UNION:
            return sets.big_union(*operands)
        case Op.BIG_INTERSECTION:
            return sets.big_intersection(*operands)
        case Op.SIZE:
            return sets.size(*operands)
        case Op.SUBSETS:
            return sets.subsets(*operands)
        case Op.TUPLE:
            assert isinstance(type, TupleType)
            return tuple_of(operands, type)
        case Op.FILL:
            assert isinstance(type, MapType)
            return compose(layout.plain(type), [operands[0]] * len(type.keys))
        case Op.INDEX:
            return _index(*operands)
        case Op.STORE:
            return _store(*operands)
        case Op.FITS_HEIGHT:
            return formula(_fits_height(*operands))
        case Op.RETYPE:
            return retyped(operands[0], layout.plain(type))
    assert_never(op)


def defined(op: Op, operands: Sequence[Symbolic]) -> Term:
    """Whether the operator has a value for these operands. SMT-LIB's own operators always do."""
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
        case (
            Op.NOT | Op.IFF | Op.EQ | Op.NE | Op.LT | Op.LE | Op.GT | Op.GE | Op.NEG | Op.ADD
            | Op.SUB | Op.MUL | Op.RANGE_SUM | Op.RANGE_PRODUCT | Op.MEMBER | Op.SUBSET | Op.SET
            | Op.INTERVAL | Op.UNION | Op.INTERSECTION | Op.DIFFERENCE | Op.CARTESIAN
            | Op.BIG_UNION | Op.BIG_INTERSECTION | Op.SIZE | Op.SUBSETS | Op.TUPLE | Op.FILL
            | Op.FITS_HEIGHT | Op.RETYPE
        ):  # fmt: skip
            return TRUE
    assert_never(op)


def _fits_height(term: Symbolic, height: Symbolic) -> Term:
    assert isinstance(term.type, TermType)
    return fits(term, TermType(term.type.datatype, integers.bounds(height).low))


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
