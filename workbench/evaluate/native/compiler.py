"""Kernel programs as machine code."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

from workbench.evaluate import kernel
from workbench.evaluate.control import Host, NotNative
from workbench.evaluate.kernel import Program
from workbench.evaluate.lower.programs import PreparedGoal, Search, lower_goal
from workbench.evaluate.native.bags import item_bytes
from workbench.evaluate.native.enumeration import Enumeration
from workbench.evaluate.native.frame import Shared
from workbench.evaluate.native.functions import define_entry, define_function
from workbench.evaluate.native.ir import Module
from workbench.evaluate.native.jit import compile_ir
from workbench.evaluate.native.runtime import BAG_BYTES, VALUE_BYTES, Runtime
from workbench.evaluate.native.tables import NativeLog, NativeTable
from workbench.evaluate.native.target import NativeTarget
from workbench.evaluate.tiers import Tier
from workbench.language.limits import CALL_DEPTH
from workbench.language.types import Type

_LONGEST_IR = 4_000_000  # characters; LLVM can't be interrupted, and would take many seconds
_MEMO_BYTES = 2**27  # of all memos of a program together, if every entry gets used
_CALLBACK_STACK_BYTES = 2**19  # for the Python code that the deepest call may call back


@dataclass
class MachineCode:
    """A search as LLVM IR. It has the same `positions` as its Python form."""

    text: str
    shared: Shared  # keeps the memory that the code points to
    program: Program
    positions: int

    def compiled(self, tier: Tier) -> Callable[[int], None]:
        """`program.main` as a function that raises as its Python form does, or `NotNative`."""
        entry = compile_ir(self.text, tier)

        def main(start: int) -> None:
            runtime, arena = self.shared.runtime, self.shared.layouts.arena
            runtime.reset(start)
            failed = entry(start)
            while arena.is_full():  # go on from the last position reported before it filled up
                if runtime.reached == start or self.program.tables:
                    arena.enlarge()
                start = self._emptied_tables() if self.program.tables else runtime.reached
                runtime.forget_sets()
                runtime.reset(start)
                failed = entry(start)
            if failed:
                raise runtime.failure(self.program.watched)

        return main

    def _emptied_tables(self) -> int:
        """Their codes may point into the arena, so the program has to fill them from position 0."""
        for table in self.shared.tables.values():
            table.clear()
        for log in self.shared.logs.values():
            log.clear()
        return 0


def machine_code(goal: PreparedGoal, host: Host, exact_count: Callable[[Type], int]) -> MachineCode:
    """The search for the goal's counterexample. Raises `NotNative` if it doesn't fit."""
    return search_code(lambda target: lower_goal(goal, target, exact_count), host)


def search_code(lower: Callable[[NativeTarget], Search], host: Host) -> MachineCode:
    """The same for any search that `lower` makes."""
    target = NativeTarget()
    search = lower(target)
    program, layouts = search.program, target.layouts
    if sys.byteorder != "little":
        raise NotNative("wide values are read word by word, lowest first")
    module = Module()
    runtime = Runtime(module, layouts, host, len(program.watched))
    functions = [program.main, *program.functions]
    bags = [bag for function in functions for bag in kernel.bags(function)]
    runtime.item_bytes = max((item_bytes(bag, layouts) for bag in bags), default=0)
    depth = CALL_DEPTH + len(functions) if any(f.recursive for f in functions) else 1
    bag_stack = module.memory(BAG_BYTES * len(bags) * (depth + 2)).pointer
    names = {function: f"@f{index}" for index, function in enumerate(functions)}
    tables = {table: NativeTable(table.element, layouts, runtime) for table in program.tables}
    logs = {log: NativeLog(runtime) for log in program.logs}
    enumeration = Enumeration(layouts, host.members)
    shared = Shared(module, layouts, runtime, enumeration, names, bag_stack, tables, logs)
    room = _MEMO_BYTES // max(sum(function.memoized for function in functions), 1)
    for function in functions:
        define_function(shared, function, program, room)
    define_entry(shared, program.main)
    text = "\n".join(module.parts)
    if len(text) > _LONGEST_IR:
        raise NotNative("the code is too long")
    if any(function.recursive for function in functions):
        # Between two checks of the stack each function is entered at most once, and a frame needs
        # no more than one of the widest values for each of its instructions.
        runtime.stack_reserve = _CALLBACK_STACK_BYTES + VALUE_BYTES * text.count("\n")
    layouts.arena.clear()
    host.tables.update(tables)
    host.logs.update(logs)
    return MachineCode(text, shared, program, search.positions)
