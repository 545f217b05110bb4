"""Writes LLVM IR as text, which is many times quicker than building it from objects.

All names are numbers, so no text of the user's gets into it.
"""

import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager

from workbench.evaluate.control import NotNative
from workbench.evaluate.native.blocks import Blocks
from workbench.evaluate.native.ir import MIXER, MemoryCell, Module, Word, constant, ones, scalar
from workbench.evaluate.native.layout import Layouts

_ON_CONSTANTS: dict[str, Callable[[int, int], int]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
}
_NEUTRAL = {"add": 0, "sub": 0, "or": 0, "xor": 0, "shl": 0, "lshr": 0, "mul": 1, "and": -1}
"""The right operand that leaves the left one as it is."""
_COMMUTATIVE = frozenset(("add", "mul", "and", "or", "xor"))


class Code(Blocks):
    """The emitter of one function's body. State lives in cells, and all else in words."""

    def __init__(self, module: Module, layouts: Layouts) -> None:
        super().__init__(module)
        self.layouts = layouts

    @contextmanager
    def counting(self, end: Word, start: Word | None = None) -> Iterator[tuple[Word, str]]:
        """Gives each number from `start`, or 0, to below `end`, and the loop's exit label."""
        next_ = self.cell(end.bits, start or constant(0, end.bits))
        with self.loop() as done:
            index = self.load(next_)
            self.jump_if(self.compare("uge", index, end), done)
            self.store(next_, self.op("add", index, 1))
            yield index, done

    def at(self, base: str, offset: Word | int, bits: int, scale: int = 1) -> MemoryCell:
        """The cell that lies `offset` times `scale` bytes after a pointer."""
        assert base not in self._stores, "a cell of the frame has no neighbours"
        index = constant(offset, 64) if isinstance(offset, int) else self.resize(offset, 64)
        if index.known == 0:
            return MemoryCell(base, bits)
        return MemoryCell(
            self.computed(f"getelementptr [{scale} x i8], ptr {base}, {scalar(index)}"), bits
        )

    def spread(self, word: Word, lanes: int) -> Word:
        """The word as a vector that has it in each lane."""
        if word.lanes == lanes:
            return word
        if word.bits > 64:
            raise NotNative("too wide for a vector")
        if word.known is not None:
            return Word(f"splat ({word})", word.bits, lanes)
        type = f"<{lanes} x i{word.bits}>"
        first = self.computed(f"insertelement {type} poison, {word}, i32 0")
        shuffle = f"shufflevector {type} {first}, {type} poison, <{lanes} x i32> zeroinitializer"
        return Word(self.computed(shuffle), word.bits, lanes)

    def op(self, name: str, left: Word, right: Word | int) -> Word:
        """Emit the binary instruction of this name, on scalars or vectors."""
        bits = left.bits
        if isinstance(right, int):
            right = constant(right, bits)
        if left.known is not None:
            if right.known is not None and name in _ON_CONSTANTS:
                return constant(_ON_CONSTANTS[name](left.known, right.known), bits)
            if name in _COMMUTATIVE:
                left, right = right, left
        if name in _NEUTRAL and right.known == _NEUTRAL[name] % (1 << bits):
            return left
        return self._binary(name, left, right, bits)

    def _binary(self, name: str, left: Word, right: Word, bits: int) -> Word:
        if left.lanes == right.lanes == 1:
            return Word(self.computed(f"{name} i{left.bits} {left.text}, {right.text}"), bits)
        lanes = max(left.lanes, right.lanes)
        left, right = self.spread(left, lanes), self.spread(right, lanes)
        return Word(self.computed(f"{name} {left}, {right.text}"), bits, lanes)

    def shift(self, name: str, word: Word, distance: Word) -> Word:
        """A distance past the width gives some value, where LLVM alone would give poison."""
        distance = self.resize(distance, word.bits)
        shifted = self.op(name, word, distance)
        if distance.known is not None and distance.known < word.bits:
            return shifted
        return Word(self.computed(f"freeze {shifted}"), shifted.bits, shifted.lanes)

    def compare(self, predicate: str, left: Word, right: Word | int) -> Word:
        if isinstance(right, int):
            right = constant(right, left.bits)
        if left.bits == 1 and predicate in ("eq", "ne"):  # LLVM is slow to compare single bits
            differs = self.op("xor", left, right)
            return differs if predicate == "ne" else self.invert(differs)
        return self._binary(f"icmp {predicate}", left, right, 1)

    def invert(self, word: Word) -> Word:
        return self.op("xor", word, -1)

    def select(self, condition: Word, then: Word, otherwise: Word) -> Word:
        lanes = max(condition.lanes, then.lanes, otherwise.lanes)
        condition, then = self.spread(condition, lanes), self.spread(then, lanes)
        instruction = f"select {condition}, {then}, {self.spread(otherwise, lanes)}"
        return Word(self.computed(instruction), then.bits, lanes)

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
        type = Word("", bits, word.lanes).type
        return Word(self.computed(f"{how} {word} to {type}"), bits, word.lanes)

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
