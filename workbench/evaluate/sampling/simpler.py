"""The values that are one step simpler than a given one, the boldest steps first.

Each is within the bounds of the type, but may break the condition of a subtype.
"""

from collections.abc import Callable, Iterator, Sequence

from workbench.language.types import (
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
    Value,
)
from workbench.language.values import as_int, as_set, as_term, as_tuple, ascending

_MOST_RENAMED = 16  # distinct integers

Values = tuple[Value, ...]


def simpler_inputs(values: Values, types: Sequence[Type]) -> Iterator[Values]:
    """Steps in one input, and then steps in all places that have one integer. Those keep what an
    assumption ties together, such as a vertex and its edges."""
    yield from _in_one_place(values, types)
    whole = TupleType(tuple(types))
    for old in sorted(set(_integers(values, whole)), key=lambda n: (-abs(n), n))[:_MOST_RENAMED]:
        yield as_tuple(_without(values, whole, old))
        for new in _toward(0, old):
            yield as_tuple(_renamed(values, whole, old, new))


def _in_one_place(values: Values, types: Sequence[Type]) -> Iterator[Values]:
    for index, type in enumerate(types):
        for part in _simpler(values[index], type):
            yield (*values[:index], part, *values[index + 1 :])


def _simpler(value: Value, type: Type) -> Iterator[Value]:
    match type:
        case IntType():
            yield from _toward(_plainest(type), as_int(value))
        case SetType():
            items = ascending(as_set(value))
            for start, end in _stretches(len(items)):
                yield frozenset(items[:start] + items[end:])
            yield from map(frozenset, _in_one_place(tuple(items), [type.element] * len(items)))
        case MapType(cell=IntType() as cell):
            cells = as_tuple(value)
            for start, end in _stretches(len(cells)):
                yield (*cells[:start], *[_plainest(cell)] * (end - start), *cells[end:])
            yield from _in_one_place(cells, [cell] * len(cells))
        case MapType() | TupleType():
            yield from _in_one_place(as_tuple(value), _parts(value, type)[1])
        case TermType():
            constructor, arguments = as_term(value, type)
            constants = (c for c in type.constructors() if not c.arguments)
            yield from ((c.tag,) for c in constants if arguments or c.tag < constructor.tag)
            declared = zip(arguments, constructor.arguments, strict=True)
            yield from (argument for argument, of in declared if of is type.datatype)
            for changed in _in_one_place(arguments, constructor.argument_types(type.height)):
                yield (constructor.tag, *changed)
        case _ if value:
            yield False


def _plainest(type: IntType) -> int:
    return min(max(0, type.low), type.high)


def _toward(target: int, value: int) -> Iterator[int]:
    """The target, and then what lies half as far from the value each time."""
    distance = abs(value - target)
    while distance:
        yield value - distance if value > target else value + distance
        distance //= 2


def _stretches(length: int) -> Iterator[tuple[int, int]]:
    """The whole, its halves, its quarters, and so on down to single places."""
    width = length
    while width:
        yield from ((start, min(start + width, length)) for start in range(0, length, width))
        width //= 2


def _parts(value: Value, type: Type) -> tuple[Values, Sequence[Type]]:
    """The values directly inside a value, and their types."""
    match type:
        case SetType():
            return tuple(as_set(value)), [type.element] * len(as_set(value))
        case TupleType():
            return as_tuple(value), type.items
        case MapType():
            return as_tuple(value), [type.cell] * len(type.keys)
        case TermType():
            constructor, arguments = as_term(value, type)
            return arguments, constructor.argument_types(type.height)
    return (), ()


def _with_parts(value: Value, type: Type, change: Callable[[Value, Type], Value]) -> Value:
    parts = [change(*pair) for pair in zip(*_parts(value, type), strict=True)]
    match type:
        case SetType():
            return frozenset(parts)
        case TupleType() | MapType():
            return tuple(parts)
        case TermType():
            return (as_tuple(value)[0], *parts)
    return value


def _integers(value: Value, type: Type) -> Iterator[int]:
    if isinstance(type, IntType):
        yield as_int(value)
    for part, of in zip(*_parts(value, type), strict=True):
        yield from _integers(part, of)


def _renamed(value: Value, type: Type, old: int, new: int) -> Value:
    if isinstance(type, IntType):
        return new if value == old and type.low <= new <= type.high else value
    return _with_parts(value, type, lambda part, of: _renamed(part, of, old, new))


def _without(value: Value, type: Type, integer: int) -> Value:
    """The value, less each element of a set in which the integer occurs."""
    if isinstance(type, SetType):
        return frozenset(v for v in as_set(value) if integer not in _integers(v, type.element))
    return _with_parts(value, type, lambda part, of: _without(part, of, integer))
