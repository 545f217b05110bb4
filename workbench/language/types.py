"""Types. Every expression has one that holds all its values, so types double as intervals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING, TypeAlias

from workbench.language import limits

if TYPE_CHECKING:
    from workbench.language.tree import Operation

Value: TypeAlias = bool | int | frozenset["Value"] | tuple["Value", ...]
"""A `tuple` holds a tuple's or record's components, a map's cells in the order of its keys, or a
term's constructor tag and arguments. `values.as_int` and its like take a value apart."""

HUGE: int = 2**limits.BOUND_BITS + 1
"""Bounds and counts stop here, just past the limit. Reaching it means "no bound is known"."""
_MINUS_HUGE = -HUGE  # negating so long a number takes time


@dataclass(frozen=True, kw_only=True)
class Type:
    conditions: tuple[Operation, ...] = ()
    """For a subtype: choice-free predicates of one parameter, to be tested in this order."""
    name: str | None = field(default=None, compare=False)

    def unconditional(self) -> Type:
        """This type without its own conditions; those of its parts stay."""
        return replace(self, conditions=(), name=None) if self.conditions else self

    def __str__(self) -> str:
        return self.name or _spell(self, bounds=True)


@dataclass(frozen=True)
class BoolType(Type):
    pass


@dataclass(frozen=True)
class IntType(Type):
    low: int
    high: int

    @property
    def bounded(self) -> bool:
        return self.low > _MINUS_HUGE and self.high < HUGE


@dataclass(frozen=True)
class SetType(Type):
    element: Type


@dataclass(frozen=True)
class TupleType(Type):
    """A tuple; a record if it has `fields`; `Unit` if it has no items."""

    items: tuple[Type, ...]
    fields: tuple[str, ...] | None = None
    declared: bool = field(default=False, compare=False)  # if so, updates are checked

    @property
    def component_names(self) -> tuple[str, ...]:
        """What selects each component after a dot: its field, or its number counted from 1."""
        return self.fields or tuple(str(number + 1) for number in range(len(self.items)))

    def labelled(self, texts: Iterable[str]) -> list[str]:
        """The texts of the components, in a record each after its field and a colon."""
        if self.fields is None:
            return list(texts)
        return [f"{name}:{text}" for name, text in zip(self.fields, texts, strict=True)]


@dataclass(frozen=True)
class MapType(Type):
    """A map or array. Two maps meet in one operator only if they have the same `keys`."""

    key: Type
    cell: Type
    keys: Sequence[Value] = field(hash=False)
    """All keys, ascending; a `range` if they are consecutive integers, and then `key` is just
    that interval. For an array of length 0 it is empty, and `key` is ℤ[0,0]."""
    declared: bool = field(default=False, compare=False)


@dataclass(eq=False)
class Constructor:
    name: str
    tag: int
    owner: Datatype = field(repr=False)
    arguments: tuple[Type | Datatype, ...] = ()  # a `Datatype` is a recursive argument

    def argument_types(self, height: int) -> tuple[Type, ...]:
        """The types of the arguments of a term of at most this height."""
        return tuple(
            TermType(a, height - 1) if isinstance(a, Datatype) else a for a in self.arguments
        )


@dataclass(eq=False)
class Datatype:
    """An `enumtype`, or one type of a `rectype` declaration."""

    name: str
    constructors: tuple[Constructor, ...] = field(default=(), repr=False)
    counts: dict[int, int] = field(default_factory=dict, repr=False)  # by height, as they are asked


@dataclass(frozen=True)
class TermType(Type):
    """The terms of a datatype up to a height. Inside another term there may be none."""

    datatype: Datatype
    height: int

    def constructors(self) -> list[Constructor]:
        """The constructors that make at least one term of this type."""
        return [c for c in self.datatype.constructors if _term_count(c, self.height)]


BOOL = BoolType()
UNIT = TupleType(())
ANY_INT = IntType(-HUGE, HUGE)


@lru_cache(maxsize=4096)
def interval(low: int, high: int) -> IntType:
    """A type that holds `low..high`; never empty, and unbounded past the limit."""
    return IntType(max(min(low, HUGE - 1), -HUGE), min(max(low, high, 1 - HUGE), HUGE))


def capped_power(base: int, exponent: int) -> int:
    if base > 1 and (base.bit_length() - 1) * exponent > limits.BOUND_BITS:
        return HUGE
    return min(int(base**exponent), HUGE) if base > 1 or exponent == 0 else base


