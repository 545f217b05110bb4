"""The tables and logs of machine code: their memory, and the code that fills them.

A table has its values' codes one after another, each in as few bytes as it takes, and four bytes of
origin for each. A hash table of four-byte slots, at least 3/8 full, finds a code's number. A value
counts as known only if its whole code is equal, so no collision can lose one.
"""

import ctypes
import mmap
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import MIXER, Memory, MemoryCell, Word, constant
from workbench.evaluate.native.layout import Layouts, rounded
from workbench.evaluate.native.runtime import INTERRUPTED, UNWIND, Runtime
from workbench.language.types import Type, Value

_FIRST_INDEX_BITS, _MOST_INDEX_BITS = 12, 31
_FIRST_LOG_LENGTH, _LONGEST_LOG = 2**12, 2**32


class _Counter:
    """Eight bytes that machine code and Python both read and write."""

    def __init__(self) -> None:
        self._memory = Memory(8)
        self._number = ctypes.c_int64.from_buffer(self._memory.data)
        self.cell = self._memory.cell(0, 64)

    def get(self) -> int:
        return self._number.value

    def set(self, number: int) -> None:
        self._number.value = number


class _Buffer:
    """Zeroed memory that can grow, and then moves. Machine code looks its address up each time."""

    def __init__(self) -> None:
        self._address = _Counter()
        self.data: mmap.mmap | bytes = b""

    def resize(self, size: int) -> None:
        old = self.data
        try:
            if isinstance(old, mmap.mmap) and sys.platform == "linux":  # there it copies nothing
                old.resize(size)
                new = old
            else:
                new = mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
                new.write(old)
        except OSError:
            raise MemoryError from None
        self.data = new
        self._address.set(ctypes.addressof(ctypes.c_char.from_buffer(new)))

    def free(self) -> None:
        self.data = b""

    def at(self, code: Code, index: Word, item_bytes: int) -> MemoryCell:
        base = code.named(f"load ptr, ptr {self._address.cell.pointer}")
        return code.at(base, index, 8 * item_bytes, scale=item_bytes)

    def view(self, length: int) -> Sequence[int]:
        """Its first numbers of four bytes, in place. They are gone once it has moved. A view of
        `data` itself would keep it from moving for as long as some traceback holds that view."""
        numbers = (ctypes.c_uint32 * length).from_address(self._address.get())
        return memoryview(numbers).cast("B").cast("I") if length else ()

    def item(self, index: int, item_bytes: int) -> int:
        return int.from_bytes(self.data[index * item_bytes : (index + 1) * item_bytes], "little")


