"""Numbers the values of a type in their order, so that any of them can be had at once."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, islice
from math import prod

from workbench.language.limits import LimitExceeded
from workbench.language.types import (
    HUGE,
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
    Value,
    count,
)
from workbench.language.values import Members, as_int, as_set, as_tuple

_MOST_LISTED = 2**20  # values of a subtype inside another type


class Numbering(ABC):
    """Some values, numbered from 0 in ascending order."""

    size: int

    @abstractmethod
    def value(self, number: int) -> Value: ...

    @abstractmethod
    def number(self, value: Value) -> int: ...


class Interval(Numbering):
    def __init__(self, low: int, high: int) -> None:
        self.size, self._low = high - low + 1, low

    def value(self, number: int) -> Value:
        return self._low + number

    def number(self, value: Value) -> int:
        return as_int(value) - self._low


class Enumerated(Numbering):
    def __init__(self, ascending: Iterable[Value]) -> None:
        self._values = tuple(islice(ascending, _MOST_LISTED + 1))
        self.size = len(self._values)
        if self.size > _MOST_LISTED:
            raise LimitExceeded(f"a subtype inside an input has over {_MOST_LISTED:,} values")

    @cached_property
    def _numbers(self) -> dict[Value, int]:
        return {value: number for number, value in enumerate(self._values)}

    def value(self, number: int) -> Value:
        return self._values[number]

    def number(self, value: Value) -> int:
        return self._numbers[value]


class Product(Numbering):
    """Tuples, as numbers whose digits are their parts."""

    def __init__(self, parts: Sequence[Numbering]) -> None:
        self.parts = parts
        self.size = prod(part.size for part in parts)

    def value(self, number: int) -> tuple[Value, ...]:
        values = []
        for part in reversed(self.parts):
            number, digit = divmod(number, part.size)
            values.append(part.value(digit))
        return tuple(reversed(values))

    def number(self, value: Value) -> int:
        number = 0
        for part, item in zip(self.parts, as_tuple(value), strict=True):
            number = number * part.size + part.number(item)
        return number


class PowerSet(Numbering):
    """Sets, as binary numbers with a digit for each possible element."""

    def __init__(self, elements: Numbering) -> None:
        self.size, self._elements = 2**elements.size, elements

    def value(self, number: int) -> Value:
        digits = range(number.bit_length())
        return frozenset([self._elements.value(i) for i in digits if number >> i & 1])

    def number(self, value: Value) -> int:
        return sum(1 << self._elements.number(element) for element in as_set(value))


class Alternatives(Numbering):
    """Terms: those of one constructor after those of another. Each is given by its tag."""

    def __init__(self, arguments: dict[int, Product]) -> None:
        self._arguments, self._tags = arguments, list(arguments)
        *self._starts, self.size = accumulate((a.size for a in arguments.values()), initial=0)

    def value(self, number: int) -> Value:
        index = bisect_right(self._starts, number) - 1
        tag = self._tags[index]
        return tag, *self._arguments[tag].value(number - self._starts[index])

    def number(self, value: Value) -> int:
        items = as_tuple(value)
        tag = as_int(items[0])
        return self._starts[self._tags.index(tag)] + self._arguments[tag].number(items[1:])


class Numberings:
    """Makes the numbering of each type once. A subtype's values are listed for that."""

    def __init__(self, members: Members) -> None:
        self._members = members
        self._made: dict[Type, Numbering] = {}

    def of(self, type: Type) -> Numbering:
        if type not in self._made:
            if count(type) >= HUGE:
                raise LimitExceeded(f"the type {type} has too many values to number them")
            self._made[type] = self._new(type)
        return self._made[type]

    def _new(self, type: Type) -> Numbering:
        match type:
            case IntType(conditions=()):
                return Interval(type.low, type.high)
            case SetType(conditions=()):
                return PowerSet(self.of(type.element))
            case TupleType(conditions=()):
                return self._product(type.items)
            case MapType(conditions=()):
                return Product([self.of(type.cell)] * len(type.keys))
            case TermType(conditions=()):
                cases = type.constructors()
                return Alternatives(
                    {case.tag: self._product(case.argument_types(type.height)) for case in cases}
                )
        return Enumerated(self._members(type))

    def _product(self, types: Iterable[Type]) -> Product:
        return Product([self.of(type) for type in types])
