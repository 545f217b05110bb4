"""One way through a procedure's commands, with a record of what happened on it."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from workbench.evaluate.explain.entries import Pending
from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.terms import Terms
from workbench.language.tree import Expr
from workbench.language.types import Value

_Record = tuple[Pending, "_Record"] | None


@dataclass(frozen=True, slots=True)
class Execution:
    frame: ValueFrame
    halt: RunError | OutOfReach | None = None  # why it can't be followed any further
    record: _Record = None  # the latest event and those before it, which other traces share

    def noting(self, *events: Pending) -> "Execution":
        record = self.record
        for event in events:
            record = event, record
        return replace(self, record=record)

    def then(self, later: "Execution") -> "Execution":
        """This trace followed by one that started with an empty record."""
        return replace(later, record=self.record).noting(*later.events())

    def events(self) -> list[Pending]:
        events, record = [], self.record
        while record:
            event, record = record
            events.append(event)
        return events[::-1]

    @property
    def state(self) -> Hashable:
        """Two traces at one place go on alike if this is the same."""
        return frozenset(self.frame.values.items()), self.halt


def after(frame: ValueFrame, result: Evaluated, event: Pending) -> Execution:
    """The trace of one event, which halts if its result is an error."""
    return Execution(frame, result if isinstance(result, RunError) else None).noting(event)


def tested(
    terms: Terms, frame: ValueFrame, subject: Expr, lead: str
) -> Iterator[tuple[Value | None, Execution]]:
    """Each value of an expression that decides which way to go; None where the trace halts."""
    for result in frame.options(subject):
        if isinstance(result, RunError | OutOfReach):
            event = partial(terms.entry, frame, subject, result, True, lead)
            yield None, Execution(frame, result).noting(event)
        else:
            yield (
                result,
                Execution(frame).noting(partial(terms.entry, frame, subject, result, lead=lead)),
            )
