"""Which part of a large operand decides the value of an operator, or of a whole formula."""

from collections.abc import Sequence
from contextlib import suppress

from workbench.evaluate.explain.differences import Differences
from workbench.evaluate.explain.entries import Role, TreeEntry
from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError
from workbench.evaluate.explain.excerpts import Excerpt, Focus
from workbench.language.tree import Apply, Expr, Field, Op, WithField
from workbench.language.types import MapType, Value, compatible, same_keys

_DEEPEST = 50  # deciding lines that are followed
_MOST_TERMS = 30  # that are entered under the last of them
_ASIDE = (Role.LISTING, Role.INSTANCE, Role.REST)  # no one of these decides


def deciding_parts(
    node: Expr, operands: Sequence[Expr], results: Sequence[Evaluated]
) -> tuple[dict[int, Focus], list[TreeEntry]]:
    """The focus of the operands that have one, by their positions, and the entries that tell the
    sides of a comparison apart."""
    values = [result for result in results if not isinstance(result, RunError | OutOfReach)]
    if len(values) < len(operands):
        return {}, []
    match node:
        case Field() | WithField():
            return {0: (node.index,)}, []
        case Apply(op=Op.INDEX | Op.STORE):
            return {0: _cell(operands[0], values[1])}, []
        case Apply(op=Op.MEMBER):
            return {1: (values[0],)}, []
        case Apply(op=Op.EQ | Op.NE | Op.SUBSET):
            differences = Differences(node.op, operands, values)
            return dict.fromkeys((0, 1), differences.focus), differences.entries()
    return {}, []


def deciding_excerpts(entries: list[TreeEntry]) -> list[Excerpt]:
    """The values of which a part is read by the last line on the deciding path from `entries`."""
    last = entries[-1:]
    for _ in range(_DEEPEST):
        if not (deciding := [entry for entry in entries if entry.deciding and entry.unfold]):
            break
        last, entries = deciding[-1:], deciding[-1].children()
    terms = last
    for index in range(_MOST_TERMS):
        if index < len(terms) and terms[index].role is not Role.CALL:
            terms += [t for t in terms[index].children() if t.role not in _ASIDE]
    return [term.excerpt for term in terms if term.excerpt and term.excerpt.focus]


def with_focus(excerpt: Excerpt, found: Sequence[Excerpt]) -> Excerpt:
    """The excerpt with the focus of the first one that has the same value, under whatever name."""
    for value, type, focus in found:
        is_alike = compatible(type, excerpt.type) and same_keys(type, excerpt.type)
        if is_alike and value == excerpt.value:
            return excerpt._replace(focus=focus)
    return excerpt


def _cell(subject: Expr, key: Value) -> Focus:
    assert isinstance(subject.type, MapType)
    with suppress(ValueError):  # the key is outside the map, which is the error being explained
        return (subject.type.keys.index(key),)
    return ()
