"""Runs a loop round by round, checking its annotations in between."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from workbench.evaluate.explain.contracts import (
    clause_entries,
    first_broken,
    measure_entries,
    measured,
)
from workbench.evaluate.explain.differences import changed_part
from workbench.evaluate.explain.entries import Pending, Role, TreeEntry, folded
from workbench.evaluate.explain.evaluation import OutOfReach, RunError
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.picks import BinderPicker
from workbench.evaluate.explain.search import depth_first
from workbench.evaluate.explain.terms import Terms
from workbench.evaluate.explain.texts import heading, shown, text_of
from workbench.evaluate.explain.traces import Execution, tested
from workbench.evaluate.prepare.measures import Measured
from workbench.language.traversal import assigned_variables, free_variables
from workbench.language.tree import BinderLoop, Command, Loop, While
from workbench.language.types import UNIT, Value
from workbench.language.values import as_set, ascending

_MOST_ROUNDS = 100_000  # of all loops together, whose record is kept in memory
_TOO_LONG = OutOfReach("too long to follow", "the run is too long to be shown")
_Due = frozenset[Value] | None
"""The values that a `for` loop still has to go through; None for the other loops."""


@dataclass(frozen=True, slots=True)
class _Head:
    """Where a loop is between two rounds. The trace has its entry, and then each round."""

    trace: Execution
    rounds: int
    measures: Measured | None
    due: _Due
    ending: Pending | None = None  # the test that ends the loop

    def key(self) -> Hashable:
        """The loop goes on alike from two heads with the same key."""
        return self.trace.state, self.due, self.ending is None

    @property
    def is_over(self) -> bool:
        return bool(self.trace.halt or self.ending)


class LoopTracer:
    """Follows the ways through loops. `onward` gives those through a command, such as a body."""

    def __init__(
        self,
        terms: Terms,
        picker: BinderPicker,
        onward: Callable[[Execution, Command], Iterable[Execution]],
    ) -> None:
        self._terms = terms
        self._picker = picker
        self._onward = onward
        self._rounds = 0

    def run(self, loop: Loop, frame: ValueFrame) -> Iterator[Execution]:
        """Each way to end, recorded as one event."""
        starts: list[_Due] = [None]
        inner = frame
        if isinstance(loop, BinderLoop):
            inner = frame.given({loop.done: frozenset()})
            if loop.entry_only:
                sets = self._picker.fitting(frame, loop.binder)
                if isinstance(sets, RunError):
                    yield self._picker.failed(frame, loop.binder, sets, "for")
                    return
                starts = [as_set(values) for values in sets]
        for due in starts:
            entry = self._checked(loop, Execution(inner), _Head(Execution(inner), -1, None, due))
            for head in depth_first(entry, partial(self._unless_back, loop, {}), _Head.key):
                if head.is_over:
                    values = {v: head.trace.frame.values[v] for v in frame.values}
                    end = Execution(replace(frame, values=values), head.trace.halt)
                    yield end.noting(partial(_loop_entry, loop, frame, head))

    def _unless_back(self, loop: Loop, way: dict[Hashable, int], head: _Head) -> Iterator[_Head]:
        """The heads after this one. `way` has the rounds of those that led here, and a run that
        comes back to one of them halts."""
        way[head.key()] = head.rounds
        for following in self._following(loop, head):
            rounds = way.get(following.key())
            if rounds is not None:
                then = f"after round {rounds}" if rounds else "on entry"
                reason = f"the state is the same as {then}, so the loop can go on for ever"
                trace = replace(following.trace, halt=RunError(loop.span, reason))
                ending = partial(TreeEntry, reason, span=loop.span, deciding=True)
                following = replace(following, trace=trace, ending=ending)
            yield following
        del way[head.key()]

    def _following(self, loop: Loop, head: _Head) -> Iterator[_Head]:
        if head.is_over:
            return
        self._rounds += 1
        if self._rounds > _MOST_ROUNDS:
            ending = partial(TreeEntry, _TOO_LONG.reason, is_missing=True)
            yield replace(head, trace=replace(head.trace, halt=_TOO_LONG), ending=ending)
            return
        for goes_on, start, due in self._starts(loop, head):
            if start.halt or not goes_on:
                trace = replace(head.trace, halt=start.halt)
                yield replace(head, trace=trace, ending=start.events()[0])
                continue
            chosen = start.frame.show(loop.binder.variables) if isinstance(loop, BinderLoop) else ""
            for end in self._onward(start, loop.body):
                yield self._checked(loop, _remembered(loop, end), replace(head, due=due), chosen)

    def _starts(self, loop: Loop, head: _Head) -> Iterator[tuple[bool, Execution, _Due]]:
        """Whether there is another round, how it starts, and what is due after it."""
        frame = head.trace.frame
        if isinstance(loop, While):
            for value, start in tested(self._terms, frame, loop.condition, ""):
                yield bool(value), start, None
        elif head.due is None:
            for found, start in self._picker.ways(frame, loop):
                yield found, start, None
        elif head.due:
            due = ascending(head.due)
            for value in due[:1] if loop.taking == "first" else due:
                yield True, self._picker.taken(frame, loop.binder, value, "for"), head.due - {value}
        else:
            yield False, Execution(frame).noting(partial(TreeEntry, "no values are left")), head.due

    def _checked(self, loop: Loop, end: Execution, before: _Head, chosen: str = "") -> _Head:
        """The head after a round, or after entering."""
        frame, halt, rounds = end.frame, end.halt, before.rounds + 1
        measures: Measured | RunError | None = None
        broken = None if halt else first_broken(frame, loop.invariants)
        if broken:
            halt = RunError(broken.span, "the invariant is false")
        elif not halt:
            measures = measured(frame, loop.measures, before.measures)
            halt = measures if isinstance(measures, RunError) else None

        def unfold() -> list[TreeEntry]:
            entries = [event() for event in end.events()]
            if not end.halt:
                entries += clause_entries(self._terms, frame, loop.invariants, "invariant")
            if measures is not None:
                entries += measure_entries(self._terms, frame, loop.measures, measures)
            return entries

        def event() -> TreeEntry:
            text = f"round {rounds}" if rounds else "on entry"
            if chosen:
                text += f" with {chosen}"
            parts = unfold if rounds or loop.invariants or loop.measures else None
            return TreeEntry(
                text,
                _state(loop, end, before.trace.frame),
                loop.span,
                bool(halt),
                parts,
                Role.ROUND,
                frame=frame,
            )

        trace = replace(before.trace, frame=frame, halt=halt).noting(event)
        sound_measures = None if isinstance(measures, RunError) else measures
        return _Head(trace, rounds, sound_measures, before.due)


def _remembered(loop: Loop, end: Execution) -> Execution:
    """The trace without the binder's variables. Their value joins `forSet`, if that is read."""
    if isinstance(loop, While):
        return end
    values = dict(end.frame.values)
    held = [values.pop(variable) for variable in loop.binder.variables]
    chosen = tuple(value for value in held if isinstance(value, int | frozenset | tuple))
    done = values[loop.done]
    if _reads_done(loop) and isinstance(done, frozenset):
        values[loop.done] = done | {chosen if len(chosen) > 1 else chosen[0]}
    return replace(end, frame=replace(end.frame, values=values))