class NativeTable:
    """A slot has a value's number plus 1 in its lowest bits, and more of its hash in the others."""

    def __init__(self, element: Type, layouts: Layouts, runtime: Runtime) -> None:
        self.bits = rounded(layouts.bits(element))  # of a code in a register
        self._element, self._layouts, self._runtime = element, layouts, runtime
        self._code_bytes = max((layouts.bits(element) + 7) // 8, 1)
        self._length, self._capacity, self._index_bits = _Counter(), _Counter(), _Counter()
        self._buffers = self._codes, self._origins, self._slots = _Buffer(), _Buffer(), _Buffer()
        self._grow = runtime.allocating(self._make_room)

    @property
    def bytes_taken(self) -> int:
        return sum(len(buffer.data) for buffer in self._buffers)

    def __len__(self) -> int:
        return self._length.get()

    def value(self, number: int) -> Value:
        return self._layouts.decode(self._codes.item(number, self._code_bytes), self._element)

    def origin(self, number: int) -> int:
        return self._origins.item(number, 4)

    def clear(self) -> None:
        for counter in (self._length, self._capacity, self._index_bits):
            counter.set(0)
        for buffer in self._buffers:
            buffer.free()

    def _make_room(self, _: int) -> None:
        """Double the room. The slots are then empty, and the caller fills them again."""
        index_bits = max(self._index_bits.get() + 1, _FIRST_INDEX_BITS)
        if index_bits > _MOST_INDEX_BITS:
            raise MemoryError
        capacity = 3 << (index_bits - 2)
        self._slots.free()
        self._codes.resize(capacity * self._code_bytes)
        self._origins.resize(capacity * 4)
        self._slots.resize(4 << index_bits)
        self._capacity.set(capacity)
        self._index_bits.set(index_bits)

    @contextmanager
    def each(self, code: Code, first: Word) -> Iterator[tuple[Word, str]]:
        """A loop over the codes, which asks for the table's length before each round."""
        following = code.cell(64, first)
        with code.loop() as done:
            number = code.load(following)
            code.jump_if(code.compare("uge", number, code.load(self._length.cell)), done)
            code.store(following, code.op("add", number, 1))
            yield self._load(code, number), done

    def enter(self, code: Code, item: Word, origin: Word) -> Word:
        """The item's number, in 64 bits. The function that does this fails without memory."""

        def make(name: str) -> None:
            inner = Code(code.module, code.layouts)
            self._write_enter(inner, Word("%item", self.bits), Word("%origin", 32))
            inner.define(f"internal i64 {name}(i{self.bits} %item, i32 %origin) nounwind noinline")

        number = code.call(code.module.once(self, make), 64, [item, origin])
        code.jump_if(code.compare("slt", number, 0), UNWIND)
        return number

    def _write_enter(self, code: Code, item: Word, origin: Word) -> None:
        length = code.load(self._length.cell)
        with code.when(code.compare("eq", length, code.load(self._capacity.cell))):
            _grow_or_leave(code, self._runtime, self._grow)
            with code.counting(length) as (number, _):
                slot, tag = self._free_slot(code, self._load(code, number), may_be_known=False)
                code.store(slot, code.op("or", tag, code.op("add", code.resize(number, 32), 1)))
        slot, tag = self._free_slot(code, item, may_be_known=True)
        following = code.op("add", length, 1)
        code.store(slot, code.op("or", tag, code.resize(following, 32)))
        place = self._codes.at(code, length, self._code_bytes)
        code.line(f"store {code.resize(item, place.bits)}, ptr {place.pointer}, align 1")
        code.store(self._origins.at(code, length, 4), origin)
        code.store(self._length.cell, following)
        code.leave(f"ret {length}")

    def _free_slot(self, code: Code, item: Word, may_be_known: bool) -> tuple[MemoryCell, Word]:
        """The first empty slot from where the item belongs on, and the item's part of a slot. If
        the item turns out to be known, the function returns its number."""
        index_bits = code.resize(code.load(self._index_bits.cell), 32)
        mixed = code.hashed(item)
        mixed = code.op("mul", code.op("xor", mixed, code.op("lshr", mixed, 32)), MIXER)
        hashed = code.resize(code.op("lshr", mixed, 32), 32)
        tag = code.op("shl", hashed, index_bits)
        mask = code.op("sub", code.op("shl", constant(1, 32), index_bits), 1)
        probe = code.cell(32, code.op("lshr", hashed, code.op("sub", constant(32, 32), index_bits)))
        with code.loop() as free:
            index = code.load(probe)
            entry = code.load(self._slots.at(code, index, 4))
            code.jump_if(code.compare("eq", entry, 0), free)
            untagged = code.op("xor", entry, tag)
            with code.when(code.compare("ule", untagged, mask) if may_be_known else constant(0, 1)):
                number = code.resize(code.op("sub", untagged, 1), 64)
                with code.when(code.compare("eq", self._load(code, number), item)):
                    code.leave(f"ret {number}")
            code.store(probe, code.op("and", code.op("add", index, 1), mask))
        return self._slots.at(code, code.load(probe), 4), tag

    def _load(self, code: Code, number: Word) -> Word:
        pointer, bits = self._codes.at(code, number, self._code_bytes)
        return code.resize(
            Word(code.named(f"load i{bits}, ptr {pointer}, align 1"), bits), self.bits
        )


class NativeLog:
    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._length, self._capacity, self._numbers = _Counter(), _Counter(), _Buffer()
        self._grow = runtime.allocating(self._make_room)

    @property
    def bytes_taken(self) -> int:
        return len(self._numbers.data)

    def numbers(self) -> Sequence[int]:
        return self._numbers.view(self._length.get())

    def cut(self, length: int) -> None:
        self._length.set(min(length, self._length.get()))

    def clear(self) -> None:
        self._length.set(0)
        self._capacity.set(0)
        self._numbers.free()

    def _make_room(self, _: int) -> None:
        capacity = max(2 * self._capacity.get(), _FIRST_LOG_LENGTH)
        if capacity > _LONGEST_LOG:
            raise MemoryError
        self._numbers.resize(4 * capacity)
        self._capacity.set(capacity)

    def append(self, code: Code, number: Word) -> None:
        """The function that does this fails if there is no memory for the number."""

        def make(name: str) -> None:
            inner = Code(code.module, code.layouts)
            length = inner.load(self._length.cell)
            with inner.when(inner.compare("eq", length, inner.load(self._capacity.cell))):
                _grow_or_leave(inner, self._runtime, self._grow)
            inner.store(self._numbers.at(inner, length, 4), Word("%number", 32))
            inner.store(self._length.cell, inner.op("add", length, 1))
            inner.leave("ret i64 0")
            inner.define(f"internal i64 {name}(i32 %number) nounwind noinline")

        status = code.call(code.module.once(self, make), 64, [number])
        code.jump_if(code.compare("slt", status, 0), UNWIND)


def _grow_or_leave(code: Code, runtime: Runtime, grow: str) -> None:
    """Have Python make room, or else return -1."""
    with code.when(code.compare("eq", code.call(grow, 64, [constant(0, 64)]), 0)):
        code.store(runtime.status, constant(INTERRUPTED, 64))
        code.leave("ret i64 -1")
