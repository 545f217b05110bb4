"""Code for the statements of one kernel function."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

from workbench.evaluate import kernel
from workbench.evaluate.kernel import BagType, Function, Statement
from workbench.evaluate.native.bags import ListBag, stored_type
from workbench.evaluate.native.domains import Domains, Round, decoded
from workbench.evaluate.native.enumeration import Enumeration
from workbench.evaluate.native.expressions import Expressions
from workbench.evaluate.native.ir import Cell, Module, Word, constant
from workbench.evaluate.native.layout import Layouts, rounded
from workbench.evaluate.native.packing import Held, SetBuilder
from workbench.evaluate.native.runtime import BAG_BYTES, INTERRUPTED, PRINTS, VALUE_BYTES, Runtime
from workbench.language.tree import Expr, Ref, Variable
from workbench.language.types import SetType, Type

UNWIND = "unwind"
_QUICK_ROUNDS = 256


@dataclass
class Shared:
    """What the functions of one program have in common."""

    module: Module
    layouts: Layouts
    runtime: Runtime
    enumeration: Enumeration
    names: Mapping[Function, str]
    bags: str  # pointer to the stack of list bags


class Statements(Expressions):
    """A function gives its result and whether it failed; one with a list bag fills `%out`."""

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared.module, shared.layouts)
        self.shared = shared
        self.runtime = shared.runtime
        self._variables: dict[Variable, Cell] = {}
        self._bag_offsets: dict[Variable, int] = {}
        self._builders: dict[Variable, SetBuilder] = {}
        self.out: Variable | None = None
        self._loop_ends: list[str] = []

    def stored(self, variable: Variable) -> Type:
        return stored_type(variable.type, self.layouts)

    def home(self, variable: Variable) -> Cell:
        if variable not in self._variables:
            self._variables[variable] = self.cell(self.layouts.register(self.stored(variable)))
        return self._variables[variable]

    def variable(self, variable: Variable) -> Held:
        return Held(self.load(self.home(variable)), self.stored(variable))

    def put(self, variable: Variable, value: Held) -> None:
        self.store(self.home(variable), self.convert(value, self.stored(variable)).word)

    def list_bag(self, variable: Variable) -> ListBag | None:
        type = self.stored(variable)
        if not isinstance(type, BagType):
            return None
        pointer = "%out"
        if variable is not self.out:
            offset = self._bag_offsets.setdefault(variable, BAG_BYTES * len(self._bag_offsets))
            pointer = self.at("%bags", offset, 64).pointer
        return ListBag(self, self.runtime, pointer, rounded(self.layouts.bits(type.element)))

    def is_empty(self, bag: Expr) -> Word:
        assert isinstance(bag, Ref)
        listed = self.list_bag(bag.variable)
        return self.compare(
            "eq", listed.length() if listed else self.variable(bag.variable).word, 0
        )

    def poll(self) -> None:
        runtime = self.runtime
        fuel = self.op("sub", self.load(runtime.fuel), 1)
        self.store(runtime.fuel, fuel)

        def make(name: str) -> None:
            code = Statements(self.shared)
            refill = code.call(runtime.poll, 64, [code.load(runtime.position)])
            code.store(runtime.fuel, refill)
            code.store(runtime.status, constant(INTERRUPTED, 64))
            code.leave(f"ret {code.compare('eq', refill, 0)}")
            code.define(f"internal i1 {name}() nounwind noinline cold")

        with self.when(self.compare("eq", fuel, 0)):
            self.jump_if(self.call(self.module.once("poll", make), 1, []), UNWIND)

    def fail(self, status: int) -> None:
        self.store(self.runtime.status, constant(status, 64))
        self.jump(UNWIND)

    def report(self, memory: str, values: Sequence[Held]) -> None:
        for index, value in enumerate(values):
            bits = rounded(self.layouts.bits(value.type))
            self.store(self.at(memory, index * VALUE_BYTES, bits), self.code_of(value, bits))

    def block(self, statements: Sequence[Statement]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, statement: Statement) -> None:
        match statement:
            case kernel.Put():
                self.put(statement.variable, self.value(statement.value, {}))
            case kernel.When():
                after = self.label()
                with self.when(self.value(statement.condition, {}).word):
                    self.block(statement.then)
                    self.jump(after)
                self.block(statement.otherwise)
                self.place(after)
            case kernel.Repeat():
                with self.loop() as done:
                    self._round(statement, done)
            case kernel.Each():
                with self._rounds(statement.domain) as (held, done):
                    self.put(statement.variable, held)
                    self._round(statement, done)
            case kernel.Stop():
                self.jump(self._loop_ends[-1])
            case kernel.Abort(fault):
                shown = [self.value(value, {}) for value in fault.shown] if fault else []
                self.report(self.runtime.shown.pointer, shown)
                self.fail(self.runtime.number(fault))
            case kernel.Invoke():
                self._invoke(statement)
            case kernel.Reached():
                self.store(
                    self.runtime.position, self.resize(self.value(statement.position, {}).word, 64)
                )
            case kernel.Open(Variable(type=SetType() as type) as variable):
                self._builders[variable] = SetBuilder(self, type)
            case kernel.Add(variable, value) if variable in self._builders:
                self._builders[variable].add_value(self.value(value, {}))
            case kernel.Close(variable):
                self.store(self.home(variable), self._builders[variable].finish())
            case kernel.Open() | kernel.Add() | kernel.Swap():
                self._on_bag(statement)
            case kernel.Output():
                self.fail(PRINTS)

    def _round(self, loop: kernel.Each | kernel.Repeat, done: str) -> None:
        if kernel.may_take_long(loop, _QUICK_ROUNDS):
            self.poll()
        self._loop_ends.append(done)
        self.block(loop.body)
        self._loop_ends.pop()

    def _on_bag(self, statement: kernel.Open | kernel.Add | kernel.Swap) -> None:
        if isinstance(statement, kernel.Swap):
            first, second = self.list_bag(statement.first), self.list_bag(statement.second)
            if first and second:
                first.swap(second)
            else:
                values = self.variable(statement.first), self.variable(statement.second)
                self.put(statement.first, values[1])
                self.put(statement.second, values[0])
            return
        variable, listed = statement.variable, self.list_bag(statement.variable)
        type = self.stored(variable)
        assert isinstance(type, SetType | BagType)
        if isinstance(statement, kernel.Add):
            value = self.value(statement.value, {})
            item = self.field_code(value, type.element, listed.bits if listed else 32)
            if listed:
                self.add(listed, item)
            else:
                self.store(self.home(variable), self.with_bit(self.variable(variable).word, item))
        elif listed:
            listed.clear()
        else:
            self.put(variable, self.literal(frozenset(), type))

    def add(self, bag: ListBag, item: Word) -> None:
        with self.when(bag.add(item)):
            self.fail(INTERRUPTED)

    def result_bits(self, function: Function) -> int:
        type = self.stored(function.result)
        return 1 if isinstance(type, BagType) else self.layouts.register(type)

    def call_function(
        self, name: str, function: Function, arguments: Sequence[Word], out: ListBag | None
    ) -> tuple[Word, Word]:
        bits = self.result_bits(function)
        listed = ", ".join([*map(str, arguments), *([f"ptr {out.pointer}"] if out else [])])
        pair = f"{{i{bits}, i1}}"
        both = self.named(f"call fastcc {pair} {name}({listed})")
        result, failed = (self.named(f"extractvalue {pair} {both}, {index}") for index in (0, 1))
        return Word(result, bits), Word(failed, 1)

    def _invoke(self, call: kernel.Invoke) -> None:
        function, out = call.function, self.list_bag(call.result)
        types = [parameter.type for parameter in function.parameters]
        arguments = list(map(self.value_as, call.arguments, types))
        result, failed = self.call_function(self.shared.names[function], function, arguments, out)
        if call.catching:
            result = self.select(failed, constant(0, 1), result)
            failed = self.op("and", failed, self.compare("slt", self.load(self.runtime.status), 0))
        self.jump_if(failed, UNWIND)
        if not out:
            self.store(self.home(call.result), result)

    def _rounds(self, domain: kernel.Domain) -> AbstractContextManager[Round]:
        match domain:
            case kernel.Elements(Ref(BagType(element), variable=bag)):
                listed = self.list_bag(bag)
                items = listed.each() if listed else self.each_bit(self.variable(bag).word)
                return decoded(self, items, element)
        return Domains(self, self.shared.enumeration).rounds(domain)
