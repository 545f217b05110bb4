"""Code that packs, unpacks and converts values."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from workbench.evaluate.native import layout, ordering
from workbench.evaluate.native.ir import Code, Module, Word, constant, ones
from workbench.evaluate.native.layout import Layouts, Slot, rounded
from workbench.evaluate.native.listed import Listed
from workbench.language.types import (
    Constructor,
    IntType,
    SetType,
    TermType,
    Type,
    Value,
    contains,
    join,
    parts,
)


class Held(NamedTuple):
    """A value in its type's register."""

    word: Word
    type: Type


class Packing(Code):
    def __init__(self, module: Module, layouts: Layouts) -> None:
        super().__init__(module)
        self.layouts = layouts

    def helper(
        self, key: Hashable, arguments: Sequence[Word], bits: int, body: Callable[..., Word]
    ) -> Word:
        """Call a function, which `body` writes from its code and parameters when first needed."""

        def make(name: str) -> None:
            code = Packing(self.module, self.layouts)
            parameters = [Word(f"%x{index}", word.bits) for index, word in enumerate(arguments)]
            code.leave(f"ret {body(code, *parameters)}")
            code.define(f"internal i{bits} {name}({', '.join(map(str, parameters))}) nounwind")

        return self.call(self.module.once(key, make), bits, arguments)

    def precedes(self, left: Word, right: Word, type: Type) -> Word:
        return ordering.precedes(self, left, right, type)

    def listed(self, type: Type) -> Listed | None:
        is_listed = isinstance(type, SetType) and self.layouts.is_listed(type)
        return Listed(self, parts(type)[0]) if is_listed else None

    def literal(self, value: Value, type: Type) -> Held:
        number = value if isinstance(type, IntType) else self.layouts.encode(value, type)
        return Held(constant(number, self.layouts.register(type)), type)

    def code_of(self, value: Held, bits: int) -> Word:
        word = value.word
        if isinstance(value.type, IntType):
            word = self.op("sub", word, value.type.low)
        return self.resize(word, bits)

    def of_code(self, code: Word, type: Type) -> Held:
        word = self.resize(code, self.layouts.register(type))
        return Held(self.op("add", word, type.low) if isinstance(type, IntType) else word, type)

    def low_bits(self, word: Word, how_many: int) -> Word:
        return self.op("and", word, ones(how_many, word.bits)) if how_many < word.bits else word

    def unpack(self, word: Word, slot: Slot) -> Held:
        bits = self.layouts.bits(slot.type)
        if bits == 0:
            return self.of_code(constant(0, 32), slot.type)
        piece = self.resize(self.op("lshr", word, slot.offset), rounded(bits))
        return self.of_code(self.low_bits(piece, bits), slot.type)

    def field_code(self, value: Held, type: Type, bits: int) -> Word:
        """Its code in `type`, cut to size if it is not known to fit."""
        code = self.code_of(self.convert(value, type), bits)
        spills = isinstance(type, IntType) and not contains(type, value.type)
        return self.low_bits(code, self.layouts.bits(type)) if spills else code

    def pack(self, values: Sequence[Held], slots: Sequence[Slot], type: Type, tag: int = 0) -> Held:
        word = constant(tag, self.layouts.register(type))
        for value, slot in zip(values, slots, strict=True):
            if self.layouts.bits(slot.type):
                code = self.field_code(value, slot.type, word.bits)
                word = self.op("or", word, self.op("shl", code, slot.offset))
        return Held(word, type)

    def convert(self, value: Held, type: Type) -> Held:
        """The same value in another type's layout. A set loses the elements that don't fit; any
        other value that doesn't fit becomes some code."""
        word, old, layouts = value.word, value.type, self.layouts
        if old is type:
            return value
        bits = layouts.register(type)
        if isinstance(type, IntType):
            return Held(self.resize(word, bits, signed=True), type)
        if layouts.same_codes(old, type):
            word = self.resize(word, bits)
            shrinks = layouts.bits(type) < layouts.bits(old)
            return Held(self.low_bits(word, layouts.bits(type)) if shrinks else word, type)
        if isinstance(old, SetType) and isinstance(type, SetType):
            return Held(self._convert_set(word, old, type), type)
        if isinstance(old, TermType) and isinstance(type, TermType):
            converted = self.helper(
                (old, type), [word], bits, lambda c, x: c._reheight(x, old, type)
            )
            return Held(converted, type)
        values = [self.unpack(word, slot) for slot in layouts.slots(old)]
        return self.pack(values, layouts.slots(type), type)

    def _convert_set(self, word: Word, old: SetType, new: SetType) -> Word:
        bits, size = self.layouts.register(new), self.layouts.bits(new)
        first, second = old.element, new.element
        are_masks = not (self.layouts.is_listed(old) or self.layouts.is_listed(new))
        if not (are_masks and isinstance(first, IntType) and isinstance(second, IntType)):
            return self.helper((old, new), [word], bits, lambda c, x: c._element_wise(x, old, new))
        distance = first.low - second.low
        if distance >= size or -distance >= self.layouts.bits(old):
            return constant(0, bits)
        word = self.resize(self.op("lshr", word, max(-distance, 0)), bits)
        return self.low_bits(self.op("shl", word, max(distance, 0)), size)

    def _element_wise(self, word: Word, old: SetType, new: SetType) -> Word:
        result, listed = SetBuilder(self, new), self.listed(old)
        with listed.each(word) if listed else self.each_bit(word) as (item, _):
            fits, code = self.locate(self.of_code(item, old.element), new.element)
            with self.when(fits):
                result.add(code)
        return result.finish(in_order=bool(listed) or self.layouts.codes_ascend(old.element))

    def _reheight(self, word: Word, old: TermType, new: TermType) -> Word:
        for constructor in set(old.constructors()) & set(new.constructors()):
            if constructor.arguments:
                with self.when(self.is_made_by(word, constructor)):
                    slots = self.layouts.arguments(constructor, old.height)
                    values = [self.unpack(word, slot) for slot in slots]
                    self.leave(f"ret {self.construct(constructor, values, new).word}")
        tag = self.low_bits(word, layout.tag_bits(old.datatype))
        return self.resize(tag, self.layouts.register(new))

    def construct(self, constructor: Constructor, values: Sequence[Held], type: TermType) -> Held:
        slots = self.layouts.arguments(constructor, type.height)
        return self.pack(values, slots, type, layout.tag(constructor))

    def is_made_by(self, word: Word, constructor: Constructor) -> Word:
        tag = self.low_bits(word, layout.tag_bits(constructor.owner))
        return self.compare("eq", tag, layout.tag(constructor))

    def equal(self, left: Held, right: Held, predicate: str = "eq") -> Word:
        common = join(left.type, right.type)
        return self.compare(predicate, *(self.convert(side, common).word for side in (left, right)))

    def locate(self, value: Held, element: Type) -> tuple[Word, Word]:
        """Whether the value has a code among those of `element`, and if so which."""
        converted, bits = self.convert(value, element), rounded(self.layouts.bits(element))
        if contains(element, value.type):
            return constant(1, 1), self.code_of(converted, bits)
        code = self.code_of(converted, max(converted.word.bits, 32))
        in_range = self.compare("ule", code, self.layouts.codes(element) - 1)
        return self.op("and", in_range, self.equal(value, converted)), self.resize(code, bits)

    def has_bit(self, word: Word, number: Word) -> Word:
        if word.bits > 128 and number.lanes == 1:
            word = Word(
                self.named(f"extractelement {self._words(word)}, {self._word_index(word, number)}"),
                64,
            )
            number = self.op("and", number, 63)
        return self.resize(self.shift("lshr", word, number), 1)

    def with_bit(self, word: Word, number: Word) -> Word:
        return self.op("or", word, self.shift("shl", constant(1, word.bits), number))

    def _words(self, word: Word) -> Word:
        """Picking one word of many is much quicker than shifting them all."""
        words = Word("", 64, word.bits // 64)
        return words._replace(text=self.named(f"bitcast {word} to {words.type}"))

    def _word_index(self, word: Word, number: Word) -> Word:
        index, last = self.op("lshr", number, 6), constant(word.bits // 64 - 1, number.bits)
        return self.select(self.compare("ult", index, last), index, last)

    @contextmanager
    def each_bit(self, word: Word) -> Iterator[tuple[Word, str]]:
        """Gives each set bit's number, ascending, and the label that ends the loop."""
        left = self.cell(word.bits, word)
        with self.loop() as done:
            bits = self.load(left)
            self.jump_if(self.compare("eq", bits, 0), done)
            self.store(left, self.op("and", bits, self.op("sub", bits, 1)))
            yield self.lowest_bit(bits), done


class SetBuilder:
    """Collects a set of either form. Those that are under way at once must end in reverse order."""

    def __init__(self, code: Packing, type: SetType) -> None:
        self._code = code
        self._element = type.element
        self._listed = code.listed(type)
        if self._listed:
            self._collecting = self._listed.open()
        else:
            bits = code.layouts.register(type)
            self._mask = code.cell(bits, constant(0, bits))

    def add(self, item: Word) -> None:
        if self._listed:
            self._listed.add(self._collecting, item)
        else:
            self._code.store(self._mask, self._code.with_bit(self._code.load(self._mask), item))

    def add_value(self, value: Held) -> None:
        bits = rounded(self._code.layouts.bits(self._element))
        self.add(self._code.field_code(value, self._element, bits))

    def finish(self, in_order: bool = False) -> Word:
        if self._listed:
            return self._listed.close(self._collecting, in_order)
        return self._code.load(self._mask)
