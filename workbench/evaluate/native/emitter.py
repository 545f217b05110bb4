"""Writes LLVM IR as text, which is many times quicker than building it from objects.

All names are numbers, so no text of the user's gets into it.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.ir import MIXER, MemoryCell, Module, Word, constant, ones, scalar
from workbench.evaluate.native.layout import Layouts


class Code:
    """The emitter of one function's body. State lives in cells, which LLVM turns into registers."""

    def __init__(self, module: Module, layouts: Layouts) -> None:
        self.module = module
        self.layouts = layouts
        self._cells: list[str] = []
        self._lines: list[str] = []
        self._count = 0

    def define(self, heading: str) -> None:
        """Add the finished function to the module."""
        lines = [f"define {heading} {{", *self._cells, *self._lines, "unreachable", "}"]
        self.module.parts.append("\n".join(lines))

    def line(self, text: str) -> None:
        self._lines.append(text)

    def named(self, instruction: str) -> str:
        """Emit an instruction, and give the name of its result."""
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
        """End the basic block. What is emitted next, up to a label, is never reached."""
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

    def cell(self, bits: int, initial: Word | None = None) -> MemoryCell:
        """A new cell in this function's frame."""
        cell = MemoryCell(f"%c{len(self._cells)}", bits)
        self._cells.append(f"{cell.pointer} = alloca i{bits}, align 8")
        if initial:
            self.store(cell, initial)
        return cell

    def at(self, base: str, offset: Word | int, bits: int, scale: int = 1) -> MemoryCell:
        """The cell that lies `offset` times `scale` bytes after a pointer."""
        index = constant(offset, 64) if isinstance(offset, int) else self.resize(offset, 64)
        return MemoryCell(
            self.named(f"getelementptr [{scale} x i8], ptr {base}, {scalar(index)}"), bits
        )

    def load(self, cell: MemoryCell) -> Word:
        return Word(self.named(f"load i{cell.bits}, ptr {cell.pointer}, align 4"), cell.bits)

    def store(self, cell: MemoryCell, value: Word) -> None:
        assert cell.bits == value.bits
        self._lines.append(f"store {value}, ptr {cell.pointer}, align 4")

    def spread(self, word: Word, lanes: int) -> Word:
        """The word as a vector that has it in each lane."""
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
        """Emit the binary instruction of this name, on scalars or vectors."""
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
            is_negative = signed and word.known >= 2 ** (word.bits - 1)
            return constant(word.known - 2**word.bits if is_negative else word.known, bits)
        if word.lanes > 1 and bits > 64:
            raise NotNative("too wide for a vector")
        extension = "sext" if signed else "zext"
        how = "trunc" if bits < word.bits else extension
        result = Word("", bits, word.lanes)
        return result._replace(text=self.named(f"{how} {word} to {result.type}"))

    def low_bits(self, word: Word, how_many: int) -> Word:
        return self.op("and", word, ones(how_many, word.bits)) if how_many < word.bits else word

    def intrinsic(self, name: str, word: Word, reduces: bool = False) -> Word:
        """Call one of LLVM's own functions of one operand. One that `reduces` gives a scalar."""
        result = Word("", word.bits, 1 if reduces else word.lanes)
        suffix = f"i{word.bits}" if word.lanes == 1 else f"v{word.lanes}i{word.bits}"
        function = f"{result.type} @llvm.{name}.{suffix}"
        self.module.declare(f"declare {function}({word.type})")
        return result._replace(text=self.named(f"call {function}({word})"))

    def lowest_bit(self, word: Word) -> Word:
        """The number of the lowest bit that is set; there must be one."""
        function = f"{word.type} @llvm.cttz.{scalar(word).type}"
        self.module.declare(f"declare {function}({word.type}, i1)")
        return self.resize(Word(self.named(f"call {function}({word}, i1 true)"), word.bits), 32)

    def stack_pointer(self) -> Word:
        self.module.declare("declare ptr @llvm.stacksave.p0()")
        pointer = self.named("call ptr @llvm.stacksave.p0()")
        return Word(self.named(f"ptrtoint ptr {pointer} to i64"), 64)

    def call(self, function: str, bits: int, arguments: Sequence[Word]) -> Word:
        listed = ", ".join(str(scalar(argument)) for argument in arguments)
        return Word(self.named(f"call i{bits} {function}({listed})"), bits)

    def helper(
        self, key: Hashable, arguments: Sequence[Word], bits: int, body: Callable[..., Word]
    ) -> Word:
        """Call a function that `body` writes, from its `Code` and parameters, once for each key.

        The key must tell apart all that `body` and the widths depend on.
        """

        def make(name: str) -> None:
            code = Code(self.module, self.layouts)
            parameters = [Word(f"%x{index}", word.bits) for index, word in enumerate(arguments)]
            code.leave(f"ret {body(code, *parameters)}")
            code.define(f"internal i{bits} {name}({', '.join(map(str, parameters))}) nounwind")

        return self.call(self.module.once(key, make), bits, arguments)

    def hashed(self, word: Word) -> Word:
        """64 bits, of which the high ones are well mixed."""
        mixed = constant(0, 64)
        for offset in range(0, word.bits, 64):
            piece = self.resize(self.op("lshr", word, offset), 64)
            mixed = self.op("mul", self.op("xor", piece, mixed), MIXER)
        return mixed
