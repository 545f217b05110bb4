"""Runs a procedure command by command, to find a trace that ends in a given way."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from workbench.evaluate.explain.binders import Binders
from workbench.evaluate.explain.frames import Frame, Result, Stop, agree, shown
from workbench.evaluate.explain.loops import Loops
from workbench.evaluate.explain.nodes import Node, Pending, folded
from workbench.evaluate.explain.picks import Picks
from workbench.evaluate.explain.runs import Progress, TooLong, after, tested
from workbench.evaluate.explain.search import depth_first
from workbench.evaluate.explain.terms import (
    Terms,
    fitting_case,
    is_plain,
    pattern_text,
    reason,
)
from workbench.language import tree
from workbench.language.tree import Command, Expr

_LONGEST_UNFOLDED = 30


class Execution:
    def __init__(self, terms: Terms, binders: Binders) -> None:
        self._terms = terms
        self._picks = Picks(binders)
        self._loops = Loops(terms, self._picks, self._onward)

    def trace(
        self, frame: Frame, body: tree.Run, wanted: Result
    ) -> tuple[list[Node], Frame | None]:
        """What happens on a way to `wanted`, and the state at `return` if that is reached."""
        try:
            end = self._way_to(wanted, body, frame)
        except TooLong:
            return [Node("the run is too long to be shown")], None
        if end is None:
            return [], None
        return _nodes(end.events()), None if end.error else end.frame

    def _way_to(self, wanted: Result, body: tree.Run, frame: Frame) -> Progress | None:
        """An error in the same place is better than another."""
        next_best = None
        for end in self._sequence(body.commands, frame):
            found = end.error or end.frame.closest(body.result, wanted)
            if agree(found, wanted):
                if not isinstance(found, Stop) or found.span == wanted.span:
                    return end
                next_best = next_best or end
        return next_best

    def _run(self, command: Command, frame: Frame) -> Iterator[Progress]:
        match command:
            case tree.Block():
                yield from (_outside(end, frame) for end in self._sequence(command.commands, frame))
            case tree.Declare() | tree.Assign():
                yield from self._store(command, frame)
            case tree.Evaluate():
                result = frame.results(command.expression)[0]
                event = partial(self._command_node, frame, command, command.expression, result)
                yield after(frame, result, event)
            case tree.Branch():
                for value, start in tested(self._terms, frame, command.condition, "if "):
                    yield from self._onward(start, command.then if value else command.otherwise)
            case tree.Switch():
                yield from self._switch(command, frame)
            case tree.Pick():
                for found, start in self._picks.ways(frame, command.binder):
                    arm = command.then if found else command.otherwise
                    yield from (_outside(end, frame) for end in self._onward(start, arm))
            case tree.While() | tree.BinderLoop():
                yield from self._loops.run(command, frame)

    def _sequence(self, commands: Sequence[Command], frame: Frame) -> Iterator[Progress]:
        def following(item: tuple[int, Progress]) -> Iterable[tuple[int, Progress]]:
            done, progress = item
            if progress.error or done == len(commands):
                return ()
            return ((done + 1, end) for end in self._onward(progress, commands[done]))

        ways = depth_first((0, Progress(frame)), following, lambda item: (item[0], item[1].state))
        return (progress for done, progress in ways if progress.error or done == len(commands))

    def _onward(self, start: Progress, command: Command) -> Iterable[Progress]:
        return [start] if start.error else map(start.then, self._run(command, start.frame))

    def _store(self, command: tree.Declare | tree.Assign, frame: Frame) -> Iterator[Progress]:
        variable, value = command.variable, command.value
        if value is None:
            yield Progress(frame.given({variable: None}))
            return
        for result in frame.results(value):
            event = partial(self._command_node, frame, command, value, result)
            if isinstance(result, Stop):
                yield after(frame, result, event)
            else:
                progress = Progress(frame.given({variable: result}))
                yield progress if _is_implicit(command, frame) else progress.noting(event)

    def _command_node(self, frame: Frame, command: Command, value: Expr, result: Result) -> Node:
        """Its text is the command's, and its value the variable's new one."""
        failed = isinstance(result, Stop)
        is_evaluation = isinstance(command, tree.Evaluate)

        def unfold() -> list[Node]:
            node = self._terms.node(frame, value, result)
            return node.children() if node.unfold else [node]

        return Node(
            frame.source.excerpt(command.span, 120).removesuffix(";"),
            "" if is_evaluation and result == () else shown(result, value.type),
            command.span,
            failed,
            unfold if failed or not (is_plain(value) or isinstance(value, tree.Print)) else None,
        )

    def _switch(self, command: tree.Switch, frame: Frame) -> Iterator[Progress]:
        for value, start in tested(self._terms, frame, command.subject, "match "):
            if start.error:
                yield start
            elif found := fitting_case(frame, command.cases, value):
                inner, case = found
                event = partial(Node, f"{pattern_text(case.pattern)} ->", span=case.body.span)
                taken = replace(start, frame=inner).noting(event)
                yield from (_outside(end, frame) for end in self._onward(taken, case.body))
            else:
                error = Stop(command.span, f"no case fits {shown(value, command.subject.type)}")
                yield replace(start, error=error).noting(partial(reason, error))


def _outside(progress: Progress, before: Frame) -> Progress:
    """Without the variables that have gone out of scope, so that equal states are seen to be."""
    values = progress.frame.values
    if len(values) == len(before.values):
        return progress
    return replace(progress, frame=replace(before, values={v: values[v] for v in before.values}))


def _is_implicit(command: tree.Declare | tree.Assign, frame: Frame) -> bool:
    """Whether the checker added it: a flag, an `old_x`, or a part of what was chosen."""
    if isinstance(command.value, tree.Choose):
        return False
    is_unpacking = isinstance(command, tree.Declare) and frame.source.text.startswith(
        "choose", command.span.start
    )
    return is_unpacking or not frame.is_written(command.variable)


def _nodes(events: list[Pending]) -> list[Node]:
    return folded(events, "steps") if len(events) > _LONGEST_UNFOLDED else [e() for e in events]
