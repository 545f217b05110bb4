"""One way through a procedure's commands, with a record of what happened on it."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from workbench.evaluate.explain.frames import Frame, Result, Stop
from workbench.evaluate.explain.nodes import Pending
from workbench.evaluate.explain.terms import Terms
from workbench.language.tree import Expr

_Record = tuple[Pending, "_Record"] | None


@dataclass(frozen=True, slots=True)
class Progress:
    frame: Frame
    error: Stop | None = None
    record: _Record = None  # the latest event and those before it, which other ways share

    def noting(self, *events: Pending) -> "Progress":
        record = self.record
        for event in events:
            record = event, record
        return replace(self, record=record)

    def then(self, later: "Progress") -> "Progress":
        """This one followed by one that started with an empty record."""
        return replace(later, record=self.record).noting(*later.events())

    def events(self) -> list[Pending]:
        events, record = [], self.record
        while record:
            event, record = record
            events.append(event)
        return events[::-1]

    @property
    def state(self) -> Hashable:
        return frozenset(self.frame.values.items()), self.error


class TooLong(Exception):
    """The record of a run wouldn't fit in memory."""


def after(frame: Frame, result: Result, event: Pending) -> Progress:
    return Progress(frame, result if isinstance(result, Stop) else None).noting(event)


def tested(
    terms: Terms, frame: Frame, subject: Expr, lead: str
) -> Iterator[tuple[Result, Progress]]:
    """Each result of an expression that decides which way to go."""
    for result in frame.results(subject):
        yield result, after(frame, result, partial(terms.node, frame, subject, result, lead=lead))
