"""Kernel programs as Python functions."""

import time
import warnings
from collections.abc import Callable
from functools import lru_cache
from itertools import cycle
from traceback import walk_tb
from typing import Any

from workbench.evaluate.activities import foremost
from workbench.evaluate.control import Aborted, Host, Interruption, printed_line, too_deep
from workbench.evaluate.kernel import Bag, Function, Program
from workbench.evaluate.python import runtime
from workbench.evaluate.python.expressions import SourceNames
from workbench.evaluate.python.statements import MARK, FunctionWriter
from workbench.evaluate.python.tables import PythonLog, PythonTable
from workbench.evaluate.splitmix import SplitMix
from workbench.language.types import MapType, SetType, TermType, Type, count, parts

_ROUNDS_PER_POLL = 32
_SPARSER, _SOON = 16, 0.001  # so many times as many rounds, while polls come within these seconds
_MEMO_WEIGHT = 2**21  # values held by all memos of a program together


def compile_program(program: Program, host: Host) -> Callable[..., Any]:
    """`program.main` as a function that raises `Aborted` or `LimitExceeded`."""
    names, lines = SourceNames(), []
    functions = {f: f"f{index}" for index, f in enumerate([program.main, *program.functions])}
    for function in functions:
        watched = program.watched if function is program.main else ()
        lines += FunctionWriter(names, functions, host.members, watched).lines(function)
    position = [0]  # each run of a search begins by setting it
    namespace: dict[str, Any] = {
        **runtime.NAMESPACE,
        **names.constants,
        "Aborted": Aborted,
        "position": position,
        "randomness": SplitMix(),
        "output": lambda s, values: host.output(printed_line(s.template, values, s.values)),
    }
    for table in program.tables:
        namespace[names.of(table)] = host.tables[table] = PythonTable()
    for log in program.logs:
        namespace[names.of(log)] = host.logs[log] = PythonLog()
    _add_polling(namespace, lambda: host.poll(position[0]))
    with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
        exec(compile("\n".join(lines), "<model>", "exec"), namespace)
    memoized = [function for function in program.functions if function.memoized]
    for function in memoized:
        room = _MEMO_WEIGHT // len(memoized) // _entry_weight(function)
        plain = namespace[functions[function]]
        namespace[functions[function]] = (
            _remembering(plain, room) if function.recursive else lru_cache(room)(plain)
        )

    def main(*arguments: object) -> Any:
        try:
            return namespace[functions[program.main]](*arguments)
        except RecursionError:
            raise too_deep() from None
        except BaseException as stop:
            if program.watched and not isinstance(stop, Aborted):
                watched = [names.of(variable) for variable in program.watched]
                host.interruption = _interruption(stop, namespace, lines, watched)
            raise

    return main


def _add_polling(namespace: dict[str, Any], tell_host: Callable[[], None]) -> None:
    """Define `tick`, which gives 0 when it is time to `poll`. Quick rounds poll less often."""
    often, seldom = (
        cycle(range(rounds, -1, -1)).__next__
        for rounds in (_ROUNDS_PER_POLL, _SPARSER * _ROUNDS_PER_POLL)
    )
    last_poll = 0.0

    def poll() -> None:
        nonlocal last_poll
        tell_host()
        now = time.perf_counter()
        namespace["tick"], last_poll = seldom if now - last_poll < _SOON else often, now

    namespace.update(tick=often, poll=poll)


def _interruption(
    stop: BaseException, namespace: dict[str, Any], lines: list[str], watched: list[str]
) -> Interruption | None:
    """Reads from a traceback where the program with this namespace and these lines was."""
    calls = [call for call in walk_tb(stop.__traceback__) if call[0].f_globals is namespace]
    variables = calls[0][0].f_locals if calls else {}
    if not all(name in variables for name in watched):
        return None
    marks = (lines[number - 1].partition(MARK)[2] for _, number in calls)
    return Interruption([variables[name] for name in watched], foremost(map(namespace.get, marks)))


def _remembering(function: Callable[..., Any], room: int) -> Callable[..., Any]:
    """A memo for a recursive function. From Python 3.12 on, `lru_cache` allows little recursion."""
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


def _entry_weight(function: Function) -> int:
    """Roughly how many objects one entry of a function's memo may hold."""
    result = function.result
    given = SetType(result.element) if isinstance(result, Bag) else result.type
    return 1 + _weight(given) + sum(_weight(parameter.type) for parameter in function.parameters)


def _weight(type: Type) -> int:
    """Roughly how many objects a value may hold."""
    match type:
        case SetType():
            return min(count(type.element), 1024) * _weight(type.element)
        case MapType():
            return len(type.keys) * _weight(type.cell)
        case TermType():
            return 1 + 2 * type.height
    return 1 + sum(map(_weight, parts(type)))
