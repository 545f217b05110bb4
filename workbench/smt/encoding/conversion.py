"""Between layouts: whether a value has a place in another one, and its bits there."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from workbench.language import types
from workbench.language.types import (
    BoolType,
    Constructor,
    Datatype,
    IntType,
    SetType,
    TermType,
    Type,
)
from workbench.smt import terms, vectors
from workbench.smt.encoding import integers, layout
from workbench.smt.encoding.symbolic import (
    LazySet,
    Symbolic,
    assemble,
    constructors,
    from_pattern,
    made_by,
    parts,
    tag_of,
)
from workbench.smt.terms import FALSE, TRUE, Term


def convert(value: Symbolic, type: Type) -> Term:
    """The value's bits in the layout of a plain type. They may be anything unless it `fits`."""
    if value.type is type or value.type == type:
        return value.term
    match type:
        case IntType():
            return integers.widened(value, layout.width(type))
        case SetType():
            return value.mask(type) if isinstance(value, LazySet) else _rearranged(value, type)
        case TermType():
            return _convert_term(value, type)
    return compose(type, parts(value)).term


def compose(
    type: Type, values: Sequence[Symbolic], constructor: Constructor | None = None
) -> Symbolic:
    """A tuple, map or term from its parts, whatever their layouts."""
    bits = [
        value.bits if isinstance(slot.type, BoolType) else convert(value, slot.type)
        for value, slot in zip(values, layout.slots(type, constructor), strict=True)
    ]
    return assemble(type, bits, constructor)


def _convert_term(value: Symbolic, type: TermType) -> Term:
    if _is_linear(type.datatype):
        return vectors.resize(value.term, layout.width(type))
    result = from_pattern(0, type).term
    for constructor, test in constructors(value):
        if constructor in type.constructors():
            rebuilt = compose(type, parts(value, constructor), constructor)
            result = terms.ite(test, rebuilt.term, result)
    return result


def _is_linear(datatype: Datatype) -> bool:
    """Whether it is like a list, whose layouts differ only in the zeros on top."""
    recursive = ([a for a in c.arguments if isinstance(a, Datatype)] for c in datatype.constructors)
    return all(arguments in ([], [datatype]) for arguments in recursive)


def _rearranged(value: Symbolic, type: SetType) -> Term:
    """A set's mask in another layout, without the elements that have no place there."""
    pieces = [
        vectors.constant(0, bits) if start is None else vectors.extract(value.term, start, bits)
        for start, bits in _runs(value.type, type)
    ]
    return vectors.concat(pieces) if pieces else from_pattern(0, type).term


@lru_cache(maxsize=1024)
def _runs(source: SetType, target: SetType) -> list[tuple[int | None, int]]:
    """The target's bits in stretches: where each starts in the source, if at all, and its size."""
    place = layout.positions(source)
    pairs = [(place.get(value), bit) for value, bit in layout.positions(target).items()]
    stretches = groupby(pairs, lambda pair: None if pair[0] is None else pair[0] - pair[1])
    return [(run[0][0], len(run)) for run in (list(run) for _, run in stretches)]


def fits(value: Symbolic, type: Type) -> Term:
    """Whether the value is one of a plain type."""
    if types.contains(type, value.type):
        return TRUE
    match type:
        case IntType():
            return integers.within(value, type.low, type.high)
        case SetType():
            return _set_fits(value, type)
        case TermType():
            return terms.any_(
                terms.and_(test, _parts_fit(value, type, constructor))
                for constructor, test in constructors(value)
                if constructor in type.constructors()
            )
    return _parts_fit(value, type)


def _parts_fit(value: Symbolic, type: Type, constructor: Constructor | None = None) -> Term:
    places = zip(parts(value, constructor), layout.slots(type, constructor), strict=True)
    return terms.all_(fits(part, slot.type) for part, slot in places)


def _set_fits(value: Symbolic, type: SetType) -> Term:
    if isinstance(value, LazySet) and value.entries is not None:
        return terms.all_(terms.implies(p, fits(e, type.element)) for p, e in value.entries)
    assert isinstance(value.type, SetType)
    allowed = layout.positions(type)
    outside = sum(1 << bit for v, bit in layout.positions(value.type).items() if v not in allowed)
    return vectors.is_zero(vectors.bit_and(value.term, from_pattern(outside, value.type).term))


def retyped(value: Symbolic, type: Type) -> Symbolic:
    """A value that is known to fit a plain type, in a layout that is no wider than either."""
    if types.contains(type, value.type):
        return value
    if isinstance(type, IntType):
        return integers.clamped(value, type.low, type.high)
    return Symbolic(type, convert(value, type))


def in_range(value: Symbolic) -> Term:
    """The range predicate: whether bits that the solver picks are those of a value."""
    type = value.type
    if types.count(type) == 1 << layout.width(type):
        return TRUE
    match type:
        case IntType():
            half = 1 << (layout.width(type) - 1)
            patterns = IntType(-half, half - 1) if type.low < 0 else IntType(0, 2 * half - 1)
            return integers.within(Symbolic(patterns, value.term), type.low, type.high)
        case TermType() if not any(c.arguments for c in type.datatype.constructors):
            last = vectors.constant(types.count(type) - 1, layout.tag_width(type))
            return vectors.below(tag_of(value), last, or_equal=True)
        case TermType():
            return terms.any_(_term_in_range(value, type, c) for c in type.constructors())
        case SetType() if types.count(type.element):
            return TRUE
    if isinstance(type, SetType) or not layout.slots(type):
        return vectors.is_zero(value.term)
    return terms.all_(map(in_range, parts(value)))


def _term_in_range(value: Symbolic, type: TermType, constructor: Constructor) -> Term:
    if (test := made_by(value, constructor)) is FALSE:
        return FALSE
    arguments = parts(value, constructor)
    used = layout.tag_width(type) + sum(layout.width(a.type) for a in arguments)
    spare = layout.width(type) - used
    padded = vectors.is_zero(vectors.extract(value.term, used, spare)) if spare else TRUE
    return terms.and_(test, padded, *map(in_range, arguments))
