"""Code for bit masks, which have a bit for each code of their elements."""

from collections.abc import Iterator
from contextlib import contextmanager

from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import MemoryCell, Word, constant

_WIDEST_SHIFTED = 128  # in a wider mask, picking one word is much quicker than shifting them all


def has_bit(code: Code, mask: Word, number: Word) -> Word:
    """Whether a bit is set. For a number past the mask's width it is either truth value."""
    if mask.bits > _WIDEST_SHIFTED and number.lanes == 1:
        mask, number = _word_with(code, mask, number), code.op("and", number, 63)
    return code.resize(code.shift("lshr", mask, number), 1)


def _word_with(code: Code, mask: Word, number: Word) -> Word:
    """The 64 bits of a wide mask among which a bit lies, or else its last 64."""
    words = Word("", 64, mask.bits // 64)
    words = words._replace(text=code.named(f"bitcast {mask} to {words.type}"))
    return Word(code.named(f"extractelement {words}, {_word_index(code, mask.bits, number)}"), 64)


def _word_index(code: Code, bits: int, number: Word) -> Word:
    index, last = code.op("lshr", number, 6), constant(bits // 64 - 1, number.bits)
    return code.select(code.compare("ult", index, last), index, last)


def empty_mask(code: Code, bits: int) -> MemoryCell:
    """A place for a mask that `set_bit` fills."""
    nothing = constant(0, bits)
    return code.buffer(nothing) if bits > _WIDEST_SHIFTED else code.cell(bits, nothing)


def set_bit(code: Code, mask: MemoryCell, number: Word) -> None:
    """A number past the mask's width sets some bits of it, or none."""
    if mask.bits > _WIDEST_SHIFTED:
        mask = code.at(mask.pointer, _word_index(code, mask.bits, number), 64, scale=8)
        number = code.op("and", number, 63)
    code.store(mask, with_bit(code, code.load(mask), number))


def with_bit(code: Code, mask: Word, number: Word) -> Word:
    return code.op("or", mask, code.shift("shl", constant(1, mask.bits), number))


@contextmanager
def each_bit(code: Code, mask: Word) -> Iterator[tuple[Word, str]]:
    """Gives each set bit's number, ascending, and the label that ends the loop."""
    if mask.bits > _WIDEST_SHIFTED:
        words = code.buffer(mask).pointer
        with (
            code.counting(constant(mask.bits // 64, 32)) as (index, done),
            each_bit(code, code.load(code.at(words, index, 64, scale=8))) as (number, _),
        ):
            yield code.op("or", code.op("shl", index, 6), number), done
        return
    left = code.cell(mask.bits, mask)
    with code.loop() as done:
        bits = code.load(left)
        code.jump_if(code.compare("eq", bits, 0), done)
        code.store(left, code.op("and", bits, code.op("sub", bits, 1)))
        yield code.lowest_bit(bits), done
