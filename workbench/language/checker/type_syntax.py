"""Turns type expressions into types, computing their bounds and keys."""

from collections.abc import Callable, Sequence

from workbench.language import limits
from workbench.language.checker.constants import Constants
from workbench.language.checker.scope import Scope
from workbench.language.syntax import Syntax
from workbench.language.tree import Expr
from workbench.language.types import (
    BOOL,
    HUGE,
    UNIT,
    IntType,
    MapType,
    SetType,
    TupleType,
    Type,
    Value,
    count,
)
from workbench.language.values import as_int


class TypeResolver:
    def __init__(
        self, scope: Scope, constants: Constants, integer: Callable[[Syntax], Expr]
    ) -> None:
        self._scope = scope
        self._constants = constants
        self._integer = integer

    def bound(self, node: Syntax) -> int:
        return self._constants.bound(self._integer(node))

    def resolve(self, node: Syntax) -> Type:
        parts = node.parts
        match node.word:
            case "Bool":
                return BOOL
            case "Unit" | "(":
                return UNIT
            case "ℕ" | "ℤ":
                return self._interval(node)
            case "Set":
                element = self.resolve(parts[0])
                if count(element) >= HUGE:
                    limit = f"more than 2^{limits.BOUND_BITS} values"
                    self._scope.reject_value(
                        node, f"this type is too wide: its elements have {limit}"
                    )
                return SetType(element)
            case "Tuple":
                return TupleType(tuple(map(self.resolve, parts)), declared=True)
            case "Record":
                items = tuple(self.resolve(part.parts[1]) for part in parts)
                return TupleType(items, distinct_names(self._scope, parts, "field"), declared=True)
            case "Array" | "Map":
                return self._map(node)
        return self._scope.type(parts[0])

    def _interval(self, node: Syntax) -> Type:
        if not node.parts:
            example = "ℕ[10]" if node.word == "ℕ" else "ℤ[-5,5]"
            self._scope.reject(node, f"every type is finite: give bounds, as in `{example}`")
        low = self.bound(node.parts[0]) if node.word == "ℤ" else 0
        high = self.bound(node.parts[-1])
        if low > high:
            self._scope.reject_value(node, f"this type has no values: it goes from {low} to {high}")
        return IntType(low, high)

    def _map(self, node: Syntax) -> Type:
        if node.word == "Array":
            length = self.bound(node.parts[0])
            if length < 0:
                self._scope.reject_value(node, f"an array can't have the negative length {length}")
            key: Type = IntType(0, max(length - 1, 0))
        else:
            key = self.resolve(node.parts[0])
            length = count(key)
        cell = self.resolve(node.parts[1])
        room = limits.COLLECTION_SIZE // max(_cells(cell), 1)
        if isinstance(key, IntType) and not key.conditions:
            if length <= room:
                return MapType(key, cell, range(key.low, key.low + length), declared=True)
        elif length <= room or key.conditions:
            keys = self._constants.first_members(key, room + 1, self._scope.span(node))
            if len(keys) <= room:
                return _map_over(keys, key, cell)
        limit = f"{limits.COLLECTION_SIZE:,}"
        self._scope.reject_value(node, f"this type is too wide: it has more than {limit} cells")


def distinct_names(scope: Scope, nodes: Sequence[Syntax], what: str) -> tuple[str, ...]:
    """The names that the nodes start with, which must all differ. Each is a `what`."""
    names: dict[str, None] = {}
    for name in (node.parts[0] for node in nodes):
        if name.word in names:
            article = "an" if what[0] in "aeiou" else "a"
            scope.reject(name, f"there is already {article} {what} named `{name.word}`")
        names[name.word] = None
    return tuple(names)


def _map_over(keys: Sequence[Value], key: Type, cell: Type) -> MapType:
    """The map with these ascending keys. Consecutive integers become an interval."""
    if isinstance(key, IntType):
        low, high = as_int(keys[0]), as_int(keys[-1])
        if len(keys) == high - low + 1:
            interval = IntType(low, high, name=key.name)
            return MapType(interval, cell, range(low, high + 1), declared=True)
    return MapType(key, cell, tuple(keys), declared=True)


def _cells(type: Type) -> int:
    """How many cells a value has, those of the maps and tuples inside it included."""
    if isinstance(type, MapType):
        return len(type.keys) * _cells(type.cell)
    return sum(map(_cells, type.items)) if isinstance(type, TupleType) else 1
