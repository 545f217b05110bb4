"""Kernel programs as Python functions."""

import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import cycle
from typing import Any

from workbench.evaluate import kernel
from workbench.evaluate.control import Aborted, Host, printed_line, too_deep
from workbench.evaluate.kernel import BagType, Function, Program, Statement
from workbench.evaluate.python import runtime
from workbench.evaluate.python.enumeration import aborting, values_of
from workbench.evaluate.python.expressions import Expressions
from workbench.language.intervals import element
from workbench.language.tree import Variable
from workbench.language.types import (
    BoolType,
    IntType,
    MapType,
    SetType,
    TermType,
    Type,
    count,
    parts,
)
from workbench.language.values import enumerate_values

_QUICK_ROUNDS = 512
_ROUNDS_PER_POLL = 32
_MEMO_WEIGHT = 2**21  # values held by all memos of a program together
# Python allows 20 loops inside each other, and 100 levels of indentation.
_DEEPEST_LOOP, _DEEPEST_INDENT = 16, 60


def compile_program(program: Program, host: Host) -> Callable[..., Any]:
    """`program.main` as a function that raises `Aborted` or `LimitExceeded`."""
    writer = _Writer(program, host)
    position = [0]
    namespace: dict[str, Any] = {
        **runtime.NAMESPACE,
        **writer.expressions.namespace,
        "Aborted": Aborted,
        "unset": None,
        "position": position,
        "tick": cycle(range(_ROUNDS_PER_POLL, -1, -1)).__next__,
        "poll": lambda: host.poll(position[0]),
        "output": lambda s, values: host.output(printed_line(s.template, values, s.values)),
    }
    with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
        exec(compile("\n".join(writer.lines), "<model>", "exec"), namespace)
    memoized = [function for function in program.functions if function.memoized]
    for function in memoized:
        weight = sum(_weight(v.type) for v in (*function.parameters, function.result))
        name = writer.names[function]
        room = _MEMO_WEIGHT // len(memoized) // (weight + 1)
        plain = namespace[name]
        namespace[name] = (
            _remembering(plain, room) if function.recursive else lru_cache(room)(plain)
        )

    def main(*arguments: object) -> Any:
        try:
            return namespace[writer.names[program.main]](*arguments)
        except RecursionError:
            raise too_deep() from None

    return main


def _remembering(function: Callable[..., Any], room: int) -> Callable[..., Any]:
    """From Python 3.12 on, recursion through `lru_cache` has a low limit of its own."""
    known: dict[object, object] = {}

    def remembered(*arguments: object) -> object:
        result = known.get(arguments)
        if result is None:
            result = function(*arguments)
            if len(known) >= room:
                known.clear()
            known[arguments] = result
        return result

    return remembered


def _weight(type: Type) -> int:
    """Roughly how many objects a value may hold."""
    match type:
        case SetType() | BagType():
            return min(count(type.element), 1024) * _weight(type.element)
        case MapType():
            return len(type.keys) * _weight(type.cell)
        case TermType():
            return 1 + 2 * type.height
    return 1 + sum(map(_weight, parts(type)))


