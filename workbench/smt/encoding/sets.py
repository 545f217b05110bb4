"""Sets: as bit masks where those are small, and else by their lists of elements or their tests."""

from collections.abc import Callable, Sequence
from functools import reduce

from workbench.language import types
from workbench.language.types import SetType, TupleType, Type, Value
from workbench.language.values import as_set, ascending
from workbench.smt import terms, vectors
from workbench.smt.encoding import comparison, integers, layout
from workbench.smt.encoding.conversion import compose, convert, fits
from workbench.smt.encoding.symbolic import (
    Entry,
    LazySet,
    Symbolic,
    constant,
    from_pattern,
    parts,
)
from workbench.smt.terms import FALSE, TRUE, Term

_WIDE = 256  # possible elements; past this, a list serves better than a mask
_FEW = 8  # elements, with which to compare one by one
_WASTEFUL = 16  # times as many bits in a mask as can be of use


def element_type(collection: Symbolic) -> Type:
    assert isinstance(collection.type, SetType)
    return collection.type.element


def _is_wide(type: Type) -> bool:
    return isinstance(type, SetType) and types.count(type.element) > _WIDE


def _list_of(collection: Symbolic) -> Sequence[Entry] | None:
    return collection.entries if isinstance(collection, LazySet) else None


def is_sparse(collection: Symbolic) -> bool:
    """Whether going through its list is far less work than going through its elements' type."""
    known, bits = _list_of(collection), types.count(element_type(collection))
    return known is not None and bits > _WASTEFUL * max(len(known), 1)


def literal(value: Value, type: Type) -> Symbolic:
    """A constant of any plain type."""
    if not isinstance(type, SetType):
        return constant(value, type)
    elements = ascending(as_set(value))
    return listed([Entry(TRUE, literal(item, type.element)) for item in elements], type.element)


def listed(candidates: Sequence[Entry], element: Type) -> LazySet:
    """The set of the candidates that are present. If none can be, it is a set of `element`s."""
    known = [entry for entry in candidates if entry.present is not FALSE]
    type = SetType(reduce(types.join, (e.element.type for e in known)) if known else element)

    def test(value: Symbolic) -> Term:
        if len(known) > _FEW and not _is_wide(type):
            return _mask_has(result, value)
        return terms.any_(terms.and_(present, equal(value, e)) for present, e in known)

    result = LazySet(type, test, lambda target: _mask_of(known, target), known)
    return result


def _mask_of(known: Sequence[Entry], type: SetType) -> Term:
    """The mask of a listed set: a bit in place for each constant, a shifted one for the others."""
    bits = layout.width(type)
    fixed: dict[int, list[Term]] = {}
    masks = []
    for present, element in known:
        if (present := terms.and_(present, fits(element, type.element))) is FALSE:
            continue
        position = comparison.rank(element, type.element)
        if terms.is_constant(position.term):
            fixed.setdefault(position.term.constant_value(), []).append(present)
        else:
            single = vectors.resize(vectors.to_bit(present), bits)
            masks.append(vectors.shift_up(single, integers.widened(position, bits)))
    pieces, end = [], 0
    for start in sorted(fixed):
        if start > end:
            pieces.append(vectors.constant(0, start - end))
        pieces.append(vectors.to_bit(terms.any_(fixed[start])))
        end = start + 1
    masks.append(vectors.resize(vectors.concat(pieces or [vectors.constant(0, 1)]), bits))
    return vectors.balanced(masks, vectors.bit_or)


def described(element: Type, test: Callable[[Symbolic], Term]) -> LazySet:
    """The set of the values of `element` that pass a test, which must be false of all others."""

    def mask(type: SetType) -> Term:
        tests = [test(constant(value, type.element)) for value in layout.positions(type)]
        return vectors.concat([vectors.to_bit(present) for present in tests or [FALSE]])

    return LazySet(SetType(element), test, mask)


def has(collection: Symbolic, value: Symbolic) -> Term:
    return (
        collection.has(value) if isinstance(collection, LazySet) else _mask_has(collection, value)
    )


def _mask_has(collection: Symbolic, value: Symbolic) -> Term:
    if (possible := fits(value, element_type(collection))) is FALSE:
        return FALSE
    position, mask = comparison.rank(value, element_type(collection)), collection.term
    if terms.is_constant(position.term):
        place = position.term.constant_value()
        return terms.and_(
            possible, vectors.bit(mask, place) if place < vectors.width(mask) else FALSE
        )
    shifted = vectors.shift_down(mask, integers.widened(position, vectors.width(mask)))
    return terms.and_(possible, vectors.bit(shifted, 0))


def entries(collection: Symbolic) -> Sequence[Entry]:
    """The elements that a set may have, in any order and perhaps with repeats."""
    known = _list_of(collection)
    return ascending_entries(collection) if known is None else known


def ascending_entries(collection: Symbolic) -> list[Entry]:
    assert isinstance(collection.type, SetType)
    candidates = (constant(v, collection.type.element) for v in layout.positions(collection.type))
    found = (Entry(has(collection, candidate), candidate) for candidate in candidates)
    return [entry for entry in found if entry.present is not FALSE]


