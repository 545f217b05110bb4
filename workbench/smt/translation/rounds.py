"""For each kind of loop: whether another round starts, and with which values."""

from abc import ABC, abstractmethod
from math import prod

from workbench.language import build, tree, types
from workbench.language.traversal import assigned_variables
from workbench.language.tree import BinderLoop, Fold, Variable
from workbench.smt.encoding import integers, layout, sets
from workbench.smt.encoding.symbolic import Entry, Symbolic, parts
from workbench.smt.terms import FALSE, TRUE, Term
from workbench.smt.translation.choices import pick
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.partial import Partial, certainly


class Rounds(ABC):
    """The rounds of one loop, from its entry on."""

    ok: Term = TRUE  # whether the loop is entered without an error
    most: int | None = None  # the number of rounds that no run exceeds, if that is known

    def __init__(self, frame: CallFrame, loop: tree.Loop) -> None:
        self.frame = frame
        self.assigned = assigned_variables(loop.body)
        self.states = prod(types.count(variable.type) for variable in self.assigned)
        """A run that goes on after so many rounds has been in some state twice."""

    @abstractmethod
    def start(self, finished: int) -> Partial:
        """Whether a round follows the `finished` ones. It binds that round's variables."""

    @abstractmethod
    def finish(self, finished: int) -> None:
        """Note that the round which was started last is over, which makes `finished` in all."""


class _WhileRounds(Rounds):
    """A round starts whenever the loop's condition is true."""

    def __init__(self, frame: CallFrame, loop: tree.While) -> None:
        super().__init__(frame, loop)
        self._condition = loop.condition

    def start(self, finished: int) -> Partial:
        return self.frame.evaluate(self._condition)

    def finish(self, finished: int) -> None:
        """A `while` loop has no variables of its own."""


class _ChooseRounds(Rounds):
    """Each round makes a choice of its own."""

    def __init__(self, frame: CallFrame, loop: BinderLoop) -> None:
        super().__init__(frame, loop)
        self.loop = loop
        self.states *= types.count(loop.done.type)
        frame.values[loop.done] = sets.anything(layout.plain(loop.done.type))

    def start(self, finished: int) -> Partial:
        return pick(self.frame, self.loop.binder, self.loop.span)

    def finish(self, finished: int) -> None:
        frame, done = self.frame, self.loop.done
        taken = _just(frame.evaluate(build.bundle(self.loop.binder.variables)).value)
        frame.name(done, taken if finished == 1 else sets.union(frame.values[done], taken))


class _ForRounds(_ChooseRounds):
    """Each round chooses one of the values that were due on entry and are still left, so the
    solver is free to take them in any order. There are as many rounds as values."""

    def __init__(self, frame: CallFrame, loop: BinderLoop) -> None:
        super().__init__(frame, loop)
        variables = loop.binder.variables
        due = build.quantified(Fold.SET, loop.binder, build.bundle(variables), loop.span)
        self._due, self.ok = frame.evaluate(due)
        size = integers.bounds(sets.size(self._due))
        self._fewest, self.most = size.low, size.high
        self._left = Variable("left", due.type, loop.span)
        self._next = Variable(".".join(v.name for v in variables), due.body.type, loop.span)

    def start(self, finished: int) -> Partial:
        if finished == self.most:
            return certainly(FALSE)
        values = self.frame.values
        values[self._left] = self._due
        if finished:
            values[self._left] = sets.restricted(self._due, values[self.loop.done], inside=False)
        found = pick(self.frame, build.over(self._next, build.ref(self._left)), self.loop.span)
        variables, item = self.loop.binder.variables, values[self._next]
        values.update(zip(variables, parts(item) if len(variables) > 1 else [item], strict=True))
        return certainly(TRUE).after(found.ok) if finished < self._fewest else found

    def finish(self, finished: int) -> None:
        if finished == self.most:  # which spares the solver a proof by counting
            self.frame.values[self.loop.done] = self._due
        else:
            super().finish(finished)


def enter(frame: CallFrame, loop: tree.Loop) -> Rounds:
    """Begin a loop. Its rounds read and change the values of this frame."""
    if isinstance(loop, tree.While):
        return _WhileRounds(frame, loop)
    return _ForRounds(frame, loop) if loop.entry_only else _ChooseRounds(frame, loop)


def _just(element: Symbolic) -> Symbolic:
    return sets.listed([Entry(TRUE, element)], element.type)
