"""The variables and bags of one kernel function, and how it calls, polls and fails.

A function gives a pair: its result, and whether it failed. One whose result is a list bag fills the
caller's, at `%out`, instead. The reason for a failure is in the runtime's `status`.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from workbench.evaluate import activities
from workbench.evaluate.activities import Activity
from workbench.evaluate.kernel import Bag, Function, Log, Table
from workbench.evaluate.native.bags import ListBag, MaskBag, mask_bits
from workbench.evaluate.native.conversion import convert
from workbench.evaluate.native.emitter import Code
from workbench.evaluate.native.enumeration import Enumeration
from workbench.evaluate.native.expressions import ExpressionWriter
from workbench.evaluate.native.ir import Memory, MemoryCell, Module, Word, constant
from workbench.evaluate.native.layout import Layouts, rounded
from workbench.evaluate.native.packing import Held, code_of
from workbench.evaluate.native.runtime import (
    ACTIVITY_NUMBERS,
    BAG_BYTES,
    INTERRUPTED,
    UNWIND,
    VALUE_BYTES,
    Runtime,
)
from workbench.evaluate.native.tables import NativeLog, NativeTable
from workbench.language.tree import Expr, Variable


@dataclass
class Shared:
    """What the functions of one program have in common."""

    module: Module
    layouts: Layouts
    runtime: Runtime
    enumeration: Enumeration
    names: Mapping[Function, str]
    bags: str  # a pointer to the stack of the list bags' headers
    tables: Mapping[Table, NativeTable]
    logs: Mapping[Log, NativeLog]


class FunctionFrame:
    """One function while it is written: its emitter, its arguments and where it keeps things."""

    def __init__(self, shared: Shared, function: Function) -> None:
        self.shared = shared
        self.function = function
        self.code = Code(shared.module, shared.layouts)
        self.arguments = [
            Held(Word(f"%a{index}", shared.layouts.register(parameter.type)), parameter.type)
            for index, parameter in enumerate(function.parameters)
        ]
        self.activity = activities.of_function(function)  # of the code that is being written
        self._exits: dict[Activity, str] = {}
        self._expressions = ExpressionWriter(self.code, self.read, self._poll_in_vector_loop)
        self._cells: dict[Variable | Bag, MemoryCell] = {}
        self._bag_offsets: dict[Bag, int] = {}

    def value(self, node: Expr) -> Held:
        return self._expressions.value(node, {})

    def cell(self, place: Variable | Bag) -> MemoryCell:
        """Where a variable or a mask bag is kept."""
        if place not in self._cells:
            self._cells[place] = self.code.cell(register_bits(place, self.code.layouts))
        return self._cells[place]

    def read(self, variable: Variable) -> Held:
        return Held(self.code.load(self.cell(variable)), variable.type)

    def assign(self, variable: Variable, value: Held) -> None:
        self.code.store(self.cell(variable), convert(self.code, value, variable.type).word)

    def bag(self, bag: Bag) -> MaskBag | ListBag:
        return self.list_bag(bag) or MaskBag(self.code, self.cell(bag))

    def list_bag(self, place: Variable | Bag) -> ListBag | None:
        """The code for a list bag; None for what is kept in a cell."""
        code = self.code
        if not isinstance(place, Bag) or mask_bits(place, code.layouts):
            return None
        pointer = "%out"
        if place is not self.function.result:
            offset = self._bag_offsets.setdefault(place, BAG_BYTES * len(self._bag_offsets))
            pointer = code.at("%bags", offset, 64).pointer
        bits = rounded(code.layouts.bits(place.element))
        return ListBag(code, self.shared.runtime, pointer, bits)

    def poll(self) -> None:
        """Use up one round of fuel. When none is left, ask the host whether to go on."""
        code, runtime = self.code, self.shared.runtime
        fuel = code.op("sub", code.load(runtime.fuel), 1)
        code.store(runtime.fuel, fuel)

        def make(name: str) -> None:
            inner = Code(code.module, code.layouts)
            refill = inner.call(runtime.poll, 64, [inner.load(runtime.position)])
            inner.store(runtime.fuel, refill)
            inner.store(runtime.status, constant(INTERRUPTED, 64))  # read only after a failure
            inner.leave(f"ret {inner.compare('eq', refill, 0)}")
            inner.define(f"internal i1 {name}() nounwind noinline cold")

        with code.when(code.compare("eq", fuel, 0)):
            self.jump_if_failed(code.call(code.module.once("poll", make), 1, []))

    def _poll_in_vector_loop(self, variable: Variable) -> None:
        with self.busy_with(activities.of_variable(variable)):
            self.poll()

    @contextmanager
    def busy_with(self, activity: Activity | None) -> Iterator[None]:
        outer = self.activity
        self.activity = activities.foremost([outer, activity])
        yield
        self.activity = outer

    def jump_if_failed(self, failed: Word) -> None:
        """Give up after a call or a poll that has failed, and leave the present activity with the
        runtime, unless one further in weighs as much. Code that goes on does none of this."""
        code = self.code
        if self.activity is None:
            code.jump_if(failed, UNWIND)
            return
        if self.activity not in self._exits:
            self._exits[self.activity] = code.label()
        code.jump_if(failed, self._exits[self.activity])

    def place_exits(self) -> None:
        """Emit what `jump_if_failed` jumps to, where no code falls through."""
        code, runtime = self.code, self.shared.runtime
        for activity, label in self._exits.items():
            code.place(label)
            is_heavier = code.compare(
                "ult", code.load(runtime.activity), activity.weight * ACTIVITY_NUMBERS
            )
            code.jump_unless(is_heavier, UNWIND)
            code.store(runtime.activity, constant(runtime.code_of(activity), 64))
            code.jump(UNWIND)

    def fail(self, status: int) -> None:
        self.code.store(self.shared.runtime.status, constant(status, 64))
        self.code.jump(UNWIND)

    def report(self, memory: Memory, values: Sequence[Held]) -> None:
        """Leave the values' codes where the runtime reads them after a failure."""
        code = self.code
        for index, value in enumerate(values):
            bits = rounded(code.layouts.bits(value.type))
            code.store(memory.cell(index * VALUE_BYTES, bits), code_of(code, value, bits))

    def give(self, result: Word) -> None:
        pair = _pair(self.function, self.code.layouts)
        both = self.code.named(f"insertvalue {pair} zeroinitializer, {result}, 0")
        self.code.leave(f"ret {pair} {both}")

    def give_failure(self) -> None:
        function, layouts = self.function, self.code.layouts
        nothing = constant(0, register_bits(function.result, layouts))
        self.code.leave(f"ret {_pair(function, layouts)} {{{nothing}, i1 true}}")

    def define(self, name: str, attributes: str = "") -> None:
        """Add the finished function to the module."""
        parameters = [str(argument.word) for argument in self.arguments]
        if self.list_bag(self.function.result):
            parameters.append("ptr %out")
        heading = f"{_pair(self.function, self.code.layouts)} {name}({', '.join(parameters)})"
        self.code.define(f"internal fastcc {heading} nounwind {attributes}")


def register_bits(place: Variable | Bag, layouts: Layouts) -> int:
    """The width in which it is kept or returned. For a list bag one idle bit is returned."""
    if isinstance(place, Bag):
        return mask_bits(place, layouts) or 1
    return layouts.register(place.type)


def call_function(
    code: Code, name: str, function: Function, arguments: Sequence[Word], out: ListBag | None
) -> tuple[Word, Word]:
    """Emit a call, and give its result and whether it failed."""
    listed = ", ".join([*map(str, arguments), *([f"ptr {out.pointer}"] if out else [])])
    pair = _pair(function, code.layouts)
    both = code.named(f"call fastcc {pair} {name}({listed})")
    result, failed = (code.named(f"extractvalue {pair} {both}, {index}") for index in (0, 1))
    return Word(result, register_bits(function.result, code.layouts)), Word(failed, 1)


def _pair(function: Function, layouts: Layouts) -> str:
    return f"{{i{register_bits(function.result, layouts)}, i1}}"
