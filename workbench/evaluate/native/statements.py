"""Code for the statements of one kernel function."""

from collections.abc import Sequence
from typing import assert_never

from workbench.evaluate import activities, kernel, splitmix
from workbench.evaluate.kernel import Statement
from workbench.evaluate.native.conversion import convert, field_code
from workbench.evaluate.native.domains import rounds
from workbench.evaluate.native.frame import FunctionFrame, call_function
from workbench.evaluate.native.ir import Word, constant
from workbench.evaluate.native.packing import Held, is_made_by, unpack, zero_code
from workbench.evaluate.native.runtime import PRINTS
from workbench.evaluate.native.set_operators import add_value
from workbench.evaluate.native.sets import SetBuilder
from workbench.language.tree import Apply, Op, Variable
from workbench.language.types import SetType, TermType

_QUICK_ROUNDS = 256


class StatementWriter:
    """Writes statements into a function's frame."""

    def __init__(self, frame: FunctionFrame, inputs: Sequence[Variable]) -> None:
        self._inputs = inputs
        self._frame = frame
        self._code = frame.code
        self._runtime = frame.shared.runtime
        self._builders: dict[Variable, SetBuilder] = {}
        self._loop_ends: list[str] = []  # the labels after the loops around, the innermost last

    def block(self, statements: Sequence[Statement]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, statement: Statement) -> None:
        frame, code, runtime = self._frame, self._code, self._runtime
        match statement:
            case kernel.Assign():
                frame.assign(statement.variable, frame.value(statement.value))
            case kernel.If():
                self._if(statement)
            case kernel.For():
                with rounds(frame, statement.domain) as (value, done):
                    frame.assign(statement.variable, value)
                    self._loop_body(statement, done)
            case kernel.Loop():
                with code.loop() as done:
                    self._loop_body(statement, done)
            case kernel.Switch():
                self._switch(statement)
            case kernel.Break():
                code.jump(self._loop_ends[-1])
            case kernel.BreakIfEmpty():
                code.jump_if(frame.bag(statement.bag).is_empty(), self._loop_ends[-1])
            case kernel.Abort(fault):
                shown = [frame.value(node) for node in fault.shown] if fault else []
                frame.report(runtime.shown, shown)
                frame.fail(runtime.status_of(fault))
            case kernel.Invoke():
                self._invoke(statement)
            case kernel.Havoc(variable):
                frame.assign(variable, zero_code(code, variable.type))
            case kernel.Reached():
                code.store(runtime.position, code.resize(frame.value(statement.position).word, 64))
            case kernel.Reseed():
                code.store(runtime.randomness, code.resize(frame.value(statement.seed).word, 64))
            case kernel.Draw(variable):
                frame.assign(variable, Held(self._random_number(), variable.type))
            case kernel.BeginSet(variable):
                assert isinstance(variable.type, SetType)
                self._builders[variable] = SetBuilder(code, variable.type)
            case kernel.AddToSet():
                add_value(code, self._builders[statement.variable], frame.value(statement.value))
            case kernel.EndSet(variable):
                code.store(frame.cell(variable), self._builders[variable].finish())
            case kernel.ClearBag():
                frame.bag(statement.bag).clear()
            case kernel.AddToBag():
                bag, value = frame.bag(statement.bag), frame.value(statement.value)
                bag.add(field_code(code, value, statement.bag.element, bag.bits))
            case kernel.SwapBags():
                first, second = frame.bag(statement.first), frame.bag(statement.second)
                of_first, of_second = code.load(first.storage), code.load(second.storage)
                code.store(first.storage, of_second)
                code.store(second.storage, of_first)
            case kernel.Enter():
                self._enter(statement)
            case kernel.Append():
                number = code.resize(frame.value(statement.number).word, 32)
                frame.shared.logs[statement.log].append(code, number)
            case kernel.Output():
                frame.fail(PRINTS)
            case _:
                assert_never(statement)

    def _if(self, statement: kernel.If) -> None:
        code, condition = self._code, statement.condition
        after = code.label()
        otherwise = code.label() if statement.otherwise else after
        if isinstance(condition, Apply) and condition.op is Op.NOT:
            code.jump_if(self._frame.value(condition.operands[0]).word, otherwise)
        else:
            code.jump_unless(self._frame.value(condition).word, otherwise)
        self.block(statement.then)
        if statement.otherwise:
            code.jump(after)
            code.place(otherwise)
            self.block(statement.otherwise)
        code.place(after)

    def _enter(self, statement: kernel.Enter) -> None:
        frame, code = self._frame, self._code
        table = frame.shared.tables[statement.table]
        item = field_code(code, frame.value(statement.value), statement.table.element, table.bits)
        number = table.enter(code, item, code.resize(frame.value(statement.origin).word, 32))
        frame.assign(statement.variable, Held(number, kernel.NUMBER))

    def _random_number(self) -> Word:
        code, state = self._code, self._runtime.randomness
        word = code.op("add", code.load(state), splitmix.STEP)
        code.store(state, word)
        for shift, factor in splitmix.MIXING:
            word = code.op("mul", code.op("xor", word, code.op("lshr", word, shift)), factor)
        return code.op("lshr", word, splitmix.DROPPED_BITS)

    def _loop_body(self, loop: kernel.For | kernel.Loop, done: str) -> None:
        is_input = isinstance(loop, kernel.For) and loop.variable in self._inputs
        self._loop_ends.append(done)
        with self._frame.busy_with(None if is_input else activities.of_loop(loop)):
            if kernel.may_take_long(loop, _QUICK_ROUNDS):
                self._frame.poll()
            self.block(loop.body)
        self._loop_ends.pop()

    def _switch(self, switch: kernel.Switch) -> None:
        code, subject = self._code, self._frame.value(switch.subject)
        *tested, last = switch.cases
        after = code.label()
        for case in tested:
            assert case.constructor is not None
            with code.when(is_made_by(code, subject.word, case.constructor)):
                self._case(case, subject)
                code.jump(after)
        self._case(last, subject)
        code.place(after)

    def _case(self, case: kernel.SwitchCase, subject: Held) -> None:
        if case.constructor and case.variables:
            assert isinstance(subject.type, TermType)
            slots = self._code.layouts.arguments(case.constructor, subject.type.height)
            for variable, slot in zip(case.variables, slots, strict=True):
                self._frame.assign(variable, unpack(self._code, subject.word, slot))
        self.block(case.body)

    def _invoke(self, call: kernel.Invoke) -> None:
        frame, code, function = self._frame, self._code, call.function
        out = frame.list_bag(call.result)
        arguments = [
            convert(code, frame.value(argument), parameter.type).word
            for argument, parameter in zip(call.arguments, function.parameters, strict=True)
        ]
        result, failed = call_function(code, frame.shared.names[function], function, arguments, out)
        if call.catching:
            result = code.select(failed, constant(0, 1), result)
            is_no_abort = code.compare("slt", code.load(self._runtime.status), 0)
            failed = code.op("and", failed, is_no_abort)
        frame.jump_if_failed(failed)
        if not out:
            code.store(frame.cell(call.result), result)
