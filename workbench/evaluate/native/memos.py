"""Code that remembers a function's results, in a table where a new entry replaces an old one.

An entry holds the codes of all arguments, so a hit is never another call's. Calls that fail are not
remembered. Codes of listed sets mean nothing once the arena is emptied, so the tables are too.

Touching a page for the first time costs as much as many calls. So a run uses only the start of each
table until it has gone on for a while. What it has left there is then wasted, but not wrong.
"""

from workbench.evaluate.kernel import Function
from workbench.evaluate.native.conversion import pack
from workbench.evaluate.native.frame import FunctionFrame, call_function, register_bits
from workbench.evaluate.native.ir import constant
from workbench.evaluate.native.layout import Layouts, rounded
from workbench.evaluate.native.runtime import UNWIND
from workbench.language.types import TupleType

_WIDEST_KEY = 256
_HASHED_INDEX = 18  # bits; hashing touches pages all over a table, which costs more than it saves
_FIRST_INDEX = 13


def fits_memo(function: Function, layouts: Layouts) -> bool:
    return sum(layouts.bits(parameter.type) for parameter in function.parameters) < _WIDEST_KEY


def define_memo(frame: FunctionFrame, name: str, plain: str, room: int) -> None:
    """Define `name`, which calls the function `plain` unless a table of `room` bytes knows better.

    Of a list bag, only a single value is remembered; most choices in models have just one.
    """
    code, function, layouts = frame.code, frame.function, frame.code.layouts
    key_type = TupleType(tuple(parameter.type for parameter in function.parameters))
    key_bits = layouts.bits(key_type)
    packed = pack(code, frame.arguments, layouts.slots(key_type), key_type).word
    # One more bit is set in each key, which tells it from an entry that was never used.
    key = code.op("or", code.resize(packed, rounded(key_bits + 1)), 1 << key_bits)
    out = frame.list_bag(function.result)
    result_bits = out.bits if out else register_bits(function.result, layouts)
    entry_bytes = (key.bits + rounded(result_bits)) // 8
    index_bits, index = key_bits, code.resize(packed, 64)
    if entry_bytes << key_bits > room:
        index_bits = min(_HASHED_INDEX, (room // entry_bytes).bit_length() - 1)
        index = code.op("lshr", code.hashed(key), 64 - index_bits)
    if index_bits > _FIRST_INDEX:
        is_large = code.compare("ne", code.load(frame.shared.runtime.has_large_memos), 0)
        index = code.select(is_large, index, code.op("lshr", code.hashed(key), 64 - _FIRST_INDEX))
    table = code.module.memory(entry_bytes << index_bits)
    frame.shared.runtime.memos.append(table)
    known = code.at(table.pointer, code.low_bits(index, index_bits), key.bits, scale=entry_bytes)
    remembered = code.at(known.pointer, key.bits // 8, result_bits)
    with code.when(code.compare("eq", code.load(known), key)):
        if out:
            out.clear()
            out.add(code.load(remembered))
        frame.give(constant(0, 1) if out else code.load(remembered))
    words = [argument.word for argument in frame.arguments]
    result, failed = call_function(code, plain, function, words, out)
    code.jump_if(failed, UNWIND)
    with code.when(code.compare("eq", out.length(), 1) if out else constant(1, 1)):
        code.store(known, key)
        code.store(remembered, out.item(constant(0, 64)) if out else result)
    frame.give(result)
    code.place(UNWIND)
    frame.give_failure()
    frame.define(name, "alwaysinline")
