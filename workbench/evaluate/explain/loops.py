"""Runs a loop round by round, checking its annotations in between."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from workbench.evaluate.explain.contracts import (
    Measured,
    clause_nodes,
    first_broken,
    measure_nodes,
    measured,
)
from workbench.evaluate.explain.frames import ERROR, Frame, Stop, text_of
from workbench.evaluate.explain.nodes import Node, Pending, Role, folded
from workbench.evaluate.explain.picks import Picks, heading
from workbench.evaluate.explain.runs import Progress, TooLong, tested
from workbench.evaluate.explain.search import depth_first
from workbench.evaluate.explain.terms import Terms
from workbench.language.traversal import assigned_variables, free_variables
from workbench.language.tree import BinderLoop, Command, While
from workbench.language.types import Value
from workbench.language.values import ascending

_MOST_ROUNDS = 100_000


@dataclass(frozen=True, slots=True)
class _Head:
    """Where a loop is between two rounds. The record has its entry, and then each round."""

    progress: Progress
    rounds: int
    measures: Measured | None
    left: frozenset[Value] | None  # of a `for`
    ending: Pending | None = None  # the test that ends the loop

    def key(self) -> Hashable:
        return self.progress.state, self.left, self.ending is None

    @property
    def is_over(self) -> bool:
        return bool(self.progress.error or self.ending)


class Loops:
    def __init__(
        self, terms: Terms, picks: Picks, onward: Callable[[Progress, Command], Iterable[Progress]]
    ) -> None:
        self._terms = terms
        self._picks = picks
        self._onward = onward
        self._rounds = 0

    def run(self, loop: While | BinderLoop, frame: Frame) -> Iterator[Progress]:
        """Each way to end, recorded as one event."""
        starts: list[frozenset[Value] | None] = [None]
        inner = frame
        if isinstance(loop, BinderLoop):
            inner = frame.given({loop.done: frozenset()})
            if loop.entry_only:
                starts = self._picks.fitting(frame, loop.binder)
                if isinstance(starts[0], Stop):
                    yield self._picks.failed(frame, loop.binder, starts[0], "for")
                    return
        for left in starts:
            entry = self._checked(loop, Progress(inner), _Head(Progress(inner), -1, None, left))
            for head in depth_first(entry, partial(self._following, loop), _Head.key):
                if head.is_over:
                    values = {v: head.progress.frame.values[v] for v in frame.values}
                    end = Progress(replace(frame, values=values), head.progress.error)
                    yield end.noting(partial(_loop_node, loop, head))

    def _following(self, loop: While | BinderLoop, head: _Head) -> Iterator[_Head]:
        if head.is_over:
            return
        self._rounds += 1
        if self._rounds > _MOST_ROUNDS:
            raise TooLong
        for goes_on, start, left in self._starts(loop, head):
            if start.error or not goes_on:
                progress = replace(head.progress, error=start.error)
                yield replace(head, progress=progress, ending=start.events()[0])
                continue
            chosen = start.frame.show(loop.binder.variables) if isinstance(loop, BinderLoop) else ""
            for end in self._onward(start, loop.body):
                yield self._checked(loop, _remembered(loop, end), replace(head, left=left), chosen)

    def _starts(
        self, loop: While | BinderLoop, head: _Head
    ) -> Iterator[tuple[bool, Progress, frozenset[Value] | None]]:
        """Whether there is another round, how it starts, and what a `for` has left after it."""
        frame = head.progress.frame
        if isinstance(loop, While):
            for value, start in tested(self._terms, frame, loop.condition, ""):
                yield value, start, None
        elif head.left is None:
            for found, start in self._picks.ways(frame, loop.binder):
                yield found, start, None
        elif head.left:
            for value in ascending(head.left):
                yield True, self._picks.taken(frame, loop.binder, value, "for"), head.left - {value}
        else:
            yield False, Progress(frame).noting(partial(Node, "no values are left")), head.left

    def _checked(
        self, loop: While | BinderLoop, end: Progress, before: _Head, chosen: str = ""
    ) -> _Head:
        """The head after a round, or after entering."""
        frame, error, measures = end.frame, end.error, None
        broken = None if error else first_broken(frame, loop.invariants)
        if broken:
            error = Stop(broken.span, "the invariant is false")
        elif not error:
            measures = measured(frame, loop.measures, before.measures)
            error = measures if isinstance(measures, Stop) else None

        def unfold() -> list[Node]:
            nodes = [event() for event in end.events()]
            if not end.error:
                nodes += clause_nodes(self._terms, frame, loop.invariants, "invariant")
            if measures is not None:
                nodes += measure_nodes(self._terms, frame, loop.measures, measures)
            return nodes

        def event() -> Node:
            text = f"round {rounds}{chosen and ' with '}{chosen}" if rounds else "on entry"
            state = ERROR if end.error else _state(loop, frame)
            has_parts = rounds or loop.invariants or loop.measures
            return Node(
                text, state, loop.span, bool(error), unfold if has_parts else None, Role.ROUND
            )

        rounds = before.rounds + 1
        progress = replace(before.progress, frame=frame, error=error).noting(event)
        return _Head(
            progress, rounds, None if isinstance(measures, Stop) else measures, before.left
        )


def _remembered(loop: While | BinderLoop, end: Progress) -> Progress:
    """Without the binder's variables. Their value joins `forSet`, if anything reads that."""
    if isinstance(loop, While):
        return end
    values = dict(end.frame.values)
    chosen = tuple(values.pop(variable) for variable in loop.binder.variables)
    if _reads_done(loop):
        values[loop.done] |= {chosen if chosen[1:] else chosen[0]}
    return replace(end, frame=replace(end.frame, values=values))


def _reads_done(loop: BinderLoop) -> bool:
    measures = (part for measure in loop.measures for part in measure.parts)
    return loop.done in free_variables(loop.body, *loop.invariants, *measures)


def _state(loop: While | BinderLoop, frame: Frame) -> str:
    changed = set(assigned_variables(loop.body))
    return frame.show(v for v in frame.values if v in changed and frame.is_written(v))


def _loop_node(loop: While | BinderLoop, head: _Head) -> Node:
    def unfold() -> list[Node]:
        entry, *rounds = head.progress.events()
        return [entry(), *folded(rounds, "rounds"), *([head.ending()] if head.ending else [])]

    if isinstance(loop, While):
        text = f"while {text_of(loop.condition)}"
    else:
        text = heading("for" if loop.entry_only else "choose", loop.binder) + " do"
    failed = head.progress.error is not None
    state = ERROR if failed else _state(loop, head.progress.frame)
    return Node(text, state, loop.span, failed, unfold, Role.LOOP)
