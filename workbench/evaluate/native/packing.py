"""Code that goes between a value in a register and its code, and reads the fields of a code."""

from typing import NamedTuple

from workbench.evaluate.native import layout
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.layout import Slot, rounded
from workbench.language.types import Constructor, IntType, Type, Value
from workbench.language.values import as_int


class Held(NamedTuple):
    """A value in its type's register: an integer as itself, and any other value as its code."""

    word: Word
    type: Type


def literal(code: Code, value: Value, type: Type) -> Held:
    number = as_int(value) if isinstance(type, IntType) else code.layouts.encode(value, type)
    return Held(constant(number, code.layouts.register(type)), type)


def code_of(code: Code, value: Held, bits: int) -> Word:
    """A value's code, in a word of the given width."""
    word = value.word
    if isinstance(value.type, IntType):
        word = code.op("sub", word, value.type.low)
    return code.resize(word, bits)


def of_code(code: Code, word: Word, type: Type) -> Held:
    """The value whose code a word holds."""
    word = code.resize(word, code.layouts.register(type))
    return Held(code.op("add", word, type.low) if isinstance(type, IntType) else word, type)


def zero_code(code: Code, type: Type) -> Held:
    """What the code 0 stands for. If a type's codes have no bits, that is its only value."""
    return of_code(code, constant(0, 32), type)


def unpack(code: Code, word: Word, slot: Slot) -> Held:
    """The value in one slot of a tuple, map or term."""
    bits = code.layouts.bits(slot.type)
    if bits == 0:
        return zero_code(code, slot.type)
    piece = code.resize(code.op("lshr", word, slot.offset), rounded(bits))
    return of_code(code, code.low_bits(piece, bits), slot.type)


def is_made_by(code: Code, term: Word, constructor: Constructor) -> Word:
    tag = code.low_bits(term, layout.tag_bits(constructor.owner))
    return code.compare("eq", tag, layout.tag(constructor))
