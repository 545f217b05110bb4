"""Code for listed sets that relies on the order of their elements: search, merge and sort."""

from functools import partial
from typing import Literal, assert_never

from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.listed import Collecting, Listed
from workbench.evaluate.native.ordering import precedes
from workbench.language.tree import Op

Merging = Literal[Op.UNION, Op.INTERSECTION, Op.DIFFERENCE]


def _less(sets: Listed, left: Word, right: Word) -> Word:
    return precedes(sets.code, left, right, sets.element)


def has(sets: Listed, set_: Word, item: Word) -> Word:
    """Whether a set has an element, by binary search."""
    return sets.helper(_search, [set_, sets.code.resize(item, sets.bits)], 1)


def _search(sets: Listed, set_: Word, item: Word) -> Word:
    code = sets.code
    low, high = code.cell(32, constant(0, 32)), code.cell(32, sets.size(set_))
    with code.loop() as done:
        code.jump_if(code.compare("uge", code.load(low), code.load(high)), done)
        middle = code.op("lshr", code.op("add", code.load(low), code.load(high)), 1)
        found = sets.item(set_, middle)
        with code.when(code.compare("eq", found, item)):
            code.leave("ret i1 true")
        is_below = _less(sets, found, item)
        code.store(low, code.select(is_below, code.op("add", middle, 1), code.load(low)))
        code.store(high, code.select(is_below, code.load(high), middle))
    return constant(0, 1)


def merged(sets: Listed, op: Merging, left: Word, right: Word) -> Word:
    """The union, intersection or difference, in one pass through both sets."""
    return sets.helper(_merge, [left, right], 32, op)


def _merge(sets: Listed, op: Merging, left: Word, right: Word) -> Word:
    code, result = sets.code, sets.open()
    next_, size = code.cell(32, constant(0, 32)), sets.size(right)
    with sets.each(left) as (item, _):
        is_common = code.cell(1, constant(0, 1))
        with code.loop() as caught_up:
            code.jump_if(code.compare("eq", code.load(next_), size), caught_up)
            other = sets.item(right, code.load(next_))
            code.jump_if(_less(sets, item, other), caught_up)
            code.store(next_, code.op("add", code.load(next_), 1))
            code.store(is_common, code.compare("eq", item, other))
            code.jump_if(code.load(is_common), caught_up)
            if op is Op.UNION:
                sets.add(result, other)
        with code.when(_is_kept(code, op, code.load(is_common))):
            sets.add(result, item)
    if op is Op.UNION:
        with code.counting(size, code.load(next_)) as (index, _):
            sets.add(result, sets.item(right, index))
    return sets.close(result)


def _is_kept(code: Code, op: Merging, is_common: Word) -> Word:
    """Whether an element of the left set belongs to the result."""
    match op:
        case Op.UNION:
            return constant(1, 1)
        case Op.INTERSECTION:
            return is_common
        case Op.DIFFERENCE:
            return code.invert(is_common)
    assert_never(op)


def sort(sets: Listed, collecting: Collecting) -> None:
    """Put the elements that have been collected in order, each once."""
    code, start = sets.code, sets.code.load(collecting.start)
    size = sets.helper(_sort, [start, sets.collected(collecting)], 32)
    length = code.resize(code.op("mul", size, sets.item_bytes), 64)
    code.store(collecting.end, code.op("add", start, length))


def _sort(sets: Listed, start: Word, size: Word) -> Word:
    """Shell's sort, followed by a pass that drops duplicates. Gives the new size."""
    code = sets.code
    items = code.at(code.layouts.arena.scratch.pointer, start, sets.bits).pointer
    at = partial(sets.cell, items)
    gap = code.cell(32, size)
    with code.loop() as is_sorted:
        step = code.op("or", code.op("udiv", code.load(gap), 3), 1)
        code.store(gap, step)
        with code.counting(size, step) as (index, _):
            item, hole = code.load(at(index)), code.cell(32, index)
            with code.loop() as placed:
                code.jump_if(code.compare("ult", code.load(hole), step), placed)
                before = code.op("sub", code.load(hole), step)
                code.jump_if(code.invert(_less(sets, item, code.load(at(before)))), placed)
                code.store(at(code.load(hole)), code.load(at(before)))
                code.store(hole, before)
            code.store(at(code.load(hole)), item)
        code.jump_if(code.compare("eq", step, 1), is_sorted)
    last = code.cell(32, constant(0, 32))
    with code.counting(size) as (index, _):
        item = code.load(at(index))
        is_new = code.compare("ne", item, code.load(at(code.load(last))))
        code.store(last, code.op("add", code.load(last), code.resize(is_new, 32)))
        code.store(at(code.load(last)), item)
    return code.select(code.compare("eq", size, 0), size, code.op("add", code.load(last), 1))
