"""Code for listed sets, as `arena` describes them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from workbench.evaluate.native import arena
from workbench.evaluate.native.arena import HEADER_BYTES
from workbench.evaluate.native.ir import MIXER, Cell, Word, constant
from workbench.language.tree import Op
from workbench.language.types import Type

if TYPE_CHECKING:
    from workbench.evaluate.native.packing import Packing


class Collecting(NamedTuple):
    """Where a set lies on the scratch stack, above any others that are being collected."""

    start: Cell
    end: Cell


class Listed:
    """The sets of one element type. Elements come and go as codes of `bits` bits."""

    def __init__(self, code: Packing, element: Type) -> None:
        self._code = code
        self._element = element
        self._arena = code.layouts.arena
        self._bytes = code.layouts.item_bytes(element)
        self.bits = 8 * self._bytes

    def _helper(
        self, method: Callable[..., Word], arguments: Sequence[Word], bits: int, *settings: object
    ) -> Word:
        """Call a function whose body `method` writes, once for each element type."""

        def body(inner: Packing, *words: Word) -> Word:
            return method(Listed(inner, self._element), *settings, *words)

        return self._code.helper((method, self._element, settings), arguments, bits, body)

    def _state(self, offset: int) -> Cell:
        return self._code.at(self._arena.state.pointer, offset, 64)

    def _header(self, set_: Word) -> Cell:
        return self._code.at(self._arena.sets.pointer, set_, 32, scale=HEADER_BYTES)

    def _length(self, set_: Word) -> Cell:
        return self._code.at(self._header(set_).pointer, 4, 32)

    def size(self, set_: Word) -> Word:
        return self._code.op("udiv", self._code.load(self._length(set_)), self._bytes)

    def _items(self, set_: Word) -> str:
        return self._code.at(self._header(set_).pointer, HEADER_BYTES, 32).pointer

    def _item(self, items: str, index: Word) -> Cell:
        return self._code.at(items, index, self.bits, scale=self._bytes)

    def item(self, set_: Word, index: Word) -> Word:
        return self._code.load(self._item(self._items(set_), index))

    @contextmanager
    def each(self, set_: Word) -> Iterator[tuple[Word, str]]:
        with self._code.counting(self.size(set_)) as (index, done):
            yield self.item(set_, index), done

    def _less(self, left: Word, right: Word) -> Word:
        return self._code.precedes(left, right, self._element)

    def has(self, set_: Word, item: Word) -> Word:
        return self._helper(Listed._search, [set_, self._code.resize(item, self.bits)], 1)

    def _search(self, set_: Word, item: Word) -> Word:
        code = self._code
        low, high = code.cell(32, constant(0, 32)), code.cell(32, self.size(set_))
        with code.loop() as done:
            code.jump_if(code.compare("uge", code.load(low), code.load(high)), done)
            middle = code.op("lshr", code.op("add", code.load(low), code.load(high)), 1)
            found = self.item(set_, middle)
            with code.when(code.compare("eq", found, item)):
                code.leave("ret i1 true")
            is_below = self._less(found, item)
            code.store(low, code.select(is_below, code.op("add", middle, 1), code.load(low)))
            code.store(high, code.select(is_below, code.load(high), middle))
        return constant(0, 1)

    def merged(self, op: Op, left: Word, right: Word) -> Word:
        return self._helper(Listed._merge, [left, right], 32, op)

    def _merge(self, op: Op, left: Word, right: Word) -> Word:
        code, result = self._code, self.open()
        next_, size = code.cell(32, constant(0, 32)), self.size(right)
        with self.each(left) as (item, _):
            is_common = code.cell(1, constant(0, 1))
            with code.loop() as caught_up:
                code.jump_if(code.compare("eq", code.load(next_), size), caught_up)
                other = self.item(right, code.load(next_))
                code.jump_if(self._less(item, other), caught_up)
                code.store(next_, code.op("add", code.load(next_), 1))
                code.store(is_common, code.compare("eq", item, other))
                code.jump_if(code.load(is_common), caught_up)
                if op is Op.UNION:
                    self.add(result, other)
            kept = {Op.UNION: constant(1, 1), Op.INTERSECTION: code.load(is_common)}
            with code.when(kept.get(op) or code.invert(code.load(is_common))):
                self.add(result, item)
        if op is Op.UNION:
            with code.counting(size, code.load(next_)) as (index, _):
                self.add(result, self.item(right, index))
        return self.close(result, in_order=True)

    def open(self) -> Collecting:
        top = self._code.load(self._state(arena.SCRATCH_TOP))
        return Collecting(self._code.cell(64, top), self._code.cell(64, top))

    def add(self, collecting: Collecting, item: Word) -> None:
        code, end = self._code, self._code.load(collecting.end)
        code.store(
            code.at(self._arena.scratch.pointer, end, self.bits), code.resize(item, self.bits)
        )
        has_room = code.compare("ult", end, arena.SCRATCH_BYTES)
        with code.when(code.invert(has_room)):
            self.give_up()
        end = code.select(has_room, code.op("add", end, self._bytes), end)
        code.store(collecting.end, end)
        code.store(self._state(arena.SCRATCH_TOP), end)

    def close(self, collecting: Collecting, in_order: bool = False) -> Word:
        code, start = self._code, self._code.load(collecting.start)
        size = code.op(
            "udiv", code.resize(code.op("sub", code.load(collecting.end), start), 32), self._bytes
        )
        size = size if in_order else self._helper(Listed._sort, [start, size], 32)
        code.store(self._state(arena.SCRATCH_TOP), start)
        return self._helper(Listed._intern, [start, size], 32)

    def give_up(self) -> None:
        self._code.store(self._state(arena.FULL), constant(1, 64))

    def _sort(self, start: Word, size: Word) -> Word:
        """Shell's sort, and then each element once. Gives the new size."""
        code = self._code
        items = code.at(self._arena.scratch.pointer, start, self.bits).pointer
        at = partial(self._item, items)
        gap = code.cell(32, size)
        with code.loop() as is_sorted:
            step = code.op("or", code.op("udiv", code.load(gap), 3), 1)
            code.store(gap, step)
            with code.counting(size, step) as (index, _):
                item, hole = code.load(at(index)), code.cell(32, index)
                with code.loop() as placed:
                    code.jump_if(code.compare("ult", code.load(hole), step), placed)
                    before = code.op("sub", code.load(hole), step)
                    code.jump_if(code.invert(self._less(item, code.load(at(before)))), placed)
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

    def _intern(self, start: Word, size: Word) -> Word:
        """The code of the set whose elements lie in the scratch stack."""
        code = self._code
        with code.when(code.compare("eq", size, 0)):
            code.leave("ret i32 0")
        words = code.op("mul", size, self._bytes // 8)
        source = code.at(self._arena.scratch.pointer, start, 64).pointer
        mixed = code.cell(64, code.resize(words, 64))
        with code.counting(words) as (index, _):
            word = code.load(code.at(source, index, 64, scale=8))
            code.store(mixed, code.op("mul", code.op("xor", code.load(mixed), word), MIXER))
        slot = code.op("lshr", code.load(mixed), 64 - arena.TABLE_BITS)
        chain = code.at(self._arena.table.pointer, slot, 32, scale=4)
        self._return_if_stored(code.load(chain), source, size)
        top = code.load(self._state(arena.TOP))
        end = code.op("add", top, code.resize(code.op("mul", code.op("add", words, 1), 8), 64))
        with code.when(code.compare("ugt", end, code.load(self._state(arena.LIMIT)))):
            self.give_up()
            code.leave("ret i32 0")
        code.store(self._state(arena.TOP), end)
        new = code.resize(code.op("udiv", top, HEADER_BYTES), 32)
        code.store(self._header(new), code.load(chain))
        code.store(self._length(new), code.op("mul", size, self._bytes))
        code.store(chain, new)
        with code.counting(size) as (index, _):
            code.store(self._item(self._items(new), index), code.load(self._item(source, index)))
        return new

    def _return_if_stored(self, first: Word, source: str, size: Word) -> None:
        code = self._code
        next_ = code.cell(32, first)
        with code.loop() as done:
            candidate, differs = code.load(next_), code.label()
            code.jump_if(code.compare("eq", candidate, 0), done)
            code.store(next_, code.load(self._header(candidate)))
            length = code.op("mul", size, self._bytes)
            code.jump_if(code.compare("ne", code.load(self._length(candidate)), length), differs)
            with code.counting(size) as (index, _):
                wanted = code.load(self._item(source, index))
                code.jump_if(code.compare("ne", self.item(candidate, index), wanted), differs)
            code.leave(f"ret {candidate}")
            code.place(differs)
