"""Code for whole kernel functions: their frames, their memos, and the program's entry."""

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Function, Program
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.layout import rounded
from workbench.evaluate.native.packing import Held
from workbench.evaluate.native.runtime import BAG_BYTES, OUT_OF_STACK, TOO_DEEP
from workbench.evaluate.native.statements import UNWIND, Shared, Statements
from workbench.language.limits import CALL_DEPTH
from workbench.language.types import TupleType

_WIDEST_KEY = 256
_MEMO_BYTES = 2**27  # of all memos of a program together, if every entry gets used
_HASHED_INDEX = 18  # bits; hashing touches pages all over a table, which costs more than it saves


class _Frame(Statements):
    def __init__(self, shared: Shared, function: Function) -> None:
        super().__init__(shared)
        self.function = function
        self.arguments = [
            Held(Word(f"%a{index}", self.layouts.register(parameter.type)), parameter.type)
            for index, parameter in enumerate(function.parameters)
        ]
        if isinstance(self.stored(function.result), kernel.BagType):
            self.out = function.result
        self._pair = f"{{i{self.result_bits(function)}, i1}}"

    def give(self, result: Word | None) -> None:
        """Without a result, the function has failed."""
        if result is None:
            self.leave(f"ret {self._pair} {{i{self.result_bits(self.function)} 0, i1 true}}")
        else:
            pair = self.named(f"insertvalue {self._pair} zeroinitializer, {result}, 0")
            self.leave(f"ret {self._pair} {pair}")

    def finish(self, name: str, attributes: str = "") -> None:
        parameters = [str(argument.word) for argument in self.arguments]
        listed = ", ".join(parameters + ["ptr %out"] * bool(self.out))
        self.define(f"internal fastcc {self._pair} {name}({listed}) nounwind {attributes}")


def define_function(shared: Shared, function: Function, program: Program) -> None:
    name = shared.names[function]
    key = TupleType(tuple(parameter.type for parameter in function.parameters))
    if function.memoized and sum(map(shared.layouts.bits, key.items)) < _WIDEST_KEY:
        room = _MEMO_BYTES // sum(other.memoized for other in program.functions)
        _define_memo(_Frame(shared, function), name, key, room)
        name += ".body"
    code, runtime = _Frame(shared, function), shared.runtime
    bag_count = sum(isinstance(code.stored(bag), kernel.BagType) for bag in kernel.bags(function))
    counters = [(runtime.next_bag, bag_count), (runtime.depth, int(function.recursive))]
    on_entry = [(cell, code.load(cell), step) for cell, step in counters if step]
    for cell, old, step in on_entry:
        code.store(cell, code.op("add", old, step))
    if bag_count:
        code.line(f"%bags = getelementptr [{BAG_BYTES} x i8], ptr {shared.bags}, {on_entry[0][1]}")
    if function.recursive:
        with code.when(code.compare("ugt", on_entry[-1][1], CALL_DEPTH)):
            code.fail(TOO_DEEP)
        with code.when(code.compare("ult", code.stack_pointer(), code.load(runtime.stack_limit))):
            code.fail(OUT_OF_STACK)
        code.poll()
    for parameter, argument in zip(function.parameters, code.arguments, strict=True):
        code.put(parameter, argument)
    code.block(function.body)
    for cell, old, _ in on_entry:
        code.store(cell, old)
    code.give(constant(0, 1) if code.out else code.variable(function.result).word)
    code.place(UNWIND)
    for cell, old, _ in on_entry:
        code.store(cell, old)
    if function is program.main:
        code.report(
            runtime.watched.pointer, [code.variable(variable) for variable in program.watched]
        )
    code.give(None)
    code.finish(name, "noinline" if name.endswith(".body") else "")


def _define_memo(code: _Frame, name: str, key_type: TupleType, room: int) -> None:
    """A table in which each new entry replaces the one in its place, so it never grows.

    Of a list bag, only a single value is remembered; most choices in models have just one.
    """
    function, layouts = code.function, code.layouts
    key_bits = layouts.bits(key_type)
    packed = code.pack(code.arguments, layouts.slots(key_type), key_type).word
    key = code.op("or", code.resize(packed, rounded(key_bits + 1)), 1 << key_bits)  # never zero
    out = code.list_bag(function.result) if code.out else None
    result_bits = out.bits if out else code.result_bits(function)
    entry_bytes = (key.bits + rounded(result_bits)) // 8
    index_bits, index = key_bits, packed
    if entry_bytes << key_bits > room:
        index_bits = min(_HASHED_INDEX, (room // entry_bytes).bit_length() - 1)
        index = code.op("lshr", code.hashed(key), 64 - index_bits)
    table = code.module.memory(entry_bytes << index_bits)
    code.runtime.memos.append(table)
    known = code.at(table.pointer, code.low_bits(index, index_bits), key.bits, scale=entry_bytes)
    remembered = code.at(known.pointer, key.bits // 8, result_bits)
    with code.when(code.compare("eq", code.load(known), key)):
        if out:
            out.clear()
            code.add(out, code.load(remembered))
        code.give(constant(0, 1) if out else code.load(remembered))
    words = [argument.word for argument in code.arguments]
    result, failed = code.call_function(f"{name}.body", function, words, out)
    code.jump_if(failed, UNWIND)
    with code.when(code.compare("eq", out.length(), 1) if out else constant(1, 1)):
        code.store(known, key)
        code.store(remembered, out.item(constant(0, 64)) if out else result)
    code.give(result)
    code.place(UNWIND)
    code.give(None)
    code.finish(name)


def define_entry(shared: Shared, main: Function) -> None:
    """`entry` takes the position to start at, and gives whether the program failed."""
    code = Statements(shared)
    start = code.resize(Word("%start", 64), shared.layouts.register(main.parameters[0].type))
    _, failed = code.call_function(shared.names[main], main, [start], None)
    code.leave(f"ret {code.resize(failed, 64)}")
    code.define("i64 @entry(i64 %start)")
