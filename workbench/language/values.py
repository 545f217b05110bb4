"""The order of values, going through a type, and values as RISCAL text.

All engines use this one order: false before true, numbers ascending, tuples, maps and terms by
their first difference, and sets as binary numbers in which each possible element is a digit.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import Any

from workbench.language.traversal import subtype_conditions
from workbench.language.types import (
    BoolType,
    Constructor,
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

Members = Callable[[Type], Iterable[Value]]
"""Gives the values of a subtype in order. That takes evaluation, so callers supply it.
A `Sequence` has been listed already; anything else may stop with an error on the way."""

_KEPT_IN_MEMORY = 2**14


def as_int(value: Value) -> int:
    assert isinstance(value, int)
    return value


def as_set(value: Value) -> frozenset[Value]:
    assert isinstance(value, frozenset)
    return value


def as_tuple(value: Value) -> tuple[Value, ...]:
    """The components of a tuple or record, or the cells of a map."""
    assert isinstance(value, tuple)
    return value


def as_term(value: Value, type: TermType) -> tuple[Constructor, tuple[Value, ...]]:
    """The constructor of a term, and its arguments."""
    items = as_tuple(value)
    return type.datatype.constructors[as_int(items[0])], items[1:]


def order_key(value: Value) -> Any:
    """A key by which Python sorts values of one type in their order."""
    if isinstance(value, frozenset):
        return sorted(map(order_key, value), reverse=True)
    if isinstance(value, tuple):
        return [order_key(part) for part in value]
    return value


def ascending(values: Iterable[Value]) -> list[Value]:
    return sorted(values, key=order_key)


def enumerate_values(type: Type, members: Members) -> Iterable[Value]:
    """All values of a type, in order, made as they are asked for."""
    if type.conditions:
        return members(type)
    match type:
        case IntType():
            return range(type.low, type.high + 1)
        case SetType():
            return subsets(enumerate_values(type.element, members))
        case TupleType():
            return _combinations(type.items, members)
        case MapType():
            return _combinations((type.cell,) * len(type.keys), members)
        case TermType():
            return (
                (constructor.tag, *arguments)
                for constructor in type.constructors()
                for arguments in _combinations(constructor.argument_types(type.height), members)
            )
    return (False, True)


def subsets(elements: Iterable[Value]) -> Iterator[frozenset[Value]]:
    """All subsets of ascending `elements`, in order."""
    seen: list[Value] = []
    low: list[frozenset[Value]] = [frozenset()]
    yield low[0]
    for element in elements:
        if len(low) < 1024:
            added = [subset | {element} for subset in low]
            yield from added
            low += added
        else:
            for high in subsets(seen):
                yield from map((high | {element}).union, low)
            seen.append(element)


def _combinations(types: Sequence[Type], members: Members) -> Iterator[tuple[Value, ...]]:
    distinct = set(types)
    if all(count(type) <= _KEPT_IN_MEMORY and _is_listable(type, members) for type in distinct):
        lists = {type: tuple(enumerate_values(type, members)) for type in distinct}
        return product(*(lists[type] for type in types))
    return (
        (first, *rest)
        for first in enumerate_values(types[0], members)
        for rest in _combinations(types[1:], members)
    )


def _is_listable(type: Type, members: Members) -> bool:
    """Whether all its values can be listed ahead of need, because no subtype fails on the way."""
    if type.conditions:
        return isinstance(members(type), Sequence)
    if isinstance(type, TermType):
        return not subtype_conditions(type)
    inner = (type.cell,) if isinstance(type, MapType) else parts(type)
    return all(_is_listable(part, members) for part in inner)


def height(term: Value, type: TermType) -> int:
    constructor, arguments = as_term(term, type)
    if not arguments:
        return 0
    typed = zip(arguments, constructor.arguments, strict=True)
    return 1 + max(
        (height(value, TermType(of, 0)) for value, of in typed if not isinstance(of, Type)),
        default=0,
    )


def show(value: Value, type: Type) -> str:
    """RISCAL text that evaluates to `value`."""
    match type:
        case BoolType():
            return "true" if value else "false"
        case SetType():
            if not value:
                return f"∅[{_spelt(type.element)}]"
            elements = ascending(as_set(value))
            return "{" + ",".join(show(element, type.element) for element in elements) + "}"
        case TupleType():
            items = type.labelled(map(show, as_tuple(value), type.items))
            return f"⟨{','.join(items)}⟩" if items else "()"
        case MapType():
            return _show_map(as_tuple(value), type)
        case TermType():
            constructor, arguments = as_term(value, type)
            name = f"{type.datatype.name}!{constructor.name}"
            listed = ",".join(map(show, arguments, constructor.argument_types(type.height)))
            return f"{name}({listed})" if arguments else name
    return str(Decimal(as_int(value)))  # `str` refuses very long numbers


def show_briefly(value: Value, type: Type) -> str:
    """The value as people write it: an array is `[1,2,3]`, and an empty set `{}`. A lone
    expression may have this text where the context tells its type; a model may not."""
    match type:
        case SetType():
            elements = ascending(as_set(value))
            return "{" + ",".join(show_briefly(element, type.element) for element in elements) + "}"
        case TupleType() if type.items:
            items = type.labelled(map(show_briefly, as_tuple(value), type.items))
            return f"⟨{','.join(items)}⟩"
        case MapType():
            cells = [show_briefly(cell, type.cell) for cell in as_tuple(value)]
            if type.keys != range(len(cells)):
                keyed = zip(type.keys, cells, strict=True)
                cells = [f"{show_briefly(key, type.key)}→{cell}" for key, cell in keyed]
            return f"[{','.join(cells)}]"
        case TermType() if len(as_tuple(value)) > 1:
            constructor, arguments = as_term(value, type)
            listed = map(show_briefly, arguments, constructor.argument_types(type.height))
            return f"{type.datatype.name}!{constructor.name}({','.join(listed)})"
    return show(value, type)


def _show_map(cells: tuple[Value, ...], type: MapType) -> str:
    if not cells:
        return f"Array[0,{type.cell}](choose x:{type.cell})"
    commonest = Counter(cells).most_common(1)[0][0]
    updates = (
        f" with [{show(key, type.key)}] = {_as_operand(cell, type.cell)}"
        for key, cell in zip(type.keys, cells, strict=True)
        if cell != commonest
    )
    shape = MapType(type.key, type.cell, type.keys)
    return f"{shape}({show(commonest, type.cell)}){''.join(updates)}"


def _as_operand(value: Value, type: Type) -> str:
    return f"({show(value, type)})" if isinstance(type, MapType) else show(value, type)


def _spelt(type: Type) -> str:
    """Any compatible type will do for an empty set, and `ℤ` without bounds can't be written."""
    return re.sub(r"ℤ(?!\[)", "ℕ[0]", str(type))
