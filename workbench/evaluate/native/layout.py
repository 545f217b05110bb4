"""How values are packed into bits, as their *code*.

An integer is its distance from its type's least value. A set has a bit for each code of its
elements, or is listed in the `arena` if those are too many. Tuples and maps are fields, the first
one highest, so that codes ascend as values do. A term's tag comes lowest instead, so that a list
keeps its code at any height.
"""

from functools import cache
from itertools import accumulate
from typing import NamedTuple

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.arena import Arena
from workbench.language.traversal import subtype_conditions
from workbench.language.types import (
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
    count,
    parts,
)
from workbench.language.values import as_int, as_set, as_term, as_tuple, ascending

WIDEST = 4096
_WIDEST_MASK = 2048
_SCALARS = IntType, BoolType


class Slot(NamedTuple):
    """Where one part of a tuple, map or term lies in its code, counted from the lowest bit."""

    type: Type
    offset: int


class Layouts:
    """The layouts of the types of one program. Each question is worked out only once."""

    def __init__(self) -> None:
        self.bits = cache(self._bits)
        self.codes = cache(self._codes)
        self.slots = cache(self._slots)
        self.arguments = cache(self._arguments)
        self.is_dense = cache(self._is_dense)
        self.codes_ascend = cache(self._codes_ascend)
        self._holds_listed = cache(self._find_listed)
        self.arena = Arena()

    def register(self, type: Type) -> int:
        """The width that holds a value outside a field: an integer as itself, else its code."""
        if isinstance(type, BoolType):
            return 1
        if not isinstance(type, IntType):
            return rounded(self.bits(type))
        needed = 1 + max(-type.low, type.high, type.high - type.low).bit_length()
        if needed > 128:
            raise NotNative("an integer may need more than 128 bits")
        return rounded(needed)

    def is_listed(self, type: Type) -> bool:
        return isinstance(type, SetType) and self.codes(type.element) > _WIDEST_MASK

    def holds_listed(self, type: Type) -> bool:
        """Whether a value of it may be a listed set, or have one inside."""
        return not isinstance(type, _SCALARS) and self._holds_listed(type)

    def _find_listed(self, type: Type) -> bool:
        if isinstance(type, TermType):
            inner = [t for c in type.constructors() for t in c.argument_types(type.height)]
            return any(map(self.holds_listed, inner))
        return self.is_listed(type) or any(map(self.holds_listed, parts(type)))

    def item_bytes(self, element: Type) -> int:
        """The room that each element of a listed set takes."""
        return max(rounded(self.bits(element)), 64) // 8

    def _bits(self, type: Type) -> int:
        """The length of the type's codes."""
        match type:
            case SetType():
                bits = 32 if self.is_listed(type) else self.codes(type.element)
            case TupleType():
                bits = sum(map(self.bits, type.items))
            case MapType():
                bits = len(type.keys) * self.bits(type.cell)
            case TermType():
                slots = [s for c in type.constructors() for s in self.arguments(c, type.height)]
                ends = [slot.offset + self.bits(slot.type) for slot in slots]
                bits = max(ends, default=tag_bits(type.datatype))
            case _:
                bits = (count(type) - 1).bit_length()
        if bits > WIDEST:
            raise NotNative(f"a value may need more than {WIDEST} bits")
        return bits

    def _codes(self, type: Type) -> int:
        """A number that all of the type's codes are below. Not each number below it is a code."""
        if isinstance(type, TupleType | MapType):
            return 1 + sum((self.codes(slot.type) - 1) << slot.offset for slot in self.slots(type))
        if isinstance(type, SetType) or not self.codes_ascend(type) or not count(type):
            return 1 << self.bits(type)
        return count(type)

    def _is_dense(self, type: Type) -> bool:
        """Whether its values, in order, have the codes 0, 1, 2, …"""
        in_order = self.codes_ascend(type) and not subtype_conditions(type)
        return in_order and count(type) == self.codes(type)

    def _codes_ascend(self, type: Type) -> bool:
        """Whether a greater value always has a greater code."""
        if isinstance(type, TermType):
            return not any(constructor.arguments for constructor in type.datatype.constructors)
        inner = (type.cell,) if isinstance(type, MapType) else parts(type)
        return not self.is_listed(type) and all(map(self.codes_ascend, inner))

    def _slots(self, type: Type) -> list[Slot]:
        """The slots of a tuple's components or a map's cells."""
        items = [type.cell] * len(type.keys) if isinstance(type, MapType) else parts(type)
        total = self.bits(type)
        ends = accumulate(map(self.bits, items))
        return [Slot(item, total - end) for item, end in zip(items, ends, strict=True)]

    def _arguments(self, constructor: Constructor, height: int) -> list[Slot]:
        """The slots of a term's arguments: the plain ones after the tag, then the recursive."""
        datatype, types = constructor.owner, constructor.argument_types(height)
        recursive = [isinstance(argument, Datatype) for argument in constructor.arguments]
        offsets, offset = {}, tag_bits(datatype)
        for index in sorted(range(len(types)), key=recursive.__getitem__):
            if recursive[index] and is_linear(datatype):
                offset = self.stride(datatype)
            offsets[index] = offset
            offset += self.bits(types[index])
        return [Slot(type, offsets[index]) for index, type in enumerate(types)]

    def stride(self, datatype: Datatype) -> int:
        """The bits that each level of a linear datatype takes."""
        plain = ([a for a in c.arguments if isinstance(a, Type)] for c in datatype.constructors)
        return tag_bits(datatype) + max(sum(map(self.bits, types)) for types in plain)

    def same_codes(self, first: Type, second: Type) -> bool:
        """Whether each value of both types has the same code in both."""
        match first, second:
            case IntType(), IntType():
                return first.low == second.low
            case TermType(), TermType():
                return first.height == second.height or is_linear(first.datatype)
            case SetType(), SetType():
                if self.is_listed(first) or self.is_listed(second):
                    sizes = {self.item_bytes(type.element) for type in (first, second)}
                    if len(sizes) > 1 or self.is_listed(first) != self.is_listed(second):
                        return False
                return self.same_codes(first.element, second.element)
            case BoolType(), _:
                return True
        pairs = zip(self.slots(first), self.slots(second), strict=True)
        return all(a.offset == b.offset and self.same_codes(a.type, b.type) for a, b in pairs)

    def encode(self, value: Value, type: Type) -> int:
        match type:
            case IntType():
                return as_int(value) - type.low
            case SetType() if self.is_listed(type):
                codes = [self.encode(item, type.element) for item in ascending(as_set(value))]
                return self.arena.constant(codes, self.item_bytes(type.element))
            case SetType():
                return sum(1 << self.encode(item, type.element) for item in as_set(value))
            case TupleType() | MapType():
                return self._pack(as_tuple(value), self.slots(type))
            case TermType():
                constructor, arguments = as_term(value, type)
                slots = self.arguments(constructor, type.height)
                return tag(constructor) + self._pack(arguments, slots)
        return 1 if value else 0

    def _pack(self, values: tuple[Value, ...], slots: list[Slot]) -> int:
        return sum(self.encode(v, s.type) << s.offset for v, s in zip(values, slots, strict=True))

    def decode(self, code: int, type: Type) -> Value:
        code &= (1 << self.bits(type)) - 1
        match type:
            case IntType():
                return type.low + code
            case SetType():
                if self.is_listed(type):
                    present = self.arena.codes(code, self.item_bytes(type.element))
                else:
                    present = [bit for bit in range(code.bit_length()) if code >> bit & 1]
                return frozenset(self.decode(bit, type.element) for bit in present)
            case TupleType() | MapType():
                return self._unpack(code, self.slots(type))
            case TermType():
                found = code % (1 << tag_bits(type.datatype))
                made_by = next((c for c in type.constructors() if tag(c) == found), None)
                if made_by is None:  # only in a variable that was never set, which no one looks at
                    return ()
                return (made_by.tag, *self._unpack(code, self.arguments(made_by, type.height)))
        return bool(code)

    def _unpack(self, code: int, slots: list[Slot]) -> tuple[Value, ...]:
        return tuple(self.decode(code >> slot.offset, slot.type) for slot in slots)


def rounded(bits: int) -> int:
    """The width of a register that holds so many bits: 32, or a multiple of 64."""
    return 32 if bits <= 32 else (bits + 63) // 64 * 64


def is_linear(datatype: Datatype) -> bool:
    """Whether a term has at most one recursive argument, which is of its own type."""
    recursive = ([a for a in c.arguments if isinstance(a, Datatype)] for c in datatype.constructors)
    return all(arguments in ([], [datatype]) for arguments in recursive)


def constant_tags(datatype: Datatype) -> int:
    """How many of the lowest tags are for constants. Tag 0 always is, so zeros add no height."""
    return max(1, sum(not constructor.arguments for constructor in datatype.constructors))


def tag(constructor: Constructor) -> int:
    """The number that stands for a constructor in a code. Constants come first."""
    is_constant = not constructor.arguments
    earlier = constructor.owner.constructors[: constructor.tag]
    rank = sum((not other.arguments) == is_constant for other in earlier)
    return rank if is_constant else constant_tags(constructor.owner) + rank


def tag_bits(datatype: Datatype) -> int:
    with_arguments = sum(bool(constructor.arguments) for constructor in datatype.constructors)
    return (constant_tags(datatype) + with_arguments - 1).bit_length()