class _Writer:
    def __init__(self, program: Program, host: Host) -> None:
        self._host = host
        self._watched = program.watched
        self.expressions = Expressions()
        self.names = {f: f"f{index}" for index, f in enumerate([program.main, *program.functions])}
        self.lines: list[str] = []
        self._parts: list[str] = []
        self._part_count = 0
        for function in self.names:
            self._function(function, program.watched if function is program.main else ())

    def _function(self, function: Function, watched: Sequence[Variable]) -> None:
        name = self.expressions.name
        self._parts = []
        body = ["  if not tick(): poll()"] if function.recursive else []
        body += self._block(function.body, 2, 0)
        self.lines.append(
            f"def {self.names[function]}({', '.join(map(name, function.parameters))}):"
        )
        if self._parts:
            local = [
                n for n in self._assigned(function.body) if n not in map(name, function.parameters)
            ]
            self.lines += [f" {n} = None" for n in local] + self._parts
        if watched:
            values = "".join(name(variable) + ", " for variable in watched)
            handler = [" except Aborted as error:", f"  error.watched = ({values})", "  raise"]
            self.lines += [" try:", *body, *handler]
        else:
            self.lines += [" if True:", *body]
        self.lines.append(f" return {name(function.result)}")

    def _assigned(self, block: Sequence[Statement]) -> list[str]:
        variables: dict[Variable, None] = {}
        for statement in kernel.statements(block):
            match statement:
                case kernel.Put() | kernel.Each() | kernel.Open() | kernel.Close():
                    variables[statement.variable] = None
                case kernel.Invoke():
                    variables[statement.result] = None
                case kernel.Swap():
                    variables.update({statement.first: None, statement.second: None})
        return list(map(self.expressions.name, variables))

    def _block(self, block: Sequence[Statement], indent: int, loops: int) -> list[str]:
        """`loops` counts the enclosing ones; it is 0 directly inside a function of its own."""
        if indent > _DEEPEST_INDENT or loops > _DEEPEST_LOOP:
            return [" " * indent + self._as_function(block, loops)]
        lines = [line for statement in block for line in self._statement(statement, indent, loops)]
        return lines or [" " * indent + "pass"]

    def _as_function(self, block: Sequence[Statement], loops: int) -> str:
        """Moves a block into a closure that gives true for `Stop`; gives the line that calls it."""
        self._part_count += 1
        name = f"part{self._part_count}"
        shared = self._assigned(block)
        body = self._block(block, 2, 0)
        self._parts += [
            f" def {name}():",
            *([f"  nonlocal {', '.join(shared)}"] if shared else []),
            *body,
        ]
        return f"if {name}(): {'break' if loops else 'return True'}"

    def _statement(self, statement: Statement, indent: int, loops: int) -> list[str]:
        margin, text = " " * indent, self.expressions.text
        match statement:
            case kernel.When():
                lines = [f"{margin}if {text(statement.condition)}:"]
                lines += self._block(statement.then, indent + 1, loops)
                if statement.otherwise:
                    lines += [
                        f"{margin}else:",
                        *self._block(statement.otherwise, indent + 1, loops),
                    ]
                return lines
            case kernel.Each() | kernel.Repeat():
                lines = [margin + self._loop_head(statement)]
                if kernel.may_take_long(statement, _QUICK_ROUNDS):
                    lines.append(f"{margin} if not tick(): poll()")
                return lines + self._block(statement.body, indent + 1, loops + 1)
            case kernel.Stop():
                return [margin + ("break" if loops else "return True")]
            case kernel.Invoke():
                result = self.expressions.name(statement.result)
                arguments = self.expressions.listed(statement.arguments)
                call = f"{result} = {self.names[statement.function]}({arguments})"
                if statement.catching:
                    return [f"{margin}try: {call}", f"{margin}except Aborted: {result} = False"]
                return [margin + call]
        return [margin + self._simple(statement)]

    def _simple(self, statement: Statement) -> str:
        name, text = self.expressions.name, self.expressions.text
        match statement:
            case kernel.Put():
                return f"{name(statement.variable)} = {text(statement.value)}"
            case kernel.Abort():
                shown = self.expressions.listed(statement.fault.shown if statement.fault else ())
                return f"raise Aborted({self.expressions.constant(statement.fault)}, ({shown}))"
            case kernel.Open():
                return f"{name(statement.variable)} = {{}}"
            case kernel.Add():
                return f"{name(statement.variable)}[{text(statement.value)}] = None"
            case kernel.Close():
                return f"{name(statement.variable)} = frozenset({name(statement.variable)})"
            case kernel.Swap():
                first, second = name(statement.first), name(statement.second)
                return f"{first}, {second} = {second}, {first}"
            case kernel.Output():
                values = self.expressions.listed(statement.values)
                return f"output({self.expressions.constant(statement)}, ({values}))"
        assert isinstance(statement, kernel.Reached)
        return f"position[0] = {text(statement.position)}"

    def _loop_head(self, loop: kernel.Each | kernel.Repeat) -> str:
        if isinstance(loop, kernel.Repeat):
            return "while True:"
        return f"for {self.expressions.name(loop.variable)} in {self._iterable(loop)}:"

    def _iterable(self, loop: kernel.Each) -> str:
        text, domain = self.expressions.text, loop.domain
        match domain:
            case kernel.Between():
                return f"range({text(domain.low)}, {text(domain.high)} + 1)"
            case kernel.Subsets():
                return (
                    f"each_subset({self.expressions.listed([domain.whole, *(domain.sizes or ())])})"
                )
            case kernel.Elements(ordered=False):
                return text(domain.collection)
            case kernel.Elements():
                is_scalar = isinstance(element(domain.collection), IntType | BoolType)
                return f"{'sorted' if is_scalar else 'ascending'}({text(domain.collection)})"
        members = self._host.members
        if isinstance(domain.type, IntType | BoolType):
            return self.expressions.constant(enumerate_values(domain.type, members))
        if loop.variable not in self._watched:  # no input is to blame if listing the inputs fails
            members = aborting(members)
        return f"{self.expressions.constant(values_of(domain.type, members))}()"
