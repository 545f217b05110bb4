"""Where two values differ that are too long to be compared by eye."""

from collections.abc import Sequence

from workbench.evaluate.explain.entries import Role, TreeEntry
from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError
from workbench.evaluate.explain.texts import shown, text_of
from workbench.language import build
from workbench.language.source import NOWHERE
from workbench.language.tree import Expr, Literal, Op
from workbench.language.types import MapType, SetType, TupleType, Value
from workbench.language.values import as_set, as_tuple, order_key

_LONGEST_READABLE = 30  # characters of a value


def first_difference(sides: Sequence[Expr], results: Sequence[Evaluated]) -> list[TreeEntry]:
    """An entry for each side of an equation, with its first part that the other doesn't share."""
    values = [result for result in results if not isinstance(result, RunError | OutOfReach)]
    if len(values) < 2 or values[0] == values[1]:
        return []
    if all(_is_readable(value, side) for value, side in zip(values, sides, strict=True)):
        return []
    parts = _differing_parts(sides, values)
    return [
        TreeEntry(text_of(part), shown(value, part.type), side.span, role=Role.DIFFERENCE)
        for side, (part, value) in zip(sides, parts, strict=True)
        if part is not side
    ]


def _is_readable(value: Value, side: Expr) -> bool:
    if isinstance(value, frozenset | tuple) and len(value) > _LONGEST_READABLE:
        return False
    return len(shown(value, side.type)) <= _LONGEST_READABLE


def _differing_parts(sides: Sequence[Expr], values: Sequence[Value]) -> list[tuple[Expr, Value]]:
    """For each side, the expression for its innermost part that differs, and that part's value."""
    type = sides[0].type
    if isinstance(type, SetType):
        sets = [as_set(value) for value in values]
        element = min(sets[0] ^ sets[1], key=order_key)
        owner = sides[0].type if element in sets[0] else sides[1].type
        assert isinstance(owner, SetType)
        literal = Literal(owner.element, NOWHERE, element)
        tests = [build.apply(Op.MEMBER, literal, side) for side in sides]
        return [(test, element in members) for test, members in zip(tests, sets, strict=True)]
    if not isinstance(type, MapType | TupleType):
        return list(zip(sides, values, strict=True))
    left, right = map(as_tuple, values)
    index = next(index for index in range(len(left)) if left[index] != right[index])
    if isinstance(type, MapType):
        key = Literal(type.key, NOWHERE, type.keys[index])
        parts: list[Expr] = [build.apply(Op.INDEX, side, key) for side in sides]
    else:
        parts = [build.field(side, index) for side in sides]
    return _differing_parts(parts, [left[index], right[index]])
