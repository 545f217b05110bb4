"""Where two values differ that are too long to be compared by eye."""

from collections.abc import Iterator, Sequence
from functools import partial
from heapq import nsmallest
from itertools import islice
from typing import NamedTuple

from workbench.evaluate.explain.entries import Pending, Role, TreeEntry, paged
from workbench.evaluate.explain.evaluation import OutOfReach
from workbench.evaluate.explain.excerpts import Excerpt, Focus
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.texts import shown, text_of
from workbench.language import build
from workbench.language.source import NOWHERE
from workbench.language.tree import Expr, Literal, Op, Variable
from workbench.language.types import MapType, SetType, TermType, TupleType, Value
from workbench.language.values import as_set, as_term, as_tuple, order_key

_LONGEST_READABLE = 30  # characters of a value
_MOST_LISTED = 1_000


class _Difference(NamedTuple):
    focus: Focus
    parts: Sequence[Expr]  # for each side, the expression for its innermost part that differs
    values: Sequence[Value]  # of those parts


class Differences:
    """The places in which the sides of `=` or `≠` differ, or the elements that break a `⊆`."""

    def __init__(self, op: Op, sides: Sequence[Expr], values: Sequence[Value]) -> None:
        self._op, self._sides, self._values = op, sides, values
        pairs = zip(values, sides, strict=True)
        is_readable = all("…" not in Excerpt(v, s.type).text(_LONGEST_READABLE) for v, s in pairs)
        self._first = None if is_readable else next(self._each(), None)

    @property
    def focus(self) -> Focus:
        """The way to the first difference, which is the same in both sides."""
        return self._first.focus if self._first else ()

    def entries(self) -> list[TreeEntry]:
        """An entry for each side's part in the first difference, and one that lists them all."""
        if self._first is None or self._first.parts is self._sides:
            return []
        _, parts, values = self._first
        entries = [
            TreeEntry(text_of(part), shown(value, part.type), side.span, role=Role.DIFFERENCE)
            for side, part, value in zip(self._sides, parts, values, strict=True)
        ]
        count = sum(1 for _ in islice(self._each(), _MOST_LISTED + 1))
        if count > 1:
            number = f"the first {_MOST_LISTED:,}" if count > _MOST_LISTED else f"all {count:,}"
            unfold = partial(paged, self._listed)
            entries.append(TreeEntry(f"{number} differences", unfold=unfold, role=Role.LISTING))
        return entries

    def _listed(self) -> Iterator[Pending]:
        return (partial(_entry, each) for each in islice(self._each(), _MOST_LISTED))

    def _each(self) -> Iterator[_Difference]:
        if self._op is Op.SUBSET:
            left, right = map(as_set, self._values)
            return _of_sets((), self._sides, self._values, left - right)
        return _differences((), self._sides, self._values)


def changed_part(variable: Variable, before: ValueFrame, value: Value) -> Focus:
    """The way to the first part of a variable's large value that is not as it was."""
    old = before.values.get(variable)
    if isinstance(value, int) or old is None or isinstance(old, OutOfReach):
        return ()
    return Differences(Op.EQ, [build.ref(variable)] * 2, [old, value]).focus


def _entry(difference: _Difference) -> TreeEntry:
    (left, right), (first, second) = difference.parts, difference.values
    text = f"{text_of(left)}, {text_of(right)}"
    return TreeEntry(text, f"{shown(first, left.type)}, {shown(second, right.type)}")


def _differences(
    focus: Focus, sides: Sequence[Expr], values: Sequence[Value]
) -> Iterator[_Difference]:
    type = sides[0].type
    if values[0] == values[1]:
        return
    if isinstance(type, SetType):
        yield from _of_sets(focus, sides, values, as_set(values[0]) ^ as_set(values[1]))
    elif isinstance(type, MapType | TupleType):
        for index, pair in enumerate(zip(*map(as_tuple, values), strict=True)):
            if pair[0] != pair[1]:
                parts = [_selected(side, index) for side in sides]
                yield from _differences((*focus, index), parts, pair)
    elif isinstance(type, TermType):  # no expression selects an argument of a term
        yield _Difference(focus + _into_terms(values, type), sides, values)
    else:
        yield _Difference(focus, sides, values)


def _selected(side: Expr, index: int) -> Expr:
    if isinstance(side.type, MapType):
        return build.apply(Op.INDEX, side, Literal(side.type.key, NOWHERE, side.type.keys[index]))
    return build.field(side, index)


def _of_sets(
    focus: Focus, sides: Sequence[Expr], values: Sequence[Value], unshared: frozenset[Value]
) -> Iterator[_Difference]:
    for element in nsmallest(_MOST_LISTED + 1, unshared, key=order_key):
        is_member = [element in as_set(value) for value in values]
        owner = sides[is_member.index(True)].type
        assert isinstance(owner, SetType)
        literal = Literal(owner.element, NOWHERE, element)
        tests = [build.apply(Op.MEMBER, literal, side) for side in sides]
        yield _Difference((*focus, element), tests, is_member)


def _into_terms(terms: Sequence[Value], type: TermType) -> Focus:
    """The way to the first argument in which two unequal terms differ."""
    (constructor, left), (other, right) = (as_term(term, type) for term in terms)
    if constructor is not other:
        return ()
    index = next(index for index in range(len(left)) if left[index] != right[index])
    inner = constructor.argument_types(type.height)[index]
    if isinstance(inner, TermType):
        return (index, *_into_terms([left[index], right[index]], inner))
    return (index,)
