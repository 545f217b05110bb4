"""A large value in little room: the part of it that matters, with dots for the rest."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from workbench.language.source import shorten
from workbench.language.types import MapType, SetType, TermType, TupleType, Type, Value
from workbench.language.values import (
    as_int,
    as_set,
    as_term,
    as_tuple,
    ascending,
    order_key,
    show_briefly,
)

Focus = tuple[Value, ...]
"""The way to a part of a value. A step into a map, a tuple or a term is a position from 0. A step
into a set is a value, which needn't be among its elements."""

# Sorting a larger set, or writing out a larger number, takes long.
MOST_SORTED = 50_000
_MOST_BITS = 50_000
_LEAST_WIDTH = 12


class Excerpt(NamedTuple):
    value: Value
    type: Type
    focus: Focus = ()

    def text(self, width: int) -> str:
        """The whole value if it fits, and else about `width` characters around the focus."""
        value, type = self.value, self.type
        if isinstance(value, int) and value.bit_length() > _MOST_BITS:
            return f"a number of {value.bit_length():,} bits"
        if isinstance(value, frozenset) and len(value) > MOST_SORTED:
            return f"a set of {len(value):,} elements"
        abridged = self.abridged(width)
        if "…" in abridged and isinstance(type, MapType):
            return f"{abridged} ({_counted(len(type.keys), 'cell')})"
        if "…" in abridged and isinstance(value, frozenset):
            return f"{abridged} ({_counted(len(value), 'element')})"
        return abridged

    def abridged(self, width: int) -> str:
        """The `text` without the size of what is cut."""
        value, type, width = self.value, self.type, max(width, _LEAST_WIDTH)
        if _is_small(value, width) and len(whole := show_briefly(value, type)) <= width:
            return whole
        match type:
            case MapType():
                return f"[{self._cells(type, width)}]"
            case SetType():
                return "{" + self._elements(type, width) + "}"
            case TupleType():
                labels = [f"{name}:" for name in type.fields or ()] or [""] * len(type.items)
                return f"⟨{self._components(labels, as_tuple(value), type.items, width)}⟩"
            case TermType():
                constructor, arguments = as_term(value, type)
                name = f"{type.datatype.name}!{constructor.name}"
                if not arguments or width <= len(name) + _LEAST_WIDTH:
                    return f"{name}(…)" if arguments else name
                types, labels = constructor.argument_types(type.height), [""] * len(arguments)
                return f"{name}({self._components(labels, arguments, types, width - len(name))})"
        is_huge = as_int(value).bit_length() > _MOST_BITS
        return "…" if is_huge else shorten(show_briefly(value, type), width)

    def _part(self, position: int, value: Value, type: Type, width: int) -> str:
        focus = self.focus[1:] if self.focus[:1] == (position,) else ()
        return _abridged(value, type, focus, width)

    def _cells(self, type: MapType, width: int) -> str:
        """Cells have their keys unless they are the first of an array."""
        cells = as_tuple(self.value)
        has_keys = bool(self.focus) or type.keys != range(len(cells))

        def cell(position: int) -> str:
            key = _abridged(type.keys[position], type.key, (), width // 2) + "→" if has_keys else ""
            return key + self._part(position, cells[position], type.cell, width - len(key) - 6)

        return _window(cell, len(cells), as_int(self.focus[0]) if self.focus else 0, width)

    def _elements(self, type: SetType, width: int) -> str:
        if len(as_set(self.value)) > MOST_SORTED:
            return "…"
        elements, centre = ascending(as_set(self.value)), 0
        if self.focus:
            place = bisect_left(elements, order_key(self.focus[0]), key=order_key)
            centre = min(place, len(elements) - 1)

        def element(position: int) -> str:
            return _abridged(elements[position], type.element, (), width - 6)

        return _window(element, len(elements), centre, width)

    def _components(
        self, labels: list[str], values: tuple[Value, ...], types: tuple[Type, ...], width: int
    ) -> str:
        centre = as_int(self.focus[0]) if self.focus else 0

        def component(position: int) -> str:
            share = width * 2 // 3 if self.focus and position == centre else width // len(values)
            return labels[position] + self._part(position, values[position], types[position], share)

        return _window(component, len(values), centre, width + _LEAST_WIDTH)


def _abridged(value: Value, type: Type, focus: Focus, width: int) -> str:
    return Excerpt(value, type, focus).abridged(width)


def _window(item: Callable[[int], str], count: int, centre: int, width: int) -> str:
    """The item at `centre`, and as many of its neighbours as fit."""
    start, end, text = centre, centre + 1, item(centre)
    room = width - len("[…,,…]")
    while start > 0 or end < count:
        goes_left = start > 0 and (end == count or centre - start < end - centre)
        longer = f"{item(start - 1)},{text}" if goes_left else f"{text},{item(end)}"
        if len(longer) > room:
            break
        text = longer
        start, end = (start - 1, end) if goes_left else (start, end + 1)
    return ("…," if start > 0 else "") + text + (",…" if end < count else "")


def _is_small(value: Value, width: int) -> bool:
    """Whether its text might fit. This looks at no more than `width` of its parts."""
    parts = list(islice(_parts(value), width + 1))
    bits = (part.bit_length() for part in parts if isinstance(part, int))
    return len(parts) <= width and sum(bits) <= 4 * width


def _parts(value: Value) -> Iterator[Value]:
    yield value
    if not isinstance(value, int):
        for part in value:
            yield from _parts(part)


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
