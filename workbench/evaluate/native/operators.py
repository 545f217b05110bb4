"""Code for operators. Most of it works on vectors as it does on single values.

Both arms of a conditional are computed, and so are the idle lanes of a vector. So no operator may
trap, or touch memory that isn't there, whatever its operands hold. Those on listed sets would, and
so `expressions` keeps them from arms that are not taken.
"""

from collections.abc import Sequence
from typing import assert_never

from workbench.evaluate.control import NotNative
from workbench.evaluate.native import layout, maps, set_operators
from workbench.evaluate.native.conversion import pack, related
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant, scalar
from workbench.evaluate.native.packing import Held, is_made_by, literal, unpack
from workbench.language.tree import Op
from workbench.language.types import BOOL, IntType, TermType, Type


def operate(code: Code, op: Op, operands: Sequence[Held], type: Type) -> Held:
    """The result, which may still have to be converted to `type`."""
    if op is Op.TUPLE:
        return pack(code, operands, code.layouts.slots(type), type)
    first, last = operands[0], operands[-1]
    match op:
        case Op.RETYPE:
            return first
        case Op.NOT:
            return Held(code.invert(first.word), BOOL)
        case Op.EQ | Op.IFF:
            return Held(related(code, first, "eq", last), BOOL)
        case Op.NE:
            return Held(related(code, first, "ne", last), BOOL)
        case Op.LT:
            return Held(related(code, first, "slt", last), BOOL)
        case Op.LE:
            return Held(related(code, first, "sle", last), BOOL)
        case Op.GT:
            return Held(related(code, first, "sgt", last), BOOL)
        case Op.GE:
            return Held(related(code, first, "sge", last), BOOL)
        case Op.ADD:
            return _arithmetic(code, "add", first, last, type)
        case Op.SUB:
            return _arithmetic(code, "sub", first, last, type)
        case Op.MUL:
            return _arithmetic(code, "mul", first, last, type)
        case Op.NEG:
            return _arithmetic(code, "sub", literal(code, 0, IntType(0, 0)), first, type)
        case Op.INDEX:
            return maps.cell(code, first, last)
        case Op.STORE:
            return maps.stored(code, first, operands[1], last, type)
        case Op.FILL:
            return maps.filled(code, first, type)
        case Op.DIV:
            return _division(code, "div", first, last, type)
        case Op.MOD:
            return _division(code, "rem", first, last, type)
        case Op.MEMBER:
            return Held(set_operators.is_member(code, first, last), BOOL)
        case Op.SUBSET:
            return Held(set_operators.is_subset(code, first, last), BOOL)
        case Op.SIZE:
            size = set_operators.size(code, first)
            return Held(code.resize(size, code.layouts.register(type)), type)
        case Op.SET:
            return Held(set_operators.of_elements(code, operands, type), type)
        case Op.INTERVAL:
            return Held(set_operators.interval(code, first, last, type), type)
        case Op.UNION | Op.INTERSECTION | Op.DIFFERENCE:
            return Held(set_operators.merged(code, op, first, last, type), type)
        case Op.FITS_HEIGHT:
            assert isinstance(first.type, TermType) and last.word.known is not None
            return Held(_fits_height(code, first.word, first.type, last.word.known), BOOL)
        case Op.POW if first.word.known == 2:
            one = constant(1, code.layouts.register(type))
            return Held(code.shift("shl", one, last.word), type)
        case (
            Op.POW | Op.FACTORIAL | Op.RANGE_SUM | Op.RANGE_PRODUCT | Op.CARTESIAN | Op.SUBSETS
            | Op.BIG_UNION | Op.BIG_INTERSECTION
        ):  # fmt: skip
            # Lowering expands these to loops, except in the body of a vector loop.
            raise NotNative(f"no vector instruction does `{op.value}`")
    assert_never(op)


def _widened(code: Code, left: Held, right: Held, type: Type) -> tuple[Word, Word]:
    """Two integers in a width that holds both and the result."""
    bits = max(code.layouts.register(type), left.word.bits, right.word.bits)
    return code.resize(left.word, bits, signed=True), code.resize(right.word, bits, signed=True)


def _arithmetic(code: Code, instruction: str, left: Held, right: Held, type: Type) -> Held:
    result = code.op(instruction, *_widened(code, left, right, type))
    return Held(code.resize(result, code.layouts.register(type)), type)


def _division(code: Code, instruction: str, left: Held, right: Held, type: Type) -> Held:
    """Division traps on a zero, and on the least integer of its width divided by -1. No register
    holds that integer rightly, but an arm that is not taken may leave anything there."""
    dividend, divisor = _widened(code, left, right, type)
    bits = dividend.bits
    if bits > 64:
        raise NotNative("no instruction divides such long numbers")
    signed = any(isinstance(side.type, IntType) and side.type.low < 0 for side in (left, right))
    if signed and divisor.known in (None, constant(-1, bits).known):
        is_least = code.compare("eq", dividend, -(2 ** (bits - 1)))
        dividend = code.select(is_least, constant(0, bits), dividend)
    if not divisor.known:
        is_zero = code.compare("eq", scalar(divisor), 0)
        dividend, divisor = scalar(dividend), code.select(is_zero, constant(1, bits), divisor)
    result = code.op(f"s{instruction}" if signed else f"u{instruction}", dividend, divisor)
    return Held(code.resize(result, code.layouts.register(type)), type)


def _fits_height(code: Code, term: Word, type: TermType, height: int) -> Word:
    """Whether a term is no higher than `height`."""
    layouts, datatype = code.layouts, type.datatype
    if type.height <= height:
        return constant(1, 1)
    if height == 0 or layout.is_linear(datatype):
        offset = layouts.stride(datatype) * height
        rest = code.op("lshr", term, offset) if offset < term.bits else constant(0, term.bits)
        return code.compare("ult", rest, layout.constant_tags(datatype))

    def body(inner: Code, word: Word) -> Word:
        fits = constant(1, 1)
        for constructor in type.constructors():
            slots = layouts.arguments(constructor, type.height)
            for slot, argument in zip(slots, constructor.arguments, strict=True):
                if not isinstance(argument, Type) and isinstance(slot.type, TermType):
                    low = _fits_height(inner, unpack(inner, word, slot).word, slot.type, height - 1)
                    applies = is_made_by(inner, word, constructor)
                    fits = inner.select(applies, inner.op("and", fits, low), fits)
        return fits

    return code.helper((type, height), [term], 1, body)
