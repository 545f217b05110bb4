"""The values, memory and modules of LLVM IR."""

import ctypes
import mmap
import sys
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import NamedTuple

from workbench.evaluate.control import NotNative

MIXER = 0x9E3779B97F4A7C15  # 2^64 divided by the golden ratio


class Word(NamedTuple):
    """An integer of some width, or a vector of them. A constant has its value in `known`."""

    text: str
    bits: int
    lanes: int = 1
    known: int | None = None

    @property
    def type(self) -> str:
        return f"i{self.bits}" if self.lanes == 1 else f"<{self.lanes} x i{self.bits}>"

    def __str__(self) -> str:
        return f"i{self.bits} {self.text}" if self.lanes == 1 else f"{self.type} {self.text}"


class MemoryCell(NamedTuple):
    """A place in memory that holds an integer of some width."""

    pointer: str
    bits: int


@lru_cache(maxsize=1024)
def constant(value: int, bits: int) -> Word:
    value &= (1 << bits) - 1
    return Word(str(value), bits, 1, value)


def ones(how_many: int, bits: int) -> Word:
    """The constant whose lowest `how_many` bits are set."""
    return constant((1 << how_many) - 1, bits)


class Memory:
    """Zeroed memory that takes room only where it is touched."""

    def __init__(self, size: int) -> None:
        try:
            self.data = mmap.mmap(-1, max(size, 8), flags=mmap.MAP_PRIVATE)
        except OSError:
            raise NotNative("its tables don't fit the limit on memory") from None
        self._address = ctypes.addressof(ctypes.c_char.from_buffer(self.data))
        self.pointer = pointer_to(self._address)

    def cell(self, offset: int, bits: int) -> MemoryCell:
        """The cell that lies so many bytes after its start."""
        return MemoryCell(pointer_to(self._address + offset), bits)

    def clear(self) -> None:
        if sys.platform == "linux":  # only there does giving pages back make them zero
            self.data.madvise(mmap.MADV_DONTNEED)
        else:
            ctypes.memset(self._address, 0, len(self.data))


class Module:
    """The text of one program's declarations and functions, and the memory that they use."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self._memories: list[Memory] = []  # what the code points to
        self._names: dict[Hashable, str] = {}
        self._declared: set[str] = set()

    def declare(self, declaration: str) -> None:
        if declaration not in self._declared:
            self._declared.add(declaration)
            self.parts.append(declaration)

    def once(self, key: Hashable, make: Callable[[str], None]) -> str:
        """The name of a function that `make` defines when it is first asked for."""
        if key not in self._names:
            self._names[key] = f"@g{len(self._names)}"
            make(self._names[key])
        return self._names[key]

    def memory(self, size: int) -> Memory:
        self._memories.append(Memory(size))
        return self._memories[-1]


def pointer_to(address: int) -> str:
    return f"inttoptr (i64 {address} to ptr)"


def scalar(word: Word) -> Word:
    """The word itself; raises `NotNative` if it is a vector."""
    if word.lanes > 1:
        raise NotNative("no vector instruction does this")
    return word
