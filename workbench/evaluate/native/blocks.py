"""The basic blocks of one function of LLVM IR, and the cells in its frame.

LLVM's time goes with the length of the text, so three things are left out as it is written: code
that no jump leads to, loads of what a cell is known to hold, and cells that are then never loaded.

A cell is known to hold a word if each path to this point has last stored or loaded that very word.
That is sound because no cell's address is passed on, and because the only jumps backward are those
of `loop`, at whose head all is forgotten.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from workbench.evaluate.native.ir import MemoryCell, Module, Word

_MOST_KNOWN = 64  # cells; each branch copies what is known
_Contents = dict[str, Word]  # by the cells' pointers


class _Ending:
    """A context that does something at its end. `contextmanager` takes several times as long."""

    __slots__ = ("_end",)

    def __init__(self, end: Callable[[], None]) -> None:
        self._end = end

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._end()


class Blocks:
    """Writes the jumps, loads and stores of one function. All names in it are numbers."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._lines: list[str] = []
        self._count = 0
        self._is_reached = True
        self._cells: list[MemoryCell] = []
        self._buffers: list[str] = []  # the lines that make them
        self._stores: dict[str, list[int]] = {}  # for each cell, the numbers of the lines
        self._loaded: set[str] = set()
        self._contents: _Contents = {}
        self._arrivals: dict[str, _Contents] = {}  # what holds at all jumps to a label yet to come
        self._placed: set[str] = set()
        self._computed: dict[str, str] = {}  # the names of this block's pure instructions

    def define(self, heading: str) -> None:
        """Add the finished function to the module."""
        assert not self._arrivals, "a jump leads nowhere"
        self.leave("unreachable")
        lines, frame = self._lines, [*self._buffers]
        for pointer, bits in self._cells:
            if pointer in self._loaded:
                frame.append(f"{pointer} = alloca i{bits}, align 8")
            else:
                for number in self._stores[pointer]:
                    lines[number] = ""
        self.module.parts.append(
            "\n".join([f"define {heading} {{", *frame, *filter(None, lines), "}"])
        )

    def line(self, text: str) -> None:
        if self._is_reached:
            self._lines.append(text)

    def named(self, instruction: str) -> str:
        """Emit an instruction, and give the name of its result."""
        self._count += 1
        name = f"%v{self._count}"
        if self._is_reached:
            self._lines.append(f"{name} = {instruction}")
        return name

    def computed(self, instruction: str) -> str:
        """The same for one that reads and writes no memory, so that once in a block will do."""
        name = self._computed.get(instruction)
        if name is None:
            name = self._computed[instruction] = self.named(instruction)
        return name

    def label(self) -> str:
        self._count += 1
        return f"b{self._count}"

    def place(self, label: str) -> None:
        """Go on at `label`, falling through to it. All jumps to it have been emitted."""
        if label in self._arrivals:
            self.jump(label)
            self._begin(label, self._arrivals.pop(label))
        self._placed.add(label)

    def _begin(self, label: str, contents: _Contents) -> None:
        self._lines.append(f"{label}:")
        self._is_reached, self._contents, self._computed = True, contents, {}

    def leave(self, terminator: str) -> None:
        """End the basic block. What is emitted next, up to a label, is never reached."""
        self.line(terminator)
        self._is_reached = False

    def jump(self, label: str) -> None:
        if self._is_reached:
            self._arrive_at(label)
            self.leave(f"br label %{label}")

    def jump_if(self, condition: Word, label: str) -> None:
        self._branch(condition, label, jumps_on=1)

    def jump_unless(self, condition: Word, label: str) -> None:
        self._branch(condition, label, jumps_on=0)

    def _branch(self, condition: Word, label: str, jumps_on: int) -> None:
        if condition.known == jumps_on:
            self.jump(label)
        elif condition.known is None and self._is_reached:
            onward = self.label()
            then, otherwise = (label, onward) if jumps_on else (onward, label)
            self._arrive_at(label)
            self._lines.append(f"br i1 {condition.text}, label %{then}, label %{otherwise}")
            self._begin(onward, self._contents)

    def _arrive_at(self, label: str) -> None:
        assert label not in self._placed, "only a loop may jump backward"
        now, earlier = self._contents, self._arrivals.get(label)
        if earlier is None:
            self._arrivals[label] = now.copy()
        elif earlier:
            self._arrivals[label] = {c: word for c, word in earlier.items() if now.get(c) is word}

    def when(self, condition: Word) -> _Ending:
        after = self.label()
        self.jump_unless(condition, after)
        return _Ending(partial(self.place, after))

    @contextmanager
    def loop(self) -> Iterator[str]:
        """Repeats until a jump to the label that it gives."""
        head, after = self.label(), self.label()
        if self._is_reached:
            self.leave(f"br label %{head}")
            self._begin(head, {})
        yield after
        self.leave(f"br label %{head}")
        self.place(after)

    def cell(self, bits: int, initial: Word | None = None) -> MemoryCell:
        """A new cell in this function's frame. Only `load` and `store` may be given it."""
        cell = MemoryCell(f"%c{len(self._cells)}", bits)
        self._cells.append(cell)
        self._stores[cell.pointer] = []
        if initial:
            self.store(cell, initial)
        return cell

    def buffer(self, initial: Word) -> MemoryCell:
        """New memory in this function's frame. Unlike a cell, it may be used part by part."""
        pointer = f"%m{len(self._buffers)}"
        self._buffers.append(f"{pointer} = alloca i{initial.bits}, align 8")
        self.store(MemoryCell(pointer, initial.bits), initial)
        return MemoryCell(pointer, initial.bits)

    def load(self, cell: MemoryCell) -> Word:
        pointer, bits = cell
        word = self._contents.get(pointer)
        if word is None:
            word = Word(self.named(f"load i{bits}, ptr {pointer}, align 4"), bits)
            if pointer in self._stores and self._is_reached:
                self._loaded.add(pointer)
                self._note(pointer, word)
        return word

    def store(self, cell: MemoryCell, value: Word) -> None:
        pointer, bits = cell
        assert bits == value.bits and value.lanes == 1
        if not self._is_reached or self._contents.get(pointer) == value:
            return
        if pointer in self._stores:
            self._stores[pointer].append(len(self._lines))
            self._note(pointer, value)
        self._lines.append(f"store i{bits} {value.text}, ptr {pointer}, align 4")

    def _note(self, pointer: str, word: Word) -> None:
        if len(self._contents) >= _MOST_KNOWN:
            self._contents.clear()
        self._contents[pointer] = word
