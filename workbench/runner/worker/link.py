"""A running task's line to the main process."""

import select
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from workbench import clock
from workbench.evaluate.coverage import Coverage, Searched
from workbench.runner.channel import Channel
from workbench.runner.protocol import Advanced, Cancel, Paused, Progressed, Shorten, Started
from workbench.runner.results import Whereabouts
from workbench.smt.solvers.process import solvers_paused

_LISTEN_EVERY = 0.002  # seconds
_REPORT_EVERY = 0.02
_LOOK_WHILE_PAUSED = 0.05


class Stopped(BaseException):
    """The main process no longer wants this task. No engine should catch it."""

    whereabouts: Whereabouts | None = None  # of an evaluation that it has passed through


class OutOfBudget(Exception):
    """A part of a task has used up the time that it was given."""


class Refusal(Exception):
    """The task can't be done. The message says why, in plain words."""


class Link:
    """Tells the main process how a task is going, and hears whether it is still wanted."""

    def __init__(self, connection: Channel) -> None:
        self._connection = connection
        self._next_listen = self._next_report = 0.0
        self.is_timed = False  # whether the present task has started its clock
        self.end: int | None = None  # the position at which an evaluation may stop

    def start_clock(self) -> None:
        now = clock.now()
        self._next_report = now + _REPORT_EVERY
        self.is_timed = True
        self._connection.send(Started(now))

    @contextmanager
    def clock_stopped(self) -> Iterator[None]:
        if self.is_timed:
            self._connection.send(Paused(clock.now()))
        yield
        if self.is_timed:
            self.start_clock()

    def watch(self) -> None:
        """Heed the main process's messages, and pause for as long as it is suspended."""
        now = clock.now()
        if now >= self._next_listen:
            self._next_listen = now + _LISTEN_EVERY
            self._listen(0)
        if clock.is_stopped():
            with solvers_paused():
                while clock.is_stopped():
                    self._listen(_LOOK_WHILE_PAUSED)

    def watch_for(self, seconds: float) -> Callable[[], None]:
        """Like `watch`, but it also raises `OutOfBudget` once this time has passed."""
        deadline = clock.now() + seconds

        def watch() -> None:
            self.watch()
            if clock.now() > deadline:
                raise OutOfBudget

        return watch

    def _listen(self, seconds: float) -> None:
        while select.select([self._connection], [], [], seconds)[0]:
            message = self._connection.receive()
            if isinstance(message, Cancel):
                raise Stopped
            if isinstance(message, Shorten):
                self.end = message.end

    def advanced(self, state: object, note: str) -> None:
        """Tell the main process from where another turn of this task could go on."""
        self._connection.send(Advanced(state, note))

    def report(
        self,
        covered: Coverage,
        is_native: bool,
        has_printed: bool,
        searched: Callable[[], Searched] | None = None,
    ) -> None:
        now = clock.now()
        if now >= self._next_report:
            self._next_report = now + _REPORT_EVERY
            found = searched() if searched else None
            self._connection.send(Progressed(covered, is_native, has_printed, now, found))
