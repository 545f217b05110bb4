"""The variables that stand for the parts of one: its fields, its cells or its possible elements.

Going through the parts in nested loops, the first outermost, gives the wholes in the order of
`language.values`. For a set the first part is the one for the greatest element.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, assert_never

from workbench.goals.goal import Define
from workbench.language import build, tree
from workbench.language.build import FALSE, ref
from workbench.language.source import NOWHERE
from workbench.language.traversal import map_children, subtype_conditions
from workbench.language.tree import Apply, Expr, Literal, Op, Ref, Variable
from workbench.language.types import BOOL, IntType, MapType, SetType, TupleType, Type, Value, count
from workbench.language.values import as_int, enumerate_values

MOST_PARTS = 64


class PartKind(Enum):
    FIELDS = auto()
    CELLS = auto()
    ELEMENTS = auto()  # a truth value for each possible element
    BASE = auto()  # the same value, but of the base type of a subtype


@dataclass(frozen=True)
class Parts:
    """The parts of a value of `type`, by index, key or element."""

    kind: PartKind
    type: Type
    by_key: Mapping[Value, Variable]

    @property
    def variables(self) -> list[Variable]:
        return list(self.by_key.values())

    def making(self, whole: Variable) -> "Assemble":
        return Assemble(whole, self._expression(), self)

    def _expression(self) -> Expr:
        type, refs = self.type, tuple(map(ref, self.variables))
        match self.kind:
            case PartKind.BASE:
                return refs[0]
            case PartKind.FIELDS:
                return Apply(type, NOWHERE, Op.TUPLE, refs)
            case PartKind.CELLS:
                assert isinstance(type, MapType)
                whole: Expr = Apply(type, NOWHERE, Op.FILL, refs[:1])
                for key, cell in zip(type.keys[1:], refs[1:], strict=True):
                    whole = Apply(type, NOWHERE, Op.STORE, (whole, literal(key, type.key), cell))
                return whole
            case PartKind.ELEMENTS:
                whole = empty = Literal(type, NOWHERE, frozenset())
                for element, is_in in zip(self.by_key, refs, strict=True):
                    alone = Literal(type, NOWHERE, frozenset([element]))
                    added = build.conditional(is_in, alone, empty)
                    whole = Apply(type, NOWHERE, Op.UNION, (whole, added))
                return whole
        assert_never(self.kind)

    def value(self, values: Sequence[Value]) -> Value:
        """The whole whose parts have these values."""
        if self.kind is PartKind.ELEMENTS:
            return frozenset(e for e, is_in in zip(self.by_key, values, strict=True) if is_in)
        return values[0] if self.kind is PartKind.BASE else tuple(values)

    def reading(self, node: Any, wholes: Collection[Variable]) -> Any:
        """The tree with a part wherever it takes one from the `wholes` by a constant."""
        match node:
            case Ref() | Literal():
                return node
            case tree.Field(subject=Ref(variable=whole)) if whole in wholes:
                return ref(self.by_key[node.index], node.span)
            case Apply(op=Op.INDEX, operands=(Ref(variable=whole), key)) if whole in wholes:
                if (known := _constant(key)) is not None and known in self.by_key:
                    return ref(self.by_key[known], node.span)
            case Apply(op=Op.MEMBER, operands=(element, Ref(variable=whole))) if whole in wholes:
                if (known := _constant(element)) is not None:
                    return ref(self.by_key[known], node.span) if known in self.by_key else FALSE
        return map_children(node, lambda child: self.reading(child, wholes))


@dataclass(frozen=True, eq=False)
class Assemble(Define):
    """The step that defines a variable which has been split."""

    parts: Parts


def parts_of(variable: Variable) -> Parts | None:
    """New variables for its parts, if it has some and not too many. Its type is no subtype."""
    type = variable.type
    types: dict[Value, Type]
    if isinstance(type, TupleType) and type.items:
        kind, types = PartKind.FIELDS, dict(enumerate(type.items))
    elif isinstance(type, MapType) and 0 < len(type.keys) <= MOST_PARTS:
        kind, types = PartKind.CELLS, dict.fromkeys(type.keys, type.cell)
    elif isinstance(type, SetType) and (elements := listed_values(type.element, MOST_PARTS)):
        kind, types = PartKind.ELEMENTS, dict.fromkeys(reversed(elements), BOOL)
    else:
        return None
    variables = {key: Variable(variable.name, of, variable.span) for key, of in types.items()}
    return Parts(kind, type, variables)


def listed_values(type: Type, most: int) -> list[Value] | None:
    """All values of a type in order, unless they are too many or it has a subtype in it."""
    if count(type) > most or subtype_conditions(type):
        return None
    return list(enumerate_values(type, members=lambda _: ()))


def literal(value: Value, type: Type) -> Literal:
    """A number gets the tightest type, so that arithmetic on it can be worked out."""
    if isinstance(type, IntType) and not type.conditions:
        return build.number(as_int(value))
    return Literal(type, NOWHERE, value)


def _constant(node: Expr) -> Value | None:
    match node:
        case Literal():
            return node.value
        case Apply(op=Op.TUPLE | Op.SET):
            items = [item for item in map(_constant, node.operands) if item is not None]
            if len(items) == len(node.operands):
                return tuple(items) if node.op is Op.TUPLE else frozenset(items)
    return None
