"""Values as the translation knows them: a term, and the type whose layout it has.

That type has no subtypes, and is as small as the translation can tell, which is often smaller than
the tree's. After an error a term may hold anything, also bits that are no value of its type.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from workbench.language.types import (
    BOOL,
    BoolType,
    Constructor,
    IntType,
    SetType,
    TermType,
    Type,
    Value,
)
from workbench.language.values import as_int
from workbench.smt import terms, vectors
from workbench.smt.encoding import layout
from workbench.smt.encoding.layout import Slot
from workbench.smt.terms import Term


class Symbolic:
    """A term and its layout. A constant number gets the type of just that number."""

    __slots__ = ("_term", "type")

    def __init__(self, type: Type, term: Term) -> None:
        if isinstance(type, IntType) and type.low < type.high and terms.is_constant(term):
            value = layout.decode_number(term.constant_value(), type)
            type = IntType(value, value)
            term = vectors.constant(value, layout.width(type))
        self.type = type
        self._term = term

    @property
    def term(self) -> Term:
        return self._term

    @property
    def bits(self) -> Term:
        """The term as a bit vector, even if it is a truth value."""
        return vectors.to_bit(self.term) if isinstance(self.type, BoolType) else self.term


class Entry(NamedTuple):
    """An element of a set, if it is `present`."""

    present: Term
    element: Symbolic


class LazySet(Symbolic):
    """A set that is known by a test, and perhaps by a list, and gets bits only if they are needed.

    `x ∈ Set(s)` or `{0, 10^9}` would have far too many.
    """

    __slots__ = ("_mask_term", "entries", "has", "mask")

    def __init__(
        self,
        type: SetType,
        has: Callable[[Symbolic], Term],
        mask: Callable[[SetType], Term],
        entries: Sequence[Entry] | None = None,
    ) -> None:
        self.type = type
        self._mask_term: Term | None = None
        self.has = has
        self.mask = mask  # its bits in any layout, less the elements that have no place there
        self.entries = entries  # in any order, and perhaps with repeats

    @property
    def term(self) -> Term:
        if self._mask_term is None:
            assert isinstance(self.type, SetType)
            self._mask_term = self.mask(self.type)
        return self._mask_term


def formula(term: Term) -> Symbolic:
    return Symbolic(BOOL, term)


def from_pattern(pattern: int, type: Type) -> Symbolic:
    if isinstance(type, BoolType):
        return formula(terms.truth(bool(pattern)))
    return Symbolic(type, vectors.constant(pattern, layout.width(type)))


def constant(value: Value, type: Type) -> Symbolic:
    if isinstance(type, IntType):
        type = IntType(as_int(value), as_int(value))
    return from_pattern(layout.encode(value, type), type)


def part(whole: Symbolic, slot: Slot) -> Symbolic:
    if isinstance(slot.type, BoolType):
        return formula(vectors.bit(whole.term, slot.start))
    return Symbolic(slot.type, vectors.extract(whole.term, slot.start, layout.width(slot.type)))


def parts(whole: Symbolic, constructor: Constructor | None = None) -> list[Symbolic]:
    return [part(whole, slot) for slot in layout.slots(whole.type, constructor)]


def assemble(type: Type, bits: Sequence[Term], constructor: Constructor | None = None) -> Symbolic:
    """A tuple, map or term from the bits of its parts, which have the layouts of its slots."""
    starts = [slot.start for slot in layout.slots(type, constructor)]
    pieces = [bits[index] for index in sorted(range(len(bits)), key=starts.__getitem__)]
    if constructor and isinstance(type, TermType):
        pieces.insert(0, vectors.constant(constructor.tag, layout.tag_width(type)))
    if not pieces:
        return from_pattern(0, type)
    return Symbolic(type, vectors.resize(vectors.concat(pieces), layout.width(type)))


def made_by(term: Symbolic, constructor: Constructor) -> Term:
    type = term.type
    assert isinstance(type, TermType)
    if constructor not in type.constructors():
        return terms.FALSE
    tag = tag_of(term)
    return vectors.same(tag, vectors.constant(constructor.tag, layout.tag_width(type)))


def tag_of(term: Symbolic) -> Term:
    assert isinstance(term.type, TermType)
    return vectors.extract(term.term, 0, layout.tag_width(term.type))


def constructors(term: Symbolic) -> list[tuple[Constructor, Term]]:
    """The constructors that may have made a term, each with the condition that it did."""
    assert isinstance(term.type, TermType)
    tests = ((constructor, made_by(term, constructor)) for constructor in term.type.constructors())
    return [(constructor, test) for constructor, test in tests if test is not terms.FALSE]
