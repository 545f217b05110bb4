"""The values that a command's binder may take."""

from collections.abc import Iterator
from functools import partial

from workbench.evaluate.explain.binders import Binders, span_of
from workbench.evaluate.explain.frames import ERROR, Frame, Result, Stop, shown
from workbench.evaluate.explain.nodes import Node
from workbench.evaluate.explain.runs import Progress, after
from workbench.evaluate.explain.terms import with_reason
from workbench.language import build
from workbench.language.tree import Binder, Fold, Quantified
from workbench.language.types import Value
from workbench.language.values import ascending


class Picks:
    def __init__(self, binders: Binders) -> None:
        self._binders = binders
        self._sets: dict[Binder, Quantified] = {}

    def fitting(self, frame: Frame, binder: Binder) -> list[Result]:
        """The set of the values that fit, under each choice that the binder itself makes."""
        if binder not in self._sets:
            self._sets[binder] = build.quantified(Fold.SET, binder, build.bundle(binder.variables))
        return frame.results(self._sets[binder])

    def ways(self, frame: Frame, binder: Binder) -> Iterator[tuple[bool, Progress]]:
        """Each way to choose, and whether something fits on it."""
        sets = self.fitting(frame, binder)
        if isinstance(sets[0], Stop):
            yield False, self.failed(frame, binder, sets[0], "choose")
            return
        for value in ascending(frozenset().union(*sets)):
            yield True, self.taken(frame, binder, value, "choose")
        if frozenset() in sets:
            event = partial(Node, heading("choose", binder), "nothing fits", span_of(binder))
            yield False, Progress(frame).noting(event)

    def taken(self, frame: Frame, binder: Binder, value: Value, word: str) -> Progress:
        variables, type = binder.variables, self._sets[binder].body.type
        inner = frame.given(dict(zip(variables, value if variables[1:] else [value], strict=True)))
        return Progress(inner).noting(
            lambda: Node(heading(word, binder), shown(value, type), span_of(binder))
        )

    def failed(self, frame: Frame, binder: Binder, error: Stop, word: str) -> Progress:
        def unfold() -> list[Node]:
            return with_reason(self._binders.failing(frame, self._sets[binder], error), error)

        event = partial(Node, heading(word, binder), ERROR, span_of(binder), True, unfold)
        return after(frame, error, event)


def heading(word: str, binder: Binder) -> str:
    return f"{word} {', '.join(variable.name for variable in binder.variables)}"
