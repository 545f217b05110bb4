"""Code for whole kernel functions, and for the program's entry."""

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Function, Program
from workbench.evaluate.native.bags import mask_bits
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.frame import FunctionFrame, Shared, call_function
from workbench.evaluate.native.ir import MemoryCell, Word, constant
from workbench.evaluate.native.memos import define_memo, fits_memo
from workbench.evaluate.native.runtime import BAG_BYTES, OUT_OF_STACK, TOO_DEEP, UNWIND
from workbench.evaluate.native.statements import StatementWriter
from workbench.language.limits import CALL_DEPTH


def define_function(shared: Shared, function: Function, program: Program, room: int) -> None:
    """`room` is the number of bytes that its memo may take."""
    name, attributes = shared.names[function], ""
    if function.memoized and fits_memo(function, shared.layouts):
        define_memo(FunctionFrame(shared, function), name, f"{name}.body", room)
        name, attributes = f"{name}.body", "noinline"
    frame = FunctionFrame(shared, function)
    code, on_entry = frame.code, _enter(frame)

    def leave() -> None:
        for counter, old in on_entry.items():
            code.store(counter, old)

    for parameter, argument in zip(function.parameters, frame.arguments, strict=True):
        frame.assign(parameter, argument)
    StatementWriter(frame, program.watched if function is program.main else ()).block(function.body)
    leave()
    is_in_out = frame.list_bag(function.result)
    frame.give(constant(0, 1) if is_in_out else code.load(frame.cell(function.result)))
    frame.place_exits()
    code.place(UNWIND)
    leave()
    if function is program.main:
        frame.report(shared.runtime.watched, list(map(frame.read, program.watched)))
    frame.give_failure()
    frame.define(name, attributes)


def _enter(frame: FunctionFrame) -> dict[MemoryCell, Word]:
    """Take room for the list bags, and check the depth of a recursive call.

    Gives the runtime's counters that this has raised, each with its value before.
    """
    code, shared, runtime = frame.code, frame.shared, frame.shared.runtime
    before: dict[MemoryCell, Word] = {}
    list_bags = [bag for bag in kernel.bags(frame.function) if not mask_bits(bag, code.layouts)]
    if list_bags:
        first = before[runtime.next_bag] = code.load(runtime.next_bag)
        code.store(runtime.next_bag, code.op("add", first, len(list_bags)))
        code.line(f"%bags = getelementptr [{BAG_BYTES} x i8], ptr {shared.bags}, {first}")
    if frame.function.recursive:
        depth = before[runtime.depth] = code.load(runtime.depth)
        code.store(runtime.depth, code.op("add", depth, 1))
        with code.when(code.compare("ugt", depth, CALL_DEPTH)):
            frame.fail(TOO_DEEP)
        with code.when(code.compare("ult", code.stack_pointer(), code.load(runtime.stack_limit))):
            frame.fail(OUT_OF_STACK)
        frame.poll()
    return before


def define_entry(shared: Shared, main: Function) -> None:
    """Define `entry`, which takes the position to start at and gives whether the program failed."""
    code = Code(shared.module, shared.layouts)
    start = code.resize(Word("%start", 64), shared.layouts.register(main.parameters[0].type))
    _, failed = call_function(code, shared.names[main], main, [start], None)
    code.leave(f"ret {code.resize(failed, 64)}")
    code.define("i64 @entry(i64 %start)")
