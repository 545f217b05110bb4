"""Code for maps and arrays, whose cells are fields of equal width, the first one highest."""

import struct

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.conversion import convert, field_code
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant, ones
from workbench.evaluate.native.layout import Slot
from workbench.evaluate.native.packing import Held, code_of, unpack, zero_code
from workbench.language.types import MapType, Type

_WIDEST_KEY = 16  # bits, of a code that is looked up in a table


def filled(code: Code, value: Held, type: Type) -> Held:
    """The map that has one value in every cell."""
    assert isinstance(type, MapType)
    if not code.layouts.bits(type):
        return zero_code(code, type)
    one_in_each_cell = sum(1 << slot.offset for slot in code.layouts.slots(type))
    field = field_code(code, value, type.cell, code.layouts.register(type))
    return Held(code.op("mul", field, one_in_each_cell), type)


def cell(code: Code, map_: Held, key: Held) -> Held:
    cells, type = map_
    assert isinstance(type, MapType)
    if not code.layouts.bits(type):
        return zero_code(code, type.cell)
    return unpack(code, code.shift("lshr", cells, _offset(code, key, type)), Slot(type.cell, 0))


def stored(code: Code, map_: Held, key: Held, value: Held, type: Type) -> Held:
    """The map with a new value in one cell."""
    assert isinstance(type, MapType)
    if not code.layouts.bits(type):
        return zero_code(code, type)
    cells, offset = convert(code, map_, type).word, _offset(code, key, type)
    place = code.shift("shl", ones(code.layouts.bits(type.cell), cells.bits), offset)
    others = code.op("and", cells, code.invert(place))
    new = code.shift("shl", field_code(code, value, type.cell, cells.bits), offset)
    return Held(code.op("or", others, new), type)


def _offset(code: Code, key: Held, type: MapType) -> Word:
    """The number of the lowest bit of a key's cell."""
    layouts = code.layouts
    if layouts.is_dense(type.key):
        index = code_of(code, convert(code, key, type.key), 32)
    else:
        ranks = {layouts.encode(value, type.key): rank for rank, value in enumerate(type.keys)}
        index = looked_up(code, field_code(code, key, type.key, 32), type.key, ranks)
    from_end = code.op("sub", constant(len(type.keys) - 1, 32), index)
    return code.op("mul", from_end, layouts.bits(type.cell))


def looked_up(code: Code, number: Word, type: Type, table: dict[int, int]) -> Word:
    """The table's entry for a code of `type`."""
    bits = code.layouts.bits(type)
    if bits > _WIDEST_KEY:
        raise NotNative("a table would be too large")
    memory = code.module.memory(4 << bits)
    for key, value in table.items():
        struct.pack_into("=I", memory.data, 4 * key, value)
    return code.load(code.at(memory.pointer, code.low_bits(number, bits), 32, scale=4))
