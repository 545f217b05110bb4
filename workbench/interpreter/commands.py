"""The meaning of commands: all the states that one may lead to."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar, assert_never

from workbench.interpreter.binders import choices, folded
from workbench.interpreter.environment import Environment, Measured
from workbench.interpreter.operators import Undefined, need
from workbench.language import build, tree
from workbench.language.tree import BinderLoop, Command, Fold, Loop, While
from workbench.language.types import Value
from workbench.language.values import as_set, as_tuple, ascending

if TYPE_CHECKING:
    from workbench.interpreter.expressions import Interpreter

_Case = TypeVar("_Case", tree.Case, tree.CommandCase)
_NO_VALUE: Value = ()  # never read: the checker guards each read that may come too early


class _Head(NamedTuple):
    """A state between two rounds of a loop."""

    env: Environment
    before: Measured | None  # the measures at the start of the last round


def fitting_case(
    cases: Sequence[_Case], term: Value, env: Environment
) -> tuple[_Case, Environment]:
    """The first case that fits, and the environment with its pattern's variables."""
    tag, *arguments = as_tuple(term)
    for case in cases:
        if case.pattern.constructor is None:
            return case, env
        if case.pattern.constructor.tag == tag:
            return case, env.given(zip(case.pattern.variables, arguments, strict=True))
    raise Undefined


def run_all(
    interpreter: Interpreter, commands: Sequence[Command], states: list[Environment]
) -> list[Environment]:
    for command in commands:
        ends = (end for state in states for end in _run(interpreter, command, state))
        states = list({end.key(): end for end in ends}.values())
    return states


def _run(interpreter: Interpreter, command: Command, env: Environment) -> list[Environment]:
    def inside(commands: Sequence[Command], starts: list[Environment]) -> list[Environment]:
        return [end.back_in(env) for end in run_all(interpreter, commands, starts)]

    interpreter.watch()
    match command:
        case tree.Block():
            return inside(command.commands, [env])
        case tree.Declare() | tree.Assign():
            values = interpreter.values(command.value, env) if command.value else {_NO_VALUE}
            return [env.binding(command.variable, value) for value in values]
        case tree.Evaluate():
            interpreter.values(command.expression, env)
            return [env]
        case tree.Branch():
            tests = interpreter.values(command.condition, env)
            arms = [command.then if test else command.otherwise for test in tests]
            return [end for arm in arms for end in inside([arm], [env])]
        case tree.Switch():
            terms = interpreter.values(command.subject, env)
            taken = [fitting_case(command.cases, term, env) for term in terms]
            return [end for case, inner in taken for end in inside([case.body], [inner])]
        case tree.Pick():
            fitting, may_be_none = choices(interpreter, command.binder, env, command.taking)
            others = inside([command.otherwise], [env]) if may_be_none else []
            return inside([command.then], fitting) + others
        case While():
            return _rounds(interpreter, command, env, None)
        case BinderLoop():
            start = env.binding(command.done, frozenset())
            due = _values_on_entry(interpreter, command, env) if command.entry_only else [None]
            ends = (end for values in due for end in _rounds(interpreter, command, start, values))
            return [end.back_in(env) for end in ends]
    assert_never(command)


def _values_on_entry(
    interpreter: Interpreter, loop: BinderLoop, env: Environment
) -> Iterable[frozenset[Value]]:
    fitting = build.quantified(Fold.SET, loop.binder, build.bundle(loop.binder.variables))
    return map(as_set, folded(interpreter, fitting, env))


def _rounds(
    interpreter: Interpreter, loop: Loop, entry: Environment, due: frozenset[Value] | None
) -> list[Environment]:
    """Takes all runs forward by a round at a time. `due` are the values of a `for` loop."""
    ends: list[Environment] = []
    heads = [_Head(entry, None)]
    seen: set[object] = set()
    while heads:
        following: dict[object, _Head] = {}
        for env, before in heads:
            need(all(interpreter.holds(invariant, env) for invariant in loop.invariants))
            now = interpreter.measured(loop.measures, env, before)
            starts, may_end = _starts(interpreter, loop, env, due)
            if may_end:
                ends.append(env)
            for end in run_all(interpreter, [loop.body], starts):
                after = _with_round_done(loop, end).back_in(entry)
                following[after.key(), now] = _Head(after, now)
        # If the runs are together where they have been before, some run never ends.
        need(frozenset(following) not in seen)
        seen.add(frozenset(following))
        heads = list(following.values())
    return ends


def _starts(
    interpreter: Interpreter, loop: Loop, env: Environment, due: frozenset[Value] | None
) -> tuple[list[Environment], bool]:
    """The states in which the next round may start, and whether the loop may end instead."""
    if isinstance(loop, While):
        tests = interpreter.values(loop.condition, env)
        return [env] if True in tests else [], False in tests
    if due is None:
        return choices(interpreter, loop.binder, env, loop.taking)
    variables, left = loop.binder.variables, due - as_set(env.values[loop.done])
    next_ = ascending(left)[:1] if loop.taking == "first" else left
    tuples = [(item,) if len(variables) == 1 else as_tuple(item) for item in next_]
    return [env.given(zip(variables, values, strict=True)) for values in tuples], not left


def _with_round_done(loop: Loop, env: Environment) -> Environment:
    """The state with the round's values added to `forSet` or `chooseSet`."""
    if isinstance(loop, While):
        return env
    values = tuple(env.values[variable] for variable in loop.binder.variables)
    item = values[0] if len(values) == 1 else values
    return env.binding(loop.done, as_set(env.values[loop.done]) | {item})
