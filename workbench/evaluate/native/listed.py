"""Code that reads, collects and stores listed sets, as `arena` describes them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from workbench.evaluate.native import arena
from workbench.evaluate.native.arena import HEADER_BYTES
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import MIXER, MemoryCell, Word, constant
from workbench.language.types import SetType, Type


class Collecting(NamedTuple):
    """Where a set lies on the scratch stack, above any others that are being collected."""

    start: MemoryCell
    end: MemoryCell


class Listed:
    """The sets of one element type. Elements come and go as codes of `bits` bits."""

    def __init__(self, code: Code, element: Type) -> None:
        self.code = code
        self.element = element
        self._arena = code.layouts.arena
        self.item_bytes = code.layouts.item_bytes(element)
        self.bits = 8 * self.item_bytes

    def helper(
        self, method: Callable[..., Word], arguments: Sequence[Word], bits: int, *settings: object
    ) -> Word:
        """Call a function whose body `method` writes, once for each element type."""

        def body(inner: Code, *words: Word) -> Word:
            return method(Listed(inner, self.element), *settings, *words)

        return self.code.helper((method, self.element, settings), arguments, bits, body)

    def _state(self, offset: int) -> MemoryCell:
        return self.code.at(self._arena.state.pointer, offset, 64)

    def _header(self, set_: Word) -> MemoryCell:
        return self.code.at(self._arena.sets.pointer, set_, 32, scale=HEADER_BYTES)

    def _length(self, set_: Word) -> MemoryCell:
        return self.code.at(self._header(set_).pointer, 4, 32)

    def size(self, set_: Word) -> Word:
        return self.code.op("udiv", self.code.load(self._length(set_)), self.item_bytes)

    def _items(self, set_: Word) -> str:
        return self.code.at(self._header(set_).pointer, HEADER_BYTES, 32).pointer

    def cell(self, items: str, index: Word) -> MemoryCell:
        """The place of one element, given a pointer to the first."""
        return self.code.at(items, index, self.bits, scale=self.item_bytes)

    def item(self, set_: Word, index: Word) -> Word:
        return self.code.load(self.cell(self._items(set_), index))

    @contextmanager
    def each(self, set_: Word) -> Iterator[tuple[Word, str]]:
        with self.code.counting(self.size(set_)) as (index, done):
            yield self.item(set_, index), done

    def open(self) -> Collecting:
        """Start to collect a set."""
        top = self.code.load(self._state(arena.SCRATCH_TOP))
        return Collecting(self.code.cell(64, top), self.code.cell(64, top))

    def add(self, collecting: Collecting, item: Word) -> None:
        code, end = self.code, self.code.load(collecting.end)
        code.store(
            code.at(self._arena.scratch.pointer, end, self.bits), code.resize(item, self.bits)
        )
        has_room = code.compare("ult", end, arena.SCRATCH_BYTES)
        with code.when(code.invert(has_room)):
            self.give_up()
        end = code.select(has_room, code.op("add", end, self.item_bytes), end)
        code.store(collecting.end, end)
        code.store(self._state(arena.SCRATCH_TOP), end)

    def collected(self, collecting: Collecting) -> Word:
        """The number of elements that have been added."""
        code = self.code
        length = code.op("sub", code.load(collecting.end), code.load(collecting.start))
        return code.op("udiv", code.resize(length, 32), self.item_bytes)

    def close(self, collecting: Collecting) -> Word:
        """The code of the collected set, whose elements must be strictly ascending."""
        start, size = self.code.load(collecting.start), self.collected(collecting)
        self.code.store(self._state(arena.SCRATCH_TOP), start)
        return self.helper(Listed._intern, [start, size], 32)

    def give_up(self) -> None:
        """Mark the arena as full. The next poll stops the run, and its result is thrown away."""
        self.code.store(self._state(arena.FULL), constant(1, 64))

    def _intern(self, start: Word, size: Word) -> Word:
        """The code of the set whose elements lie in the scratch stack."""
        code = self.code
        with code.when(code.compare("eq", size, 0)):
            code.leave("ret i32 0")
        words = code.op("mul", size, self.item_bytes // 8)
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
        code.store(self._length(new), code.op("mul", size, self.item_bytes))
        code.store(chain, new)
        with code.counting(size) as (index, _):
            code.store(self.cell(self._items(new), index), code.load(self.cell(source, index)))
        return new

    def _return_if_stored(self, first: Word, source: str, size: Word) -> None:
        """Emit a search for the elements at `source` among the sets with one hash."""
        code = self.code
        next_ = code.cell(32, first)
        with code.loop() as done:
            candidate, differs = code.load(next_), code.label()
            code.jump_if(code.compare("eq", candidate, 0), done)
            code.store(next_, code.load(self._header(candidate)))
            length = code.op("mul", size, self.item_bytes)
            code.jump_if(code.compare("ne", code.load(self._length(candidate)), length), differs)
            with code.counting(size) as (index, _):
                wanted = code.load(self.cell(source, index))
                code.jump_if(code.compare("ne", self.item(candidate, index), wanted), differs)
            code.leave(f"ret {candidate}")
            code.place(differs)


def listed_sets(code: Code, type: Type) -> Listed | None:
    """The code for the sets of a type, if they are listed."""
    if isinstance(type, SetType) and code.layouts.is_listed(type):
        return Listed(code, type.element)
    return None
