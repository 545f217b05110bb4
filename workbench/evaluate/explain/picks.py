"""The values that the binder of a `choose` or `for` command may take."""

from collections.abc import Iterator
from functools import partial

from workbench.evaluate.explain.binders import Binders, span_of
from workbench.evaluate.explain.entries import TreeEntry
from workbench.evaluate.explain.evaluation import RunError
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.instances import union
from workbench.evaluate.explain.terms import with_reason
from workbench.evaluate.explain.texts import ERROR, heading, shown
from workbench.evaluate.explain.traces import Execution, after
from workbench.language import build
from workbench.language.source import NOWHERE
from workbench.language.tree import Binder, BinderLoop, Choose, Fold, Literal, Op, Pick, Quantified
from workbench.language.types import Value
from workbench.language.values import as_tuple


class BinderPicker:
    """Keeps the expressions that it makes of each binder, so that they are compiled only once."""

    def __init__(self, binders: Binders) -> None:
        self._binders = binders
        self._sets: dict[Binder, Quantified] = {}
        self._firsts: dict[Binder, Choose] = {}

    def fitting(self, frame: ValueFrame, binder: Binder) -> list[Value] | RunError:
        """The set of the values that fit, under each choice that the binder itself makes."""
        return frame.evaluate(self._set(binder))

    def _set(self, binder: Binder) -> Quantified:
        if binder not in self._sets:
            self._sets[binder] = build.quantified(Fold.SET, binder, build.bundle(binder.variables))
        return self._sets[binder]

    def _first(self, frame: ValueFrame, binder: Binder) -> list[Value] | RunError:
        """Like `fitting`, for only the first value. The filter is evaluated no further."""
        if binder not in self._firsts:
            every = self._set(binder)
            one, none = build.apply(Op.SET, every.body), Literal(every.type, NOWHERE, frozenset())
            self._firsts[binder] = Choose(every.type, NOWHERE, binder, one, none, "first")
        return frame.evaluate(self._firsts[binder])

    def ways(self, frame: ValueFrame, node: Pick | BinderLoop) -> Iterator[tuple[bool, Execution]]:
        """Each way to choose, and whether something fits on it."""
        binder = node.binder
        sets = self._first(frame, binder) if node.taking == "first" else self.fitting(frame, binder)
        if isinstance(sets, RunError):
            yield False, self.failed(frame, binder, sets, "choose")
            return
        for value in union(sets):
            yield True, self.taken(frame, binder, value, "choose")
        if frozenset() in sets:
            event = partial(
                TreeEntry, heading("choose", binder), "nothing fits", span_of(binder), frame=frame
            )
            yield False, Execution(frame).noting(event)

    def taken(self, frame: ValueFrame, binder: Binder, value: Value, word: str) -> Execution:
        """The trace in which the variables get `value`, which is a tuple if they are several."""
        variables, type = binder.variables, self._sets[binder].body.type
        values = as_tuple(value) if len(variables) > 1 else (value,)
        inner = frame.given(dict(zip(variables, values, strict=True)))
        return Execution(inner).noting(
            lambda: TreeEntry(
                heading(word, binder), shown(value, type), span_of(binder), frame=inner
            )
        )

    def failed(self, frame: ValueFrame, binder: Binder, error: RunError, word: str) -> Execution:
        def unfold() -> list[TreeEntry]:
            return with_reason(self._binders.failing(frame, self._sets[binder], error), error)

        event = partial(
            TreeEntry, heading(word, binder), ERROR, span_of(binder), True, unfold, frame=frame
        )
        return after(frame, error, event)
