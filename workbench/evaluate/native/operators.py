"""Code for operators. Most of it works on vectors as it does on single values."""

import struct
from collections.abc import Sequence
from functools import reduce

from workbench.evaluate.control import NotNative
from workbench.evaluate.native import layout
from workbench.evaluate.native.ir import Word, constant, scalar
from workbench.evaluate.native.layout import Slot
from workbench.evaluate.native.listed import Listed
from workbench.evaluate.native.packing import Held, Packing, SetBuilder
from workbench.language.tree import Op
from workbench.language.types import (
    BOOL,
    IntType,
    MapType,
    SetType,
    TermType,
    Type,
    count,
    join,
    parts,
)

_ORDERINGS = {Op.LT: "slt", Op.LE: "sle", Op.GT: "sgt", Op.GE: "sge"}
_ARITHMETIC = {Op.ADD: "add", Op.SUB: "sub", Op.MUL: "mul"}
_WIDEST_KEY = 16
_LONGEST_INTERVAL = 2**20


def operate(code: Packing, op: Op, operands: Sequence[Held], type: Type) -> Held:
    if op is Op.TUPLE:
        return code.pack(operands, code.layouts.slots(type), type)
    first, last = operands[0], operands[-1]
    match op:
        case Op.RETYPE:
            return first
        case Op.NOT:
            return Held(code.invert(first.word), BOOL)
        case Op.EQ | Op.IFF | Op.NE:
            return Held(code.equal(first, last, "ne" if op is Op.NE else "eq"), BOOL)
        case Op.LT | Op.LE | Op.GT | Op.GE:
            return Held(code.equal(first, last, _ORDERINGS[op]), BOOL)
        case Op.FILL | Op.INDEX | Op.STORE:
            return _on_map(code, op, operands, type)
        case Op.FITS_HEIGHT:
            assert isinstance(first.type, TermType) and last.word.known is not None
            return Held(_fits_height(code, first.word, first.type, last.word.known), BOOL)
        case Op.SIZE:
            listed = code.listed(first.type)
            size = listed.size(first.word) if listed else code.intrinsic("ctpop", first.word)
            return Held(code.resize(size, code.layouts.register(type)), type)
    if isinstance(type, IntType):
        return Held(_arithmetic(code, op, operands, type), type)
    deciding = {Op.MEMBER: last.type, Op.SUBSET: first.type}.get(op, type)
    if listed := code.listed(deciding):
        return Held(_on_listed_sets(code, listed, op, operands, deciding), type)
    return Held(_on_sets(code, op, operands, type), type)


def _arithmetic(code: Packing, op: Op, operands: Sequence[Held], type: IntType) -> Word:
    result_bits = code.layouts.register(type)
    bits = max(result_bits, *(operand.word.bits for operand in operands))
    words = [code.resize(operand.word, bits, signed=True) for operand in operands]
    left, right = words[0], words[-1]
    if op in _ARITHMETIC:
        result = code.op(_ARITHMETIC[op], left, right)
    elif op is Op.NEG:
        result = code.op("sub", constant(0, bits), left)
    elif op is Op.POW and left.known == 2:
        result = code.shift("shl", constant(1, bits), right)
    elif op in (Op.DIV, Op.MOD) and bits <= 64:
        signed = any(isinstance(o.type, IntType) and o.type.low < 0 for o in operands)
        if not right.known:
            # Both arms of a conditional are computed, and the one not taken must not trap.
            scalar(left), scalar(right)
            right = code.select(code.compare("eq", right, 0), constant(1, bits), right)
        result = code.op("us"[signed] + ("div" if op is Op.DIV else "rem"), left, right)
    else:
        raise NotNative(f"no machine code for `{op.value}` on these numbers")
    return code.resize(result, result_bits)


def _on_sets(code: Packing, op: Op, operands: Sequence[Held], type: Type) -> Word:
    first, last = operands[0], operands[-1]
    if op is Op.MEMBER:
        assert isinstance(last.type, SetType)
        fits, number = code.locate(first, last.type.element)
        return code.op("and", fits, code.has_bit(last.word, number))
    if op is Op.SUBSET:
        outside = code.invert(code.convert(last, first.type).word)
        return code.compare("eq", code.op("and", first.word, outside), 0)
    assert isinstance(type, SetType)
    if op is Op.SET:
        numbers = [code.field_code(operand, type.element, 32) for operand in operands]
        return reduce(code.with_bit, numbers, constant(0, code.layouts.register(type)))
    if op is Op.INTERVAL:
        return _interval(code, first, last, type)
    if op not in (Op.UNION, Op.INTERSECTION, Op.DIFFERENCE):
        raise NotNative(f"no machine code for `{op.value}`")
    left, right = code.convert(first, type).word, code.convert(last, type).word
    right = code.invert(right) if op is Op.DIFFERENCE else right
    return code.op("or" if op is Op.UNION else "and", left, right)


