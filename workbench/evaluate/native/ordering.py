"""Code that compares two codes by the order of their values."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.layout import Slot, rounded
from workbench.evaluate.native.listed import Listed
from workbench.language.types import SetType, TermType, Type

if TYPE_CHECKING:
    from workbench.evaluate.native.packing import Packing


def precedes(code: Packing, left: Word, right: Word, type: Type) -> Word:
    if code.layouts.codes_ascend(type):
        return code.compare("ult", left, right)
    return code.helper(("less", type, left.bits), [left, right], 1, partial(_compare, type))


def _compare(type: Type, code: Packing, left: Word, right: Word) -> Word:
    if isinstance(type, SetType):
        return _compare_sets(code, code.resize(left, 32), code.resize(right, 32), type)
    if not isinstance(type, TermType):
        _return_at_difference(code, left, right, code.layouts.slots(type))
        return constant(0, 1)
    for constructor in type.constructors():
        makes_left, makes_right = (code.is_made_by(side, constructor) for side in (left, right))
        with code.when(code.op("xor", makes_left, makes_right)):
            code.leave(f"ret {makes_left}")
        with code.when(makes_left):
            _return_at_difference(
                code, left, right, code.layouts.arguments(constructor, type.height)
            )
    return constant(0, 1)


def _return_at_difference(code: Packing, left: Word, right: Word, slots: Sequence[Slot]) -> None:
    for slot in slots:
        bits = rounded(code.layouts.bits(slot.type))
        first, second = (code.code_of(code.unpack(side, slot), bits) for side in (left, right))
        with code.when(code.compare("ne", first, second)):
            code.leave(f"ret {precedes(code, first, second, slot.type)}")


def _compare_sets(code: Packing, left: Word, right: Word, type: SetType) -> Word:
    """By their greatest elements first."""
    if not code.layouts.is_listed(type):
        raise NotNative("no machine code orders bit masks of terms")
    sets = Listed(code, type.element)
    sizes = [sets.size(left), sets.size(right)]
    is_shorter = code.compare("ult", *sizes)
    with code.counting(code.select(is_shorter, *sizes)) as (index, _):
        first, second = (
            sets.item(side, code.op("add", size, code.invert(index)))
            for side, size in zip((left, right), sizes, strict=True)
        )
        with code.when(code.compare("ne", first, second)):
            code.leave(f"ret {precedes(code, first, second, type.element)}")
    return is_shorter
