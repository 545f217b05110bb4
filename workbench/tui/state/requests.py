"""Brings the workers' answers, and the ends of pauses, to the one thread that changes state."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, NamedTuple, Protocol, TypeVar

from workbench.runner.results import JobFailed

Post = Callable[[Callable[[], None]], object]
"""Runs an action soon on the front's thread. Any thread may call it."""
_Answer = TypeVar("_Answer")
_LONGEST_CATCHING_UP = 0.3  # seconds after a request in which keys wait for its answer


class Stoppable(Protocol):
    def stop(self) -> None: ...


SetTimer = Callable[[float, Callable[[], None]], Stoppable]
"""Runs an action on the front's thread after so many seconds, unless it is stopped first."""


class EventLoop(NamedTuple):
    """The two things that the state needs of a front's event loop."""

    post: Post
    set_timer: SetTimer


class Coalesced:
    """An action that runs once, however often it is called before it has had its turn."""

    def __init__(self, post: Post, action: Callable[[], None]) -> None:
        self._post = post
        self._action = action
        self._is_due = False

    def __call__(self, *_: object) -> None:
        if not self._is_due:
            self._is_due = True
            self._post(self._run)

    def _run(self) -> None:
        self._is_due = False
        self._action()


class Debounced:
    """An action that runs once, some time after it was last asked for."""

    def __init__(self, set_timer: SetTimer, action: Callable[[], None]) -> None:
        self._set_timer, self._action = set_timer, action
        self._timer: Stoppable | None = None

    @property
    def is_pending(self) -> bool:
        return self._timer is not None

    def after(self, seconds: float) -> None:
        def run() -> None:
            if self._timer is timer:  # one that is stopped may have had its call queued already
                self._timer = None
                self._action()

        self.cancel()
        self._timer = timer = self._set_timer(seconds, run)

    def cancel(self) -> None:
        if self._timer:
            self._timer.stop()
        self._timer = None


class RequestSlot:
    """Holds one request to a worker. A new one cancels the last, whose answer is never given."""

    def __init__(self, post: Post) -> None:
        self._post = post
        self._future: Future[Any] | None = None
        self._deliver: Callable[[], None] = lambda: None
        self._asked_at = 0.0

    @property
    def is_pending(self) -> bool:
        return self._future is not None

    def ask(
        self,
        future: Future[_Answer],
        answered: Callable[[_Answer], object],
        failed: Callable[[str], object],
        patience: float = 0,
    ) -> None:
        """Later calls `answered` with the answer, or `failed` with the reason why there is none.

        If that is known within `patience` seconds, it does so before it returns.
        """

        def deliver() -> None:
            if future is not self._future or future.cancelled():
                return
            self._future = None
            try:
                answer = future.result()
            except JobFailed as failure:
                failed(str(failure))
            else:
                answered(answer)

        self.cancel()
        self._future, self._deliver, self._asked_at = future, deliver, time.monotonic()
        if patience and wait([future], patience).done:
            deliver()
        else:
            future.add_done_callback(lambda _: self._post(deliver))

    def catch_up(self) -> None:
        """Waits briefly for the answer to a recent request, and delivers it.

        Keys that come in a burst then do what they would have done one by one.
        """
        left = self._asked_at + _LONGEST_CATCHING_UP - time.monotonic()
        if self._future and wait([self._future], max(left, 0)).done:
            self._deliver()

    def cancel(self) -> None:
        if self._future:
            self._future.cancel()
        self._future = None
