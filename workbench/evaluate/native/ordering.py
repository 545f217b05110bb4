"""Code that compares two codes by the order of their values."""

from collections.abc import Sequence
from functools import partial

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.layout import Slot, rounded
from workbench.evaluate.native.listed import Listed
from workbench.evaluate.native.packing import code_of, is_made_by, unpack
from workbench.language.types import SetType, TermType, Type


def precedes(code: Code, left: Word, right: Word, type: Type) -> Word:
    """Whether the value with the left code comes before the one with the right code."""
    if code.layouts.codes_ascend(type):
        return code.compare("ult", left, right)
    return code.helper(("less", type, left.bits), [left, right], 1, partial(_compare, type))


def _compare(type: Type, code: Code, left: Word, right: Word) -> Word:
    if isinstance(type, SetType):
        return _compare_sets(code, code.resize(left, 32), code.resize(right, 32), type)
    if not isinstance(type, TermType):
        _return_at_difference(code, left, right, code.layouts.slots(type))
        return constant(0, 1)
    for constructor in type.constructors():
        makes_left, makes_right = (is_made_by(code, side, constructor) for side in (left, right))
        with code.when(code.op("xor", makes_left, makes_right)):
            code.leave(f"ret {makes_left}")
        with code.when(makes_left):
            _return_at_difference(
                code, left, right, code.layouts.arguments(constructor, type.height)
            )
    return constant(0, 1)


def _return_at_difference(code: Code, left: Word, right: Word, slots: Sequence[Slot]) -> None:
    for slot in slots:
        bits = rounded(code.layouts.bits(slot.type))
        first, second = (code_of(code, unpack(code, side, slot), bits) for side in (left, right))
        with code.when(code.compare("ne", first, second)):
            code.leave(f"ret {precedes(code, first, second, slot.type)}")


def _compare_sets(code: Code, left: Word, right: Word, type: SetType) -> Word:
    """Sets are compared by their greatest elements first."""
    if not code.layouts.is_listed(type):
        raise NotNative("no machine code orders bit masks of terms")
    sets = Listed(code, type.element)
    sizes = [sets.size(left), sets.size(right)]
    is_shorter = code.compare("ult", *sizes)
    with code.counting(code.select(is_shorter, *sizes)) as (index, _):
        from_end = code.op("add", index, 1)
        first = sets.item(left, code.op("sub", sizes[0], from_end))
        second = sets.item(right, code.op("sub", sizes[1], from_end))
        with code.when(code.compare("ne", first, second)):
            code.leave(f"ret {precedes(code, first, second, type.element)}")
    return is_shorter