def distinct_entries(collection: Symbolic) -> list[Entry]:
    """Each element once. They are in ascending order unless the set `is_sparse`."""
    if not is_sparse(collection):
        return ascending_entries(collection)
    known = entries(collection)
    terms.store().budget.foresee(len(known) ** 2 // 2, "telling the elements of a set apart")
    return [
        Entry(
            terms.all_(
                [present, *(terms.not_(terms.and_(p, equal(e, element))) for p, e in known[:i])]
            ),
            element,
        )
        for i, (present, element) in enumerate(known)
    ]


def size(collection: Symbolic) -> Symbolic:
    found = integers.how_many([entry.present for entry in distinct_entries(collection)])
    known = _list_of(collection)
    return found if known is None else integers.clamped(found, 0, len(known))


def _by_masks(a: Symbolic, b: Symbolic) -> bool:
    """Whether two sets are best combined in one layout."""
    if isinstance(a, LazySet) or isinstance(b, LazySet):
        return not _is_wide(types.join(a.type, b.type))
    return a.type == b.type or not _is_wide(types.join(a.type, b.type))


def equal(a: Symbolic, b: Symbolic) -> Term:
    """Whether two values of any type are equal. Wide sets are compared without their masks."""
    if isinstance(a.type, SetType) and not _by_masks(a, b):
        return terms.and_(subset(a, b), subset(b, a))
    return comparison.equal(a, b)


def subset(a: Symbolic, b: Symbolic) -> Term:
    if _list_of(a) is not None or (_is_wide(a.type) and not _by_masks(a, b)):
        return terms.all_(terms.implies(present, has(b, e)) for present, e in entries(a))
    return vectors.is_zero(vectors.bit_and(a.term, vectors.invert(convert(b, a.type))))


def union(a: Symbolic, b: Symbolic) -> Symbolic:
    type = types.join(a.type, b.type)
    if _by_masks(a, b) or not ((is_sparse(a) and is_sparse(b)) or _too_far_apart(a, b)):
        return Symbolic(type, vectors.bit_or(convert(a, type), convert(b, type)))
    return listed([*entries(a), *entries(b)], element_type(a))


def _too_far_apart(a: Symbolic, b: Symbolic) -> bool:
    """Whether a mask for both sets would be mostly the gap between them."""
    apart = types.count(element_type(a)) + types.count(element_type(b))
    return types.count(types.join(element_type(a), element_type(b))) > _WASTEFUL * apart


def restricted(a: Symbolic, b: Symbolic, inside: bool) -> Symbolic:
    """The elements of `a` that are inside `b`, or those that aren't."""

    def stays(value: Symbolic) -> Term:
        return terms.iff(has(b, value), terms.truth(inside))

    if not (isinstance(a, LazySet) and _is_wide(a.type)):
        other = convert(b, a.type)
        return Symbolic(a.type, vectors.bit_and(a.term, other if inside else vectors.invert(other)))
    if a.entries is None:
        return described(element_type(a), lambda value: terms.and_(has(a, value), stays(value)))
    return listed([Entry(terms.and_(p, stays(e)), e) for p, e in a.entries], element_type(a))


def either(condition: Term, a: Symbolic, b: Symbolic) -> Symbolic:
    """One of two values of any type. Wide sets that are listed stay so, and an element that is in
    both lists is listed once, or each round of a loop would double the list."""
    first, second = _list_of(a), _list_of(b)
    if first is None or second is None or _by_masks(a, b):
        return comparison.either(condition, a, b)
    found: dict[Symbolic, list[Term]] = {}
    for taken, side in ((condition, first), (terms.not_(condition), second)):
        for present, element in side:
            found.setdefault(element, []).append(terms.and_(taken, present))
    return listed([Entry(terms.any_(ways), e) for e, ways in found.items()], element_type(a))


def interval(first: Symbolic, last: Symbolic) -> Symbolic:
    element = types.interval(integers.bounds(first).low, integers.bounds(last).high)
    return described(element, lambda value: integers.between(value, first, last))


def cartesian(*factors: Symbolic) -> Symbolic:
    element = TupleType(tuple(map(element_type, factors)))
    if not all(map(is_sparse, factors)):
        return described(element, lambda value: terms.all_(map(has, factors, parts(value))))
    rows: list[tuple[Term, list[Symbolic]]] = [(TRUE, [])]
    for factor in factors:
        rows = [(terms.and_(p, q), [*row, e]) for p, row in rows for q, e in entries(factor)]
    return listed([Entry(present, compose(element, row)) for present, row in rows], element)


def subsets(whole: Symbolic, *sizes: Symbolic) -> Symbolic:
    """The subsets of `whole`: all, those of one size, or those between two sizes."""

    def test(value: Symbolic) -> Term:
        sized = integers.between(size(value), sizes[0], sizes[-1]) if sizes else TRUE
        return terms.and_(subset(value, whole), sized)

    return described(whole.type, test)


def big_union(family: Symbolic) -> Symbolic:
    members = entries(family)
    return _of_family(family, lambda v: terms.any_(terms.and_(p, has(s, v)) for p, s in members))


def big_intersection(family: Symbolic) -> Symbolic:
    members = entries(family)

    def test(value: Symbolic) -> Term:
        everywhere = terms.all_(terms.implies(p, has(member, value)) for p, member in members)
        return terms.and_(terms.any_(entry.present for entry in members), everywhere)

    return _of_family(family, test)


def _of_family(family: Symbolic, test: Callable[[Symbolic], Term]) -> Symbolic:
    member = element_type(family)
    assert isinstance(member, SetType)
    return described(member.element, test)


def anything(type: Type) -> Symbolic:
    """Stands in for the value of something that stops with an error."""
    if isinstance(type, SetType):
        return listed([], type.element)
    return integers.number(0) if isinstance(type, types.IntType) else from_pattern(0, type)