def _reads_done(loop: BinderLoop) -> bool:
    measures = (part for measure in loop.measures for part in measure.parts)
    return loop.done in free_variables(loop.body, *loop.invariants, *measures)


def _state(loop: Loop, trace: Execution, before: ValueFrame) -> str:
    """The values of the variables that the loop assigns, or why the trace has halted. Of a large
    value, it shows a part that has changed."""
    if trace.halt:
        return shown(trace.halt, UNIT)
    frame, changed = trace.frame, set(assigned_variables(loop.body))
    texts = []
    for variable, held in frame.values.items():
        if held is not None and variable in changed and frame.is_written(variable):
            focus = () if isinstance(held, OutOfReach) else changed_part(variable, before, held)
            texts.append(f"{variable.name} = {shown(held, variable.type, focus)}")
    return ", ".join(texts)


def _loop_entry(loop: Loop, start: ValueFrame, head: _Head) -> TreeEntry:
    def unfold() -> list[TreeEntry]:
        entry, *rounds = head.trace.events()
        return [entry(), *folded(rounds, "rounds"), *([head.ending()] if head.ending else [])]

    if isinstance(loop, While):
        text = f"while {text_of(loop.condition)}"
    else:
        text = heading("for" if loop.entry_only else "choose", loop.binder) + " do"
    halt = head.trace.halt
    return TreeEntry(
        text,
        _state(loop, head.trace, start),
        loop.span,
        halt is not None,
        unfold,
        Role.LOOP,
        is_missing=isinstance(halt, OutOfReach),
        frame=head.trace.frame,
    )