def _on_listed_sets(
    code: Packing, sets: Listed, op: Op, operands: Sequence[Held], type: Type
) -> Word:
    assert isinstance(type, SetType)
    first, last = operands[0], operands[-1]
    for operand in operands:
        scalar(operand.word)
    if op is Op.MEMBER:
        fits, item = code.locate(first, type.element)
        return sets.has(code.select(fits, last.word, constant(0, 32)), item)
    if op in (Op.UNION, Op.INTERSECTION, Op.DIFFERENCE, Op.SUBSET):
        common = join(type, last.type)  # only values of their own type are sure to stay in order
        left, right = code.convert(first, common).word, code.convert(last, common).word
        merging = Op.DIFFERENCE if op is Op.SUBSET else op
        merged = Listed(code, parts(common)[0]).merged(merging, left, right)
        if op is Op.SUBSET:
            return code.compare("eq", merged, 0)
        return code.convert(Held(merged, common), type).word
    result = SetBuilder(code, type)
    if op is Op.SET:
        for operand in operands:
            result.add_value(operand)
        return result.finish(in_order=len(operands) == 1)
    if op is not Op.INTERVAL or count(type.element) > _LONGEST_INTERVAL:
        raise NotNative(f"no machine code for `{op.value}` on so many elements")
    with code.when(code.equal(first, last, "sle")):
        start, end = (code.code_of(code.convert(end, type.element), 64) for end in operands)
        with code.counting(code.op("add", end, 1), start) as (item, _):
            result.add(item)
    return result.finish(in_order=True)


def _interval(code: Packing, low: Held, high: Held, type: SetType) -> Word:
    bits = code.layouts.register(type)
    first, last = (code.code_of(code.convert(end, type.element), 32) for end in (low, high))
    from_first = code.shift("shl", constant(-1, bits), first)
    past_last = code.shift("shl", constant(-2, bits), last)
    between = code.op("and", from_first, code.invert(past_last))
    return code.select(code.equal(low, high, "sle"), between, constant(0, bits))


def _on_map(code: Packing, op: Op, operands: Sequence[Held], type: Type) -> Held:
    layouts = code.layouts
    shape = operands[0].type if op is Op.INDEX else type
    assert isinstance(shape, MapType)
    bits, cell_bits = layouts.register(shape), layouts.bits(shape.cell)
    if not layouts.bits(shape):
        return code.of_code(constant(0, 32), type)
    if op is Op.FILL:
        in_each_cell = sum(1 << slot.offset for slot in layouts.slots(shape))
        return Held(
            code.op("mul", code.field_code(operands[0], shape.cell, bits), in_each_cell), type
        )
    cells = code.convert(operands[0], shape).word
    from_end = code.op("sub", constant(len(shape.keys) - 1, 32), _index(code, operands[1], shape))
    offset = code.op("mul", from_end, cell_bits)
    if op is Op.INDEX:
        return code.unpack(code.shift("lshr", cells, offset), Slot(shape.cell, 0))
    cleared = code.op(
        "and", cells, code.invert(code.shift("shl", constant((1 << cell_bits) - 1, bits), offset))
    )
    new = code.shift("shl", code.field_code(operands[2], shape.cell, bits), offset)
    return Held(code.op("or", cleared, new), type)


def _index(code: Packing, key: Held, shape: MapType) -> Word:
    layouts = code.layouts
    if layouts.is_dense(shape.key):
        return code.code_of(code.convert(key, shape.key), 32)
    ranks = {layouts.encode(value, shape.key): rank for rank, value in enumerate(shape.keys)}
    return looked_up(code, code.field_code(key, shape.key, 32), shape.key, ranks)


def looked_up(code: Packing, number: Word, type: Type, table: dict[int, int]) -> Word:
    """The table's entry for a code of `type`."""
    bits = code.layouts.bits(type)
    if bits > _WIDEST_KEY:
        raise NotNative("a table would be too large")
    memory = code.module.memory(4 << bits)
    for key, value in table.items():
        struct.pack_into("=I", memory.data, 4 * key, value)
    return code.load(code.at(memory.pointer, code.low_bits(number, bits), 32, scale=4))


def _fits_height(code: Packing, term: Word, type: TermType, height: int) -> Word:
    layouts, datatype = code.layouts, type.datatype
    if type.height <= height:
        return constant(1, 1)
    if height == 0 or layout.is_linear(datatype):
        offset = layouts.stride(datatype) * height
        rest = code.op("lshr", term, offset) if offset < term.bits else constant(0, term.bits)
        return code.compare("ult", rest, layout.constant_tags(datatype))

    def body(inner: Packing, word: Word) -> Word:
        fits = constant(1, 1)
        for constructor in type.constructors():
            slots = layouts.arguments(constructor, type.height)
            for slot, argument in zip(slots, constructor.arguments, strict=True):
                if not isinstance(argument, Type) and isinstance(slot.type, TermType):
                    low = _fits_height(inner, inner.unpack(word, slot).word, slot.type, height - 1)
                    applies = inner.is_made_by(word, constructor)
                    fits = inner.select(applies, inner.op("and", fits, low), fits)
        return fits

    return code.helper((type, height), [term], 1, body)
