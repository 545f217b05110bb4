"""Code that goes from one value of a type to the next, in the order of `language.values`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

from workbench.evaluate.control import NotNative
from workbench.evaluate.native import layout
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.layout import Layouts, Slot, rounded
from workbench.evaluate.native.maps import looked_up
from workbench.evaluate.native.masks import each_bit, has_bit, with_bit
from workbench.evaluate.native.packing import is_made_by
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.types import Constructor, MapType, SetType, TermType, Type, count
from workbench.language.values import Members

_MOST_TABULATED = 2**16  # values


class Enumeration:
    """The values of the types of one program. Subtypes inside other types are tabulated."""

    def __init__(self, layouts: Layouts, members: Members) -> None:
        self._layouts = layouts
        self._members = members
        self._tabulated: dict[Type, list[int]] = {}

    def end(self, type: Type, last: bool) -> int:
        """The code of the first or of the last value."""
        if self._layouts.is_dense(type):
            return count(type) - 1 if last else 0
        if type.conditions:
            codes = self._codes(type)
            return codes[-1] if last else codes[0]
        if isinstance(type, SetType):
            return self._possible_elements(type) if last else 0
        if isinstance(type, TermType):
            constructors = type.constructors()
            return self._term_end(constructors[-1] if last else constructors[0], type, last)
        return self._ends(self._layouts.slots(type), last)

    def _ends(self, slots: Sequence[Slot], last: bool) -> int:
        return sum(self.end(slot.type, last) << slot.offset for slot in slots)

    def _term_end(self, constructor: Constructor, type: TermType, last: bool) -> int:
        arguments = self._layouts.arguments(constructor, type.height)
        return layout.tag(constructor) + self._ends(arguments, last)

    def _codes(self, type: Type) -> list[int]:
        """The codes of all values, in the order of the values."""
        if count(type) > _MOST_TABULATED:
            raise NotNative("a subtype inside another type is too large to list")
        if type not in self._tabulated:
            try:
                values = list(self._members(type))
            except (EvaluationError, LimitExceeded):
                raise NotNative("a subtype's condition fails, which a run may not reach") from None
            self._tabulated[type] = [self._layouts.encode(value, type) for value in values]
        return self._tabulated[type]

    def _possible_elements(self, type: SetType) -> int:
        """The mask of the set that has every possible element."""
        if self._layouts.is_listed(type):
            raise NotNative("too many sets to go through")
        return sum(1 << code for code in self._codes(type.element))

    def successor(self, code: Code, word: Word, type: Type) -> Word:
        """The code after `word`, which is not that of the last value."""
        layouts = self._layouts
        if layouts.is_dense(type):
            return code.op("add", word, 1)
        if type.conditions:
            following = dict(pairwise(self._codes(type)))
            return code.resize(looked_up(code, word, type, following), word.bits)
        if isinstance(type, SetType):
            whole = constant(self._possible_elements(type), word.bits)
            return self.next_subset(code, word, whole, type.element)
        if isinstance(type, MapType) and layouts.is_dense(type.cell):
            return self._carried(code, word, type)
        return code.helper(
            ("next", type), [word], word.bits, lambda c, x: self._stepped(c, x, type)
        )

    def next_subset(self, code: Code, subset: Word, whole: Word, element: Type) -> Word:
        """The next subset: one more, as a number whose binary digits are the bits of `whole`."""
        if self._layouts.codes_ascend(element):
            return code.op("and", code.op("sub", subset, whole), whole)
        result = code.cell(subset.bits, subset)
        with self.in_order(code, whole, element) as (bit, done):
            digit = with_bit(code, constant(0, subset.bits), bit)
            code.store(result, code.op("xor", code.load(result), digit))
            code.jump_if(code.invert(has_bit(code, subset, bit)), done)
        return code.load(result)

    @contextmanager
    def in_order(self, code: Code, word: Word, element: Type) -> Iterator[tuple[Word, str]]:
        """Like `each_bit`, but by the order of the values, which for terms isn't that of codes."""
        if self._layouts.codes_ascend(element):
            with each_bit(code, word) as round_:
                yield round_
            return
        codes = self._codes(element)
        with code.counting(constant(len(codes), 32)) as (rank, done):
            bit = looked_up(code, rank, element, dict(enumerate(codes)))
            with code.when(has_bit(code, word, bit)):
                yield bit, done

    def _carried(self, code: Code, word: Word, type: MapType) -> Word:
        """With each cell filled up to a power of two, one addition carries as an odometer does."""
        cell_bits = self._layouts.bits(type.cell)
        gap = (1 << cell_bits) - count(type.cell)
        filling = constant(sum(gap << slot.offset for slot in self._layouts.slots(type)), word.bits)
        stepped = code.op("add", code.op("add", word, filling), 1)
        wrapped = code.op("mul", code.op("udiv", code.lowest_bit(stepped), cell_bits), cell_bits)
        kept = code.shift("shl", constant(-1, word.bits), wrapped)
        return code.op("sub", stepped, code.op("and", filling, kept))

    def _stepped(self, code: Code, word: Word, type: Type) -> Word:
        """The body of a function that gives the successor of a tuple, map or term."""
        if not isinstance(type, TermType):
            self._return_turned(code, word, self._layouts.slots(type))
            return word
        constructors = type.constructors()
        for constructor, following in zip(constructors, [*constructors[1:], None], strict=True):
            with code.when(is_made_by(code, word, constructor)):
                self._return_turned(code, word, self._layouts.arguments(constructor, type.height))
                if following:
                    code.leave(f"ret {constant(self._term_end(following, type, False), word.bits)}")
        return word

    def _return_turned(self, code: Code, word: Word, slots: Sequence[Slot]) -> None:
        """Step the last slot that isn't at its end, and reset those after it."""
        cleared = reset = 0
        for slot in reversed(slots):
            bits = self._layouts.bits(slot.type)
            if count(slot.type) == 1 and not bits:
                continue
            piece = code.low_bits(
                code.resize(code.op("lshr", word, slot.offset), rounded(bits)), bits
            )
            cleared |= ((1 << bits) - 1) << slot.offset
            with code.when(code.compare("ne", piece, self.end(slot.type, True))):
                stepped = code.resize(self.successor(code, piece, slot.type), word.bits)
                others = code.op("or", code.op("and", word, ~cleared), reset)
                code.leave(f"ret {code.op('or', others, code.op('shl', stepped, slot.offset))}")
            reset |= self.end(slot.type, False) << slot.offset
