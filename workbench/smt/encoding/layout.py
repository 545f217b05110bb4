"""Which bits stand for a value.

A number is unsigned, or in two's complement if its type has negative ones. A set has a bit for each
possible element. Tuples and maps are their parts side by side, the first lowest. A term is its
constructor's tag, then its arguments, then zeros. So equal values have equal bits. Subtypes have
the layout of the type that they restrict.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from workbench.language import types
from workbench.language.types import (
    BOOL,
    BoolType,
    Constructor,
    Datatype,
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
    Value,
)
from workbench.language.values import as_int, as_set, as_term, as_tuple, enumerate_values
from workbench.smt.budget import VECTOR_BITS
from workbench.smt.script import Unsupported, counted
from workbench.smt.terms import Sort
from workbench.smt.vectors import as_signed

_remembered = lru_cache(maxsize=4096)


class Slot(NamedTuple):
    """The place of one part in the bits of a whole."""

    type: Type
    start: int


@_remembered
def plain(type: Type) -> Type:
    """The type without subtypes or names, in itself or its parts."""
    match type:
        case IntType():
            return IntType(type.low, type.high)
        case SetType():
            return SetType(plain(type.element))
        case TupleType():
            return TupleType(tuple(map(plain, type.items)), type.fields)
        case MapType():
            return MapType(plain(type.key), plain(type.cell), type.keys)
        case TermType():
            return TermType(type.datatype, type.height)
    return BOOL


@_remembered
def width(type: Type) -> int:
    match type:
        case IntType() if not type.bounded:
            raise Unsupported("a number in it has no bound that a bit vector could hold")
        case IntType():
            bits = max(-type.low - 1, type.high).bit_length()
            if type.low < 0:
                bits += 1  # for the sign
            if bits == 64:  # Yices 2.6.5 gets the top bit of some 64-bit sums wrong
                bits = 65
        case SetType():
            bits = types.count(type.element)
        case TupleType():
            bits = sum(map(width, type.items))
        case MapType():
            bits = len(type.keys) * width(type.cell)
        case TermType():
            arguments = (c.argument_types(type.height) for c in type.constructors())
            bits = tag_width(type) + max((sum(map(width, a)) for a in arguments), default=0)
        case _:
            bits = 1
    if bits > VECTOR_BITS:
        raise Unsupported(
            f"a value of type {type} takes {counted(bits, 'bit')}, and the limit is "
            f"{VECTOR_BITS:,}; try smaller model parameters"
        )
    return max(bits, 1)


def sort(type: Type) -> Sort:
    """The sort of a whole value. A truth value is a Bool here, and one bit inside another value."""
    return None if isinstance(type, BoolType) else width(type)


def tag_width(type: TermType) -> int:
    return max((len(type.datatype.constructors) - 1).bit_length(), 1)


@_remembered
def slots(type: Type, constructor: Constructor | None = None) -> tuple[Slot, ...]:
    """Where the parts of a tuple or map are, or the arguments of a term with this constructor."""
    if isinstance(type, TermType):
        assert constructor
        arguments = [plain(argument) for argument in constructor.argument_types(type.height)]
        # Recursive arguments lie on top, so that a list keeps its bits as its type gets taller.
        recursive = [isinstance(argument, Datatype) for argument in constructor.arguments]
        order = sorted(range(len(arguments)), key=recursive.__getitem__)
        placed = _side_by_side([arguments[index] for index in order], tag_width(type))
        return tuple(placed[order.index(index)] for index in range(len(order)))
    if isinstance(type, MapType):
        return _side_by_side([type.cell] * len(type.keys), 0)
    return _side_by_side(types.parts(type), 0)


def _side_by_side(parts: Sequence[Type], start: int) -> tuple[Slot, ...]:
    return tuple(map(Slot, parts, accumulate(map(width, parts), initial=start)))


def plain_values(type: Type) -> Iterable[Value]:
    """All values that the layout has a place for, in order."""
    return enumerate_values(type, lambda subtype: plain_values(subtype.unconditional()))


@lru_cache(maxsize=256)
def positions(type: SetType) -> dict[Value, int]:
    """The bit of each possible element, in ascending order."""
    width(type)
    return {value: position for position, value in enumerate(plain_values(type.element))}


def encode(value: Value, type: Type) -> int:
    match type:
        case BoolType() | IntType():
            return as_int(value) & ((1 << width(type)) - 1)
        case SetType():
            place = positions(type)
            return sum(1 << place[element] for element in as_set(value))
        case TermType():
            constructor, arguments = as_term(value, type)
            return constructor.tag | _encode_parts(arguments, slots(type, constructor))
    return _encode_parts(as_tuple(value), slots(type))


def _encode_parts(values: Sequence[Value], places: Sequence[Slot]) -> int:
    return sum(encode(v, slot.type) << slot.start for v, slot in zip(values, places, strict=True))


def is_value(pattern: int, type: Type) -> bool:
    """Whether `decode` gives a value of this plain type for the low bits of `pattern`."""
    pattern &= (1 << width(type)) - 1
    match type:
        case BoolType() | SetType():
            return True
        case IntType():
            return type.low <= decode_number(pattern, type) <= type.high
        case TermType():
            tag = pattern & ((1 << tag_width(type)) - 1)
            tagged = (c for c in type.constructors() if c.tag == tag)
            return any(_are_values(pattern, slots(type, constructor)) for constructor in tagged)
    return _are_values(pattern, slots(type))


def _are_values(pattern: int, places: Sequence[Slot]) -> bool:
    return all(is_value(pattern >> slot.start, slot.type) for slot in places)


def decode(pattern: int, type: Type) -> Value:
    """The value in the low bits of `pattern`, which must pass `is_value`."""
    pattern &= (1 << width(type)) - 1
    match type:
        case BoolType():
            return bool(pattern)
        case IntType():
            return decode_number(pattern, type)
        case SetType():
            return frozenset(
                v for v, position in positions(type).items() if pattern >> position & 1
            )
        case TermType():
            tag = pattern & ((1 << tag_width(type)) - 1)
            return (tag, *_decode_parts(pattern, slots(type, type.datatype.constructors[tag])))
    return _decode_parts(pattern, slots(type))


def decode_number(pattern: int, type: IntType) -> int:
    return as_signed(pattern, width(type)) if type.low < 0 else pattern


def _decode_parts(pattern: int, places: Sequence[Slot]) -> tuple[Value, ...]:
    return tuple(decode(pattern >> slot.start, slot.type) for slot in places)
