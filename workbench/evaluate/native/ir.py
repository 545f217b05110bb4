"""Writes LLVM IR as text, which is many times quicker than building it from objects.

All names are numbers, so no text of the user's gets into it.
"""

import ctypes
import mmap
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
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
        return f"{self.type} {self.text}"


class Cell(NamedTuple):
    pointer: str
    bits: int


def constant(value: int, bits: int) -> Word:
    value &= (1 << bits) - 1
    return Word(str(value), bits, 1, value)


def ones(how_many: int, bits: int) -> Word:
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

    def clear(self) -> None:
        if sys.platform == "linux":  # only there does giving pages back make them zero
            self.data.madvise(mmap.MADV_DONTNEED)
        else:
            ctypes.memset(self._address, 0, len(self.data))


class Module:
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


class Code:
    """The body of one function. State lives in cells, which LLVM turns into registers."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._cells: list[str] = []
        self._lines: list[str] = []
        self._count = 0

    def define(self, heading: str) -> None:
        lines = [f"define {heading} {{", *self._cells, *self._lines, "unreachable", "}"]
        self.module.parts.append("\n".join(lines))

    def line(self, text: str) -> None:
        self._lines.append(text)

    def named(self, instruction: str) -> str:
        self._count += 1
        self._lines.append(f"%v{self._count} = {instruction}")
        return f"%v{self._count}"

    def label(self) -> str:
        self._count += 1
        return f"b{self._count}"

    def place(self, label: str) -> None:
        """Go on at `label`, falling through to it."""
        self._lines.append(f"br label %{label}\n{label}:")

    def leave(self, terminator: str) -> None:
        self._lines.append(f"{terminator}\n{self.label()}:")

    def jump(self, label: str) -> None:
        self.leave(f"br label %{label}")

    def jump_if(self, condition: Word, label: str) -> None:
        onward = self.label()
        self._lines.append(f"br {condition}, label %{label}, label %{onward}\n{onward}:")

    @contextmanager
    def when(self, condition: Word) -> Iterator[None]:
        inside, after = self.label(), self.label()
        self._lines.append(f"br {condition}, label %{inside}, label %{after}\n{inside}:")
        yield
        self.place(after)

    @contextmanager
    def loop(self) -> Iterator[str]:
        """Repeats until a jump to the label that it gives."""
        head, after = self.label(), self.label()
        self.place(head)
        yield after
        self._lines.append(f"br label %{head}\n{after}:")

    @contextmanager
    def counting(self, end: Word, start: Word | None = None) -> Iterator[tuple[Word, str]]:
        """Gives each number from `start`, or 0, to below `end`, and the loop's exit label."""
        next_ = self.cell(end.bits, start or constant(0, end.bits))
        with self.loop() as done:
            index = self.load(next_)
            self.jump_if(self.compare("uge", index, end), done)
            self.store(next_, self.op("add", index, 1))
            yield index, done

    def cell(self, bits: int, initial: Word | None = None) -> Cell:
        cell = Cell(f"%c{len(self._cells)}", bits)
        self._cells.append(f"{cell.pointer} = alloca i{bits}, align 8")
        if initial:
            self.store(cell, initial)
        return cell

    def at(self, base: str, offset: Word | int, bits: int, scale: int = 1) -> Cell:
        index = constant(offset, 64) if isinstance(offset, int) else self.resize(offset, 64)
        return Cell(self.named(f"getelementptr [{scale} x i8], ptr {base}, {scalar(index)}"), bits)

    def load(self, cell: Cell) -> Word:
        return Word(self.named(f"load i{cell.bits}, ptr {cell.pointer}, align 4"), cell.bits)

    def store(self, cell: Cell, value: Word) -> None:
        assert cell.bits == value.bits
        self._lines.append(f"store {value}, ptr {cell.pointer}, align 4")

    def spread(self, word: Word, lanes: int) -> Word:
        if word.lanes == lanes:
            return word
        if word.bits > 64:
            raise NotNative("too wide for a vector")
        wide = Word("poison", word.bits, lanes)
        if word.known is not None:
            return wide._replace(text=f"splat ({word})")
        first = self.named(f"insertelement {wide}, {word}, i32 0")
        shuffle = f"shufflevector {wide.type} {first}, {wide}, <{lanes} x i32> zeroinitializer"
        return wide._replace(text=self.named(shuffle))

    def _alike(self, *words: Word) -> list[Word]:
        lanes = max([word.lanes for word in words])
        return [self.spread(word, lanes) for word in words]

    def op(self, name: str, left: Word, right: Word | int) -> Word:
        if isinstance(right, int):
            right = constant(right, left.bits)
        if right.known == 0 and name in ("add", "sub", "or", "shl", "lshr"):
            return left
        if left.known == 0 and name in ("add", "or"):
            return right
        left, right = self._alike(left, right)
        return Word(self.named(f"{name} {left}, {right.text}"), left.bits, left.lanes)

    def shift(self, name: str, word: Word, distance: Word) -> Word:
        """A distance past the width gives some value, where LLVM alone would give poison."""
        shifted = self.op(name, word, self.resize(distance, word.bits))
        return Word(self.named(f"freeze {shifted}"), shifted.bits, shifted.lanes)

    def compare(self, predicate: str, left: Word, right: Word | int) -> Word:
        return self.op(f"icmp {predicate}", left, right)._replace(bits=1)

    def invert(self, word: Word) -> Word:
        return self.op("xor", word, -1)

    def select(self, condition: Word, then: Word, otherwise: Word) -> Word:
        condition, then, otherwise = self._alike(condition, then, otherwise)
        return Word(self.named(f"select {condition}, {then}, {otherwise}"), then.bits, then.lanes)

    def resize(self, word: Word, bits: int, signed: bool = False) -> Word:
        if word.bits == bits:
            return word
        if word.known is not None:
            sign = word.known >> word.bits - 1 if signed else 0
            return constant(word.known - (sign << word.bits), bits)
        if word.lanes > 1 and bits > 64:
            raise NotNative("too wide for a vector")
        how = "trunc" if bits < word.bits else "sext" if signed else "zext"
        result = Word("", bits, word.lanes)
        return result._replace(text=self.named(f"{how} {word} to {result.type}"))

    def intrinsic(self, name: str, word: Word, extra: str = "", reduces: bool = False) -> Word:
        result = Word("", word.bits, 1 if reduces else word.lanes)
        suffix = f"i{word.bits}" if word.lanes == 1 else f"v{word.lanes}i{word.bits}"
        function = f"{result.type} @llvm.{name}.{suffix}"
        self.module.declare(f"declare {function}({word.type}{extra and ', i1'})")
        return result._replace(text=self.named(f"call {function}({word}{extra})"))

    def lowest_bit(self, word: Word) -> Word:
        """The number of the lowest bit that is set; there must be one."""
        return self.resize(self.intrinsic("cttz", word, ", i1 true"), 32)

    def stack_pointer(self) -> Word:
        self.module.declare("declare ptr @llvm.stacksave.p0()")
        pointer = self.named("call ptr @llvm.stacksave.p0()")
        return Word(self.named(f"ptrtoint ptr {pointer} to i64"), 64)

    def call(self, function: str, bits: int, arguments: Sequence[Word]) -> Word:
        listed = ", ".join(str(scalar(argument)) for argument in arguments)
        return Word(self.named(f"call i{bits} {function}({listed})"), bits)

    def hashed(self, word: Word) -> Word:
        """64 bits, of which the high ones are well mixed."""
        mixed = constant(0, 64)
        for offset in range(0, word.bits, 64):
            piece = self.resize(self.op("lshr", word, offset), 64)
            mixed = self.op("mul", self.op("xor", piece, mixed), MIXER)
        return mixed


def scalar(word: Word) -> Word:
    if word.lanes > 1:
        raise NotNative("no vector instruction does this")
    return word
