"""Comparing values of any type, numbering them, and taking one of two."""

from collections.abc import Sequence

from workbench.language import types
from workbench.language.types import BoolType, Constructor, IntType, SetType, TermType, TupleType
from workbench.smt import terms, vectors
from workbench.smt.encoding import integers, layout
from workbench.smt.encoding.conversion import convert
from workbench.smt.encoding.integers import number
from workbench.smt.encoding.symbolic import Symbolic, constructors, made_by, parts, tag_of
from workbench.smt.terms import FALSE, TRUE, Term


def equal(a: Symbolic, b: Symbolic) -> Term:
    if isinstance(a.type, IntType):
        return integers.equal(a, b)
    if isinstance(a.type, TupleType) and a.type != b.type:
        return terms.all_(map(equal, parts(a), parts(b)))
    type = types.join(a.type, b.type)
    return vectors.same(convert(a, type), convert(b, type))


def either(condition: Term, a: Symbolic, b: Symbolic) -> Symbolic:
    if condition is TRUE or a is b:
        return a
    if condition is FALSE:
        return b
    type = types.join(a.type, b.type)
    return Symbolic(type, terms.ite(condition, convert(a, type), convert(b, type)))


def first_of(options: Sequence[tuple[Term, Symbolic]]) -> Symbolic:
    """The first value whose condition holds, or the last."""
    result = options[-1][1]
    for condition, value in reversed(options[:-1]):
        result = either(condition, value, result)
    return result


def precedes(a: Symbolic, b: Symbolic) -> Term:
    """Whether evaluation comes to `a` before `b`. The two must have the same layout."""
    match a.type:
        case BoolType():
            return terms.and_(terms.not_(a.term), b.term)
        case IntType():
            return integers.less(a, b)
        case SetType():
            return vectors.below(a.term, b.term)
        case TermType():
            alike = (
                terms.and_(test, made_by(b, c), _parts_precede(a, b, c))
                for c, test in constructors(a)
            )
            return terms.or_(vectors.below(tag_of(a), tag_of(b)), *alike)
    return _parts_precede(a, b)


def _parts_precede(a: Symbolic, b: Symbolic, constructor: Constructor | None = None) -> Term:
    result = FALSE
    for x, y in reversed(list(zip(parts(a, constructor), parts(b, constructor), strict=True))):
        result = terms.or_(precedes(x, y), terms.and_(equal(x, y), result))
    return result


def rank(value: Symbolic, type: types.Type) -> Symbolic:
    """How many values of a plain type come before this one, which must fit it."""
    last = types.count(type) - 1
    match type:
        case BoolType():
            position = integers.how_many([value.term])
        case IntType():
            position = integers.add(value, number(-type.low))
        case SetType():
            masks = IntType(0, last)
            position = Symbolic(masks, vectors.resize(convert(value, type), layout.width(masks)))
        case TermType():
            position = _rank_of_term(value, type)
        case _:
            position = _rank_of_parts(value, type)
    return integers.clamped(position, 0, last)


def _rank_of_parts(
    value: Symbolic, type: types.Type, constructor: Constructor | None = None
) -> Symbolic:
    places = zip(parts(value, constructor), layout.slots(type, constructor), strict=True)
    return integers.positional([(rank(p, slot.type), types.count(slot.type)) for p, slot in places])


def _rank_of_term(value: Symbolic, type: TermType) -> Symbolic:
    if not any(constructor.arguments for constructor in type.datatype.constructors):
        return Symbolic(IntType(0, types.count(type) - 1), tag_of(value))
    position, before = number(0), 0
    for constructor in type.constructors():
        if (test := made_by(value, constructor)) is not FALSE:
            own = integers.add(_rank_of_parts(value, type, constructor), number(before))
            position = integers.either(test, own, position)
        before += types.count(TupleType(constructor.argument_types(type.height)))
    return position