def count(type: Type) -> int:
    """The number of values if no subtype is involved, else an upper bound. At most `HUGE`."""
    match type:
        case IntType():
            return min(type.high - type.low + 1, HUGE) if type.bounded else HUGE
        case SetType():
            return capped_power(2, count(type.element))
        case TupleType():
            return min(prod(map(count, type.items)), HUGE)
        case MapType():
            return capped_power(count(type.cell), len(type.keys))
        case TermType():
            datatype = type.datatype
            if type.height not in datatype.counts:
                total = sum(_term_count(c, type.height) for c in datatype.constructors)
                datatype.counts[type.height] = min(total, HUGE)
            return datatype.counts[type.height]
    return 2


def _term_count(constructor: Constructor, height: int) -> int:
    if not constructor.arguments:
        return 1
    return prod(map(count, constructor.argument_types(height))) if height > 0 else 0


def parts(type: Type) -> tuple[Type, ...]:
    """The types directly inside a set, tuple or map type."""
    match type:
        case SetType():
            return (type.element,)
        case TupleType():
            return type.items
        case MapType():
            return (type.key, type.cell)
    return ()


def compatible(first: Type, second: Type) -> bool:
    """Whether static typing, which ignores bounds and subtypes, sees one type."""
    if first.__class__ is not second.__class__:
        return False
    if isinstance(first, TermType) and isinstance(second, TermType):
        return first.datatype is second.datatype
    if isinstance(first, TupleType) and isinstance(second, TupleType):
        same_shape = (len(first.items), first.fields) == (len(second.items), second.fields)
        return same_shape and all(map(compatible, first.items, second.items))
    return all(map(compatible, parts(first), parts(second)))


def same_keys(first: Type, second: Type) -> bool:
    """Whether, of two compatible types, all maps in the same place have the same keys."""
    if isinstance(first, MapType) and isinstance(second, MapType) and first.keys != second.keys:
        return False
    return all(map(same_keys, parts(first), parts(second)))


def contains(outer: Type, inner: Type) -> bool:
    """Whether every value of `inner` is known to be one of `outer`."""
    if outer is inner:
        return True
    if any(condition not in inner.conditions for condition in outer.conditions):
        return False
    match outer, inner:
        case IntType(), IntType():
            return outer.low <= inner.low and inner.high <= outer.high
        case TermType(), TermType():
            return inner.height <= outer.height
        case MapType(), MapType():
            return outer.keys == inner.keys and contains(outer.cell, inner.cell)
    return all(map(contains, parts(outer), parts(inner)))


def join(first: Type, second: Type) -> Type:
    """A type that holds the values of two compatible types with the same keys."""
    if first is second:
        return first
    shared = tuple(c for c in first.conditions if c in second.conditions)
    match first, second:
        case IntType(), IntType():
            low, high = min(first.low, second.low), max(first.high, second.high)
            joined: Type = IntType(low, high, conditions=shared)
        case SetType(), SetType():
            joined = SetType(join(first.element, second.element), conditions=shared)
        case TupleType(), TupleType():
            items = tuple(map(join, first.items, second.items))
            declared = first.declared and second.declared
            joined = TupleType(items, first.fields, declared, conditions=shared)
        case MapType(), MapType():
            cell, declared = join(first.cell, second.cell), first.declared and second.declared
            joined = MapType(first.key, cell, first.keys, declared, conditions=shared)
        case TermType(), TermType():
            joined = TermType(first.datatype, max(first.height, second.height), conditions=shared)
        case _:
            joined = BoolType(conditions=shared)
    return replace(joined, name=first.name) if first.name and joined == first else joined


def describe(type: Type) -> str:
    """The type as static typing sees it, for messages."""
    match type:
        case BoolType():
            return "a truth value"
        case IntType():
            return "an integer"
    return f"a value of type `{_spell(type, bounds=False)}`"


def _spell(type: Type, bounds: bool) -> str:
    def inner(part: Type) -> str:
        return str(part) if bounds else _spell(part, bounds)

    match type:
        case IntType() if not bounds or not type.bounded:
            return "ℤ"
        case IntType():
            return f"ℕ[{type.high}]" if type.low == 0 else f"ℤ[{type.low},{type.high}]"
        case SetType():
            return f"Set[{inner(type.element)}]"
        case TupleType(fields=None):
            return f"Tuple[{','.join(map(inner, type.items))}]" if type.items else "Unit"
        case TupleType():
            return f"Record[{','.join(type.labelled(map(inner, type.items)))}]"
        case MapType() if bounds and type.keys == range(len(type.keys)):
            return f"Array[{len(type.keys)},{inner(type.cell)}]"
        case MapType():
            return f"Map[{inner(type.key)},{inner(type.cell)}]"
        case TermType():
            return type.datatype.name
    return "Bool"
