"""What the pool schedules. All of it runs on the pool's thread."""

import contextlib
import math
from abc import ABC, abstractmethod
from concurrent.futures import Future, InvalidStateError
from dataclasses import dataclass
from typing import Any

from workbench.runner.outline import Version
from workbench.runner.process import WorkerProcess
from workbench.runner.protocol import Advanced, Ended, Progressed, Task
from workbench.runner.results import JobFailed
from workbench.runner.settings import Limits

URGENT = -1
AFTERTHOUGHT = 50  # higher than any level that an attempt at a verdict rises to
SPARE = 100  # only for a worker that would be idle
FIRST_TURN = 0.25  # seconds
_GROWTH = 4


@dataclass(eq=False)
class Attempt:
    """One way to an answer. It may be stopped for something cheaper, and tried again.

    Lower levels go first, and the level rises with the longest time that the attempt has run
    without a break. So each turn is several times as long as the last, and stopping loses little.
    """

    base_level: int = 0
    top_level: int = SPARE - 1
    first_turn: float = FIRST_TURN  # seconds, after which its level first rises
    longest: float = 0.0
    worker: WorkerProcess | None = None
    last_worker: WorkerProcess | None = None  # it may have kept what the last turn got to
    since: float | None = None  # when its worker was warm and took it up

    def elapsed(self, now: float) -> float:
        return 0.0 if self.since is None else now - self.since

    def longest_turn(self, now: float) -> float:
        return max(self.longest, self.elapsed(now))

    def level(self, now: float) -> int:
        turns = self.longest_turn(now) / self.first_turn
        risen = 0 if turns < 1 else 1 + int(math.log(turns, _GROWTH))
        return min(self.base_level + risen, self.top_level)


class Work(ABC):
    """A request with one future, and the attempts that may complete it."""

    def __init__(self, version: Version, limits: Limits) -> None:
        self.version = version
        self.limits = limits
        self.future: Future[Any] = Future()  # stays pending, so that it can be cancelled
        self.is_answered = False  # quicker to ask than the future, and set just after it
        self.rank = 0.0  # among equal levels, the lower goes first

    @abstractmethod
    def offer(self, now: float) -> Attempt | None:
        """The attempt that should get the next worker."""

    @abstractmethod
    def begin(self, attempt: Attempt) -> Task:
        """The task for the worker that takes up an attempt which was offered."""

    @abstractmethod
    def ended(self, attempt: Attempt, end: Ended) -> None:
        """Take note of how an attempt's turn has ended."""

    @abstractmethod
    def time_out(self, now: float) -> None:
        """Finish with what is known, since time is up."""

    def level(self, attempt: Attempt, now: float) -> int:
        """The level by which the pool compares an attempt with those of all other work."""
        return attempt.level(now)

    def is_overdue(self, attempt: Attempt, now: float) -> bool:
        return attempt.elapsed(now) > self.limits.timeout

    def wants(self, attempt: Attempt) -> bool:
        return not self.future.done()

    def has_had_its_turn(self, attempt: Attempt, now: float) -> bool:
        """Whether a running attempt should stop for now, although it is still wanted."""
        return False

    def started(self, attempt: Attempt, at: float) -> None:
        attempt.since = at

    def paused(self, attempt: Attempt, at: float) -> None:
        """The attempt's time doesn't count until it has `started` again."""
        attempt.longest, attempt.since = attempt.longest_turn(at), None

    def progressed(self, attempt: Attempt, report: Progressed | Advanced) -> None:  # noqa: B027
        """Only the deciding of a goal has progress."""

    def finish(self, answer: object) -> None:
        with contextlib.suppress(InvalidStateError):  # cancelled meanwhile
            if isinstance(answer, JobFailed):
                self.future.set_exception(answer)
            else:
                self.future.set_result(answer)
                self.is_answered = True


class Question(Work):
    """One task, with one answer."""

    def __init__(self, task: Task, version: Version, limits: Limits, urgent: bool = False) -> None:
        super().__init__(version, limits)
        self._task = task
        self._attempt = Attempt(URGENT, URGENT) if urgent else Attempt(top_level=1)

    def offer(self, now: float) -> Attempt | None:
        return None if self._attempt.worker else self._attempt

    def begin(self, attempt: Attempt) -> Task:
        return self._task

    def ended(self, attempt: Attempt, end: Ended) -> None:
        if end.how != "stopped":
            self.finish(end.value if end.how == "done" else JobFailed(end.value))

    def time_out(self, now: float) -> None:
        self.finish(JobFailed(no_answer(self.limits)))


def no_answer(limits: Limits) -> str:
    return f"no answer within {limits.timeout:g} s"
