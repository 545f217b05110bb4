"""Runs a procedure command by command, to find a trace that ends in a given way."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar, assert_never

from workbench.evaluate.explain.binders import Binders
from workbench.evaluate.explain.differences import changed_part
from workbench.evaluate.explain.entries import ON_PAPER, Pending, TreeEntry, folded
from workbench.evaluate.explain.evaluation import (
    Evaluated,
    OutOfReach,
    RunError,
    agree,
    out_of_reach,
)
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.loops import LoopTracer
from workbench.evaluate.explain.picks import BinderPicker
from workbench.evaluate.explain.search import depth_first
from workbench.evaluate.explain.terms import Terms, is_plain, reason, with_reason
from workbench.evaluate.explain.texts import excerpt_of, pattern_text, shown
from workbench.evaluate.explain.traces import Execution, after, tested
from workbench.interpreter import Undefined
from workbench.interpreter.commands import fitting_case
from workbench.interpreter.environment import Environment
from workbench.language import tree
from workbench.language.limits import LimitExceeded
from workbench.language.tree import Command, Expr
from workbench.language.types import Value

_LONGEST_UNFOLDED = 30
_Case = TypeVar("_Case", tree.Case, tree.CommandCase)


class CommandTracer:
    """Follows the choices of a procedure's body, one way after another."""

    def __init__(self, terms: Terms, binders: Binders) -> None:
        self._terms = terms
        self._picker = BinderPicker(binders)
        self._loops = LoopTracer(terms, self._picker, self._onward)

    def trace(
        self, frame: ValueFrame, body: tree.Run, wanted: Evaluated
    ) -> tuple[list[TreeEntry], ValueFrame | None]:
        """What happens on a way to `wanted`, and the state at `return` if that is reached."""
        end = self._way_to(wanted, body, frame)
        if end is None:
            return [], None
        return _entries(end.events()), None if end.halt else end.frame

    def _way_to(self, wanted: Evaluated, body: tree.Run, frame: ValueFrame) -> Execution | None:
        """Failing an exact match, a trace with another error, or one that goes out of reach."""
        other_error = unfinished = None
        for end in self._sequence(body.commands, frame):
            found = end.halt or end.frame.closest(body.result, wanted)
            if isinstance(found, OutOfReach):
                unfinished = unfinished or end
                if frame.evaluator.is_out_of_time():
                    break
            elif isinstance(found, RunError) and isinstance(wanted, RunError):
                if found.span == wanted.span:
                    return end
                other_error = other_error or end
            elif agree(found, wanted):
                return end
        return other_error or unfinished

    def _run(self, command: Command, frame: ValueFrame) -> Iterator[Execution]:
        match command:
            case tree.Block():
                yield from (_outside(end, frame) for end in self._sequence(command.commands, frame))
            case tree.Declare() | tree.Assign():
                yield from self._store(command, frame)
            case tree.Evaluate():
                result = frame.closest(command.expression)
                event = partial(self._command_entry, frame, command, command.expression, result)
                yield after(frame, result, event)
            case tree.Branch():
                for value, start in tested(self._terms, frame, command.condition, "if "):
                    yield from self._onward(start, command.then if value else command.otherwise)
            case tree.Switch():
                yield from self._switch(command, frame)
            case tree.Pick():
                for found, start in self._picker.ways(frame, command):
                    arm = command.then if found else command.otherwise
                    yield from (_outside(end, frame) for end in self._onward(start, arm))
            case tree.While() | tree.BinderLoop():
                yield from self._loops.run(command, frame)
            case _:
                assert_never(command)

    def _sequence(self, commands: Sequence[Command], frame: ValueFrame) -> Iterator[Execution]:
        def following(item: tuple[int, Execution]) -> Iterable[tuple[int, Execution]]:
            done, trace = item
            if trace.halt or done == len(commands):
                return ()
            return ((done + 1, end) for end in self._onward(trace, commands[done]))

        ways = depth_first((0, Execution(frame)), following, lambda item: (item[0], item[1].state))
        return (trace for done, trace in ways if trace.halt or done == len(commands))

    def _onward(self, start: Execution, command: Command) -> Iterator[Execution]:
        """Each way to go on from `start` through the command."""
        if start.halt:
            yield start
            return
        try:
            start.frame.evaluator.watch()
            yield from map(start.then, self._run(command, start.frame))
        except LimitExceeded as limit:
            missing = out_of_reach(limit)
            text, unfold = _text(start.frame, command), partial(with_reason, [], missing)
            entry = TreeEntry(
                text, missing.brief, command.span, True, unfold, is_missing=True, frame=start.frame
            )
            yield replace(start, halt=missing).noting(lambda: entry)

    def _store(self, command: tree.Declare | tree.Assign, frame: ValueFrame) -> Iterator[Execution]:
        variable, value = command.variable, command.value
        if value is None:
            yield Execution(frame.given({variable: None}))
            return
        for result in frame.options(value):
            event = partial(self._command_entry, frame, command, value, result)
            if isinstance(result, RunError):
                yield after(frame, result, event)
            else:
                trace = Execution(frame.given({variable: result}))
                yield trace if _is_implicit(command, frame) else trace.noting(event)

    def _command_entry(
        self, frame: ValueFrame, command: Command, value: Expr, result: Evaluated
    ) -> TreeEntry:
        """The entry with the command's text, and with the variable's new value if it has one."""

        def unfold() -> list[TreeEntry]:
            entry = self._terms.entry(frame, value, result)
            return entry.children() if entry.unfold else [entry]

        is_obvious = is_plain(value) or isinstance(value, tree.Print)
        is_silent = isinstance(command, tree.Evaluate) and result == ()
        excerpt = None if is_silent else excerpt_of(result, value.type)
        if excerpt and isinstance(command, tree.Assign):
            excerpt = excerpt._replace(focus=changed_part(command.variable, frame, excerpt.value))
        return TreeEntry(
            _text(frame, command),
            "" if is_silent else shown(result, value.type),
            command.span,
            isinstance(result, RunError),
            unfold if isinstance(result, RunError | OutOfReach) or not is_obvious else None,
            is_missing=isinstance(result, OutOfReach),
            frame=frame,
            excerpt=excerpt,
        )

    def _switch(self, command: tree.Switch, frame: ValueFrame) -> Iterator[Execution]:
        for value, start in tested(self._terms, frame, command.subject, "match "):
            if value is None:
                yield start
            elif found := case_for(frame, command.cases, value):
                case, inner = found
                event = partial(
                    TreeEntry, f"{pattern_text(case.pattern)} ->", span=case.body.span, frame=inner
                )
                taken = replace(start, frame=inner).noting(event)
                yield from (_outside(end, frame) for end in self._onward(taken, case.body))
            else:
                error = RunError(command.span, f"no case fits {shown(value, command.subject.type)}")
                yield replace(start, halt=error).noting(partial(reason, error))


