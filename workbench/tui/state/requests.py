"""Brings what other threads have finished to the thread of the screen."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from workbench.runner.results import JobFailed

Post = Callable[[Callable[[], None]], object]
"""Runs an action soon on the screen's thread. Any thread may call it."""
_Answer = TypeVar("_Answer")


class Coalesced:
    """However often it is called before its action has had its turn, the action runs once."""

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


class Request:
    """One question at a time: a new one cancels the last, whose answer is then never given."""

    def __init__(self, post: Post) -> None:
        self._post = post
        self._future: Future[Any] | None = None

    @property
    def is_pending(self) -> bool:
        return self._future is not None

    def ask(
        self,
        future: Future[_Answer],
        answered: Callable[[_Answer], object],
        failed: Callable[[str], object],
    ) -> None:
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
        self._future = future
        future.add_done_callback(lambda _: self._post(deliver))

    def cancel(self) -> None:
        if self._future:
            self._future.cancel()
        self._future = None
