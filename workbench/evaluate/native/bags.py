"""Code for bags. One with few possible values is a bit mask; any other is a hashed list."""

from collections.abc import Iterator
from contextlib import contextmanager

from workbench.evaluate.kernel import BagType
from workbench.evaluate.native.ir import Cell, Code, Word, constant
from workbench.evaluate.native.layout import Layouts, rounded
from workbench.evaluate.native.runtime import BAG_BYTES, Runtime
from workbench.language.types import SetType, Type

_ITEMS, _TABLE, _LENGTH, _CAPACITY = 0, 8, 16, 24
_SLOT_BYTES = 8  # an item starts with the table slot that points to it


def stored_type(type: Type, layouts: Layouts) -> Type:
    if not isinstance(type, BagType) or layouts.is_listed(mask := SetType(type.element)):
        return type
    return mask if layouts.bits(mask) <= 64 else type


def item_bytes(type: Type, layouts: Layouts) -> int:
    assert isinstance(type, BagType)
    return _SLOT_BYTES + max(rounded(layouts.bits(type.element)), 64) // 8


class ListBag:
    def __init__(self, code: Code, runtime: Runtime, pointer: str, bits: int) -> None:
        self._code = code
        self._runtime = runtime
        self.pointer = pointer
        self.bits = bits  # of an item's code

    def length(self) -> Word:
        return self._code.load(self._field(_LENGTH))

    def clear(self) -> None:
        self._code.store(self._field(_LENGTH), constant(0, 64))

    def swap(self, other: "ListBag") -> None:
        code = self._code
        own, others = (Cell(bag.pointer, 8 * BAG_BYTES) for bag in (self, other))
        first, second = code.load(own), code.load(others)
        code.store(own, second)
        code.store(others, first)

    def item(self, index: Word) -> Word:
        return self._code.load(self._item(index)[1])

    @contextmanager
    def each(self) -> Iterator[tuple[Word, str]]:
        with self._code.counting(self.length()) as (index, done):
            yield self.item(index), done

    def add(self, item: Word) -> Word:
        """Gives whether there was no memory for it."""

        def make(name: str) -> None:
            inner = Code(self._code.module)
            ListBag(inner, self._runtime, "%bag", self.bits)._insert(Word("%x", self.bits))
            inner.define(f"internal i1 {name}(ptr %bag, i{self.bits} %x) nounwind noinline")

        name = self._code.module.once(("add", self.bits), make)
        return Word(self._code.named(f"call i1 {name}(ptr {self.pointer}, {item})"), 1)

    def _insert(self, item: Word) -> None:
        """A slot counts only if its item points back to it, so the table is never cleared."""
        code, length = self._code, self.length()
        with code.when(code.compare("eq", length, code.load(self._field(_CAPACITY)))):
            address = Word(code.named(f"ptrtoint ptr {self.pointer} to i64"), 64)
            with code.when(code.compare("eq", code.call(self._runtime.grow, 64, [address]), 0)):
                code.leave("ret i1 true")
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

    def _field(self, offset: int) -> Cell:
        return self._code.at(self.pointer, offset, 64)

    def _address(self, offset: int) -> str:
        return self._code.named(f"load ptr, ptr {self._field(offset).pointer}")

    def _item(self, index: Word) -> tuple[Cell, Cell]:
        back = self._code.at(self._address(_ITEMS), index, 64, scale=self._runtime.item_bytes)
        return back, self._code.at(back.pointer, _SLOT_BYTES, self.bits)