def case_for(
    frame: ValueFrame, cases: Sequence[_Case], term: Value
) -> tuple[_Case, ValueFrame] | None:
    """The case that the interpreter takes, if any, and the frame with its pattern's variables."""
    try:
        case, bound = fitting_case(cases, term, Environment())
    except Undefined:
        return None
    return case, frame.given(bound.values)


def _text(frame: ValueFrame, command: Command) -> str:
    return frame.source.excerpt(command.span, ON_PAPER.text).removesuffix(";")


def _outside(trace: Execution, before: ValueFrame) -> Execution:
    """The trace without the variables that have gone out of scope, so that equal states meet."""
    values = trace.frame.values
    if len(values) == len(before.values):
        return trace
    return replace(trace, frame=replace(before, values={v: values[v] for v in before.values}))


def _is_implicit(command: tree.Declare | tree.Assign, frame: ValueFrame) -> bool:
    """Whether the checker added it: a flag, an `old_x`, or a part of what was chosen."""
    if isinstance(command.value, tree.Choose):
        return False
    is_unpacking = isinstance(command, tree.Declare) and frame.source.text.startswith(
        "choose", command.span.start
    )
    return is_unpacking or not frame.is_written(command.variable)


def _entries(events: list[Pending]) -> list[TreeEntry]:
    if len(events) > _LONGEST_UNFOLDED:
        return folded(events, "steps")
    return [event() for event in events]
