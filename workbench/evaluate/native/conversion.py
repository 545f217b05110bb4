"""Code that moves a value from one type's layout to another's, and what rests on that."""

from collections.abc import Sequence

from workbench.evaluate.native import layout
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.layout import Slot, rounded
from workbench.evaluate.native.listed import listed_sets
from workbench.evaluate.native.masks import each_bit
from workbench.evaluate.native.packing import Held, code_of, is_made_by, of_code, unpack
from workbench.evaluate.native.sets import SetBuilder
from workbench.language.types import Constructor, IntType, SetType, TermType, Type, contains, join


def field_code(code: Code, value: Held, type: Type, bits: int) -> Word:
    """A value's code in `type`, cut to size if it may not fit, so that it spoils no other field."""
    word = code_of(code, convert(code, value, type), bits)
    spills = isinstance(type, IntType) and not contains(type, value.type)
    return code.low_bits(word, code.layouts.bits(type)) if spills else word


def pack(
    code: Code, values: Sequence[Held], slots: Sequence[Slot], type: Type, tag: int = 0
) -> Held:
    """The tuple, map or term that has these values in these slots."""
    word = constant(tag, code.layouts.register(type))
    for value, slot in zip(values, slots, strict=True):
        if code.layouts.bits(slot.type):
            field = field_code(code, value, slot.type, word.bits)
            word = code.op("or", word, code.op("shl", field, slot.offset))
    return Held(word, type)


def convert(code: Code, value: Held, type: Type) -> Held:
    """The same value in another type's layout.

    A value that doesn't fit becomes some code. An element that doesn't fit is dropped from a set,
    or keeps a code that no value of the new type has.
    """
    word, old, layouts = value.word, value.type, code.layouts
    if old is type:
        return value
    bits = layouts.register(type)
    if isinstance(type, IntType):
        return Held(code.resize(word, bits, signed=True), type)
    if layouts.same_codes(old, type):
        word = code.resize(word, bits)
        shrinks = layouts.bits(type) < layouts.bits(old)
        return Held(code.low_bits(word, layouts.bits(type)) if shrinks else word, type)
    if isinstance(old, SetType) and isinstance(type, SetType):
        return Held(_convert_set(code, word, old, type), type)
    if isinstance(old, TermType) and isinstance(type, TermType):
        converted = code.helper(
            (old, type), [word], bits, lambda c, x: _with_height(c, x, old, type)
        )
        return Held(converted, type)
    values = [unpack(code, word, slot) for slot in layouts.slots(old)]
    return pack(code, values, layouts.slots(type), type)


def _convert_set(code: Code, word: Word, old: SetType, new: SetType) -> Word:
    """A mask of integers is only shifted; any other set is collected anew."""
    bits, size = code.layouts.register(new), code.layouts.bits(new)
    first, second = old.element, new.element
    are_masks = not (code.layouts.is_listed(old) or code.layouts.is_listed(new))
    if not (are_masks and isinstance(first, IntType) and isinstance(second, IntType)):
        return code.helper((old, new), [word], bits, lambda c, x: _element_wise(c, x, old, new))
    distance = first.low - second.low
    if distance >= size or -distance >= code.layouts.bits(old):
        return constant(0, bits)
    word = code.resize(code.op("lshr", word, max(-distance, 0)), bits)
    return code.low_bits(code.op("shl", word, max(distance, 0)), size)


def _element_wise(code: Code, word: Word, old: SetType, new: SetType) -> Word:
    result, listed = SetBuilder(code, new), listed_sets(code, old)
    with listed.each(word) if listed else each_bit(code, word) as (item, _):
        fits, located = locate(code, of_code(code, item, old.element), new.element)
        with code.when(fits):
            result.add(located)
    return result.finish(in_order=bool(listed) or code.layouts.codes_ascend(old.element))


def _with_height(code: Code, word: Word, old: TermType, new: TermType) -> Word:
    """The body of a function that packs a term anew, for another greatest height."""
    kept = new.constructors()
    for constructor in old.constructors():
        if constructor.arguments and constructor in kept:
            with code.when(is_made_by(code, word, constructor)):
                slots = code.layouts.arguments(constructor, old.height)
                values = [unpack(code, word, slot) for slot in slots]
                code.leave(f"ret {construct(code, constructor, values, new).word}")
    tag = code.low_bits(word, layout.tag_bits(old.datatype))
    return code.resize(tag, code.layouts.register(new))


def construct(code: Code, constructor: Constructor, values: Sequence[Held], type: TermType) -> Held:
    slots = code.layouts.arguments(constructor, type.height)
    return pack(code, values, slots, type, layout.tag(constructor))


def related(code: Code, left: Held, predicate: str, right: Held) -> Word:
    """Whether two values of compatible types stand in one of LLVM's relations, such as `eq`."""
    common = join(left.type, right.type)
    return code.compare(predicate, *(convert(code, side, common).word for side in (left, right)))


def locate(code: Code, value: Held, element: Type) -> tuple[Word, Word]:
    """Whether the value has a code among those of `element`, and if so which."""
    converted, bits = convert(code, value, element), rounded(code.layouts.bits(element))
    if contains(element, value.type):
        return constant(1, 1), code_of(code, converted, bits)
    word = code_of(code, converted, max(converted.word.bits, 32))
    in_range = code.compare("ule", word, code.layouts.codes(element) - 1)
    is_unchanged = related(code, value, "eq", converted)
    return code.op("and", in_range, is_unchanged), code.resize(word, bits)
