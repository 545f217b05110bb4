"""Code for bags. One with few possible values is a bit mask; any other is a hashed list."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from workbench.evaluate.kernel import Bag
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.ir import MemoryCell, Word, constant
from workbench.evaluate.native.layout import Layouts
from workbench.evaluate.native.masks import each_bit, with_bit
from workbench.evaluate.native.runtime import BAG_BYTES, INTERRUPTED, UNWIND, Runtime
from workbench.language.types import SetType

_ITEMS, _TABLE, _LENGTH, _CAPACITY = 0, 8, 16, 24  # offsets in a list bag's header
_SLOT_BYTES = 8  # an item starts with the table slot that points to it
_NO_SLOT = 2**62  # of the first item, which is compared directly
_WIDEST_MASK = 64


def mask_bits(bag: Bag, layouts: Layouts) -> int | None:
    """The width of the bag's register if it is a bit mask, and None if it is a list."""
    mask = SetType(bag.element)
    is_mask = not layouts.is_listed(mask) and layouts.bits(mask) <= _WIDEST_MASK
    return layouts.register(mask) if is_mask else None


def item_bytes(bag: Bag, layouts: Layouts) -> int:
    return _SLOT_BYTES + layouts.item_bytes(bag.element)


class MaskBag:
    """A bag in one cell, with a bit for each code."""

    bits = 32  # of an item's code

    def __init__(self, code: Code, storage: MemoryCell) -> None:
        self._code = code
        self.storage = storage

    def is_empty(self) -> Word:
        return self._code.compare("eq", self._code.load(self.storage), 0)

    def clear(self) -> None:
        self._code.store(self.storage, constant(0, self.storage.bits))

    def each(self) -> AbstractContextManager[tuple[Word, str]]:
        return each_bit(self._code, self._code.load(self.storage))

    def add(self, item: Word) -> None:
        self._code.store(self.storage, with_bit(self._code, self._code.load(self.storage), item))


class ListBag:
    """A bag as a list with a hash table. Its header lies at `pointer`, and `Runtime` grows it."""

    def __init__(self, code: Code, runtime: Runtime, pointer: str, bits: int) -> None:
        self._code = code
        self._runtime = runtime
        self.pointer = pointer
        self.storage = MemoryCell(pointer, 8 * BAG_BYTES)
        self.bits = bits  # of an item's code

    def length(self) -> Word:
        return self._code.load(self._field(_LENGTH))

    def clear(self) -> None:
        self._code.store(self._field(_LENGTH), constant(0, 64))

    def is_empty(self) -> Word:
        return self._code.compare("eq", self.length(), 0)

    def item(self, index: Word) -> Word:
        return self._code.load(self._item(index)[1])

    @contextmanager
    def each(self) -> Iterator[tuple[Word, str]]:
        with self._code.counting(self.length()) as (index, done):
            yield self.item(index), done

    def add(self, item: Word) -> None:
        """The function that does this fails if there is no memory for the item."""

        def make(name: str) -> None:
            inner = Code(self._code.module, self._code.layouts)
            ListBag(inner, self._runtime, "%bag", self.bits)._insert(Word("%x", self.bits))
            inner.define(f"internal i1 {name}(ptr %bag, i{self.bits} %x) nounwind noinline")

        name = self._code.module.once(("add", self.bits), make)
        failed = Word(self._code.named(f"call i1 {name}(ptr {self.pointer}, {item})"), 1)
        self._code.jump_if(failed, UNWIND)

    def _insert(self, item: Word) -> None:
        """A slot counts only if its item points back to it, so the table is never cleared."""
        code, length = self._code, self.length()
        with code.when(code.compare("eq", length, code.load(self._field(_CAPACITY)))):
            address = Word(code.named(f"ptrtoint ptr {self.pointer} to i64"), 64)
            with code.when(code.compare("eq", code.call(self._runtime.grow, 64, [address]), 0)):
                code.store(self._runtime.status, constant(INTERRUPTED, 64))
                code.leave("ret i1 true")
        with code.when(code.compare("eq", length, 0)):  # most bags never get a second item
            back, held = self._item(length)
            code.store(back, constant(_NO_SLOT, 64))
            code.store(held, item)
            code.store(self._field(_LENGTH), constant(1, 64))
            code.leave("ret i1 false")
        with code.when(code.compare("eq", self.item(constant(0, 64)), item)):
            code.leave("ret i1 false")
        mask = code.op("sub", code.op("shl", code.load(self._field(_CAPACITY)), 1), 1)
        probe = code.cell(64, code.op("lshr", code.hashed(item), 32))
        with code.loop() as free:
            slot = code.op("and", code.load(probe), mask)
            entry = code.at(self._address(_TABLE), slot, 32, scale=4)
            index = code.resize(code.load(entry), 64)
            code.jump_if(code.compare("uge", index, length), free)
            back, held = self._item(index)
            code.jump_if(code.compare("ne", code.load(back), slot), free)
            with code.when(code.compare("eq", code.load(held), item)):
                code.leave("ret i1 false")
            code.store(probe, code.op("add", slot, 1))
        back, held = self._item(length)
        code.store(back, slot)
        code.store(held, item)
        code.store(entry, code.resize(length, 32))
        code.store(self._field(_LENGTH), code.op("add", length, 1))
        code.leave("ret i1 false")

    def _field(self, offset: int) -> MemoryCell:
        return self._code.at(self.pointer, offset, 64)

    def _address(self, offset: int) -> str:
        return self._code.named(f"load ptr, ptr {self._field(offset).pointer}")

    def _item(self, index: Word) -> tuple[MemoryCell, MemoryCell]:
        """Where an item has the number of its table slot, and where it has its code."""
        back = self._code.at(self._address(_ITEMS), index, 64, scale=self._runtime.item_bytes)
        return back, self._code.at(back.pointer, _SLOT_BYTES, self.bits)
