"""Asks the language services on a thread of their own, so that typing never waits for them."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING, TypeVar

from workbench.runner.results import JobFailed

if TYPE_CHECKING:
    from workbench.tui.state.questions import Questions

_Answer = TypeVar("_Answer")


class Assistant:
    """Neither the thread nor the services cost anything before the first question."""

    def __init__(self) -> None:
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        # An executor's thread would keep the program from ending until its answer is ready.
        self._thread = Thread(target=self._serve, name="services", daemon=True)
        self._last: Questions | None = None

    def ask(self, text: str, question: Callable[[Questions], _Answer]) -> Future[_Answer]:
        """Gives the answer about that text. If there is none, `JobFailed` says why."""
        future: Future[_Answer] = Future()

        def job() -> None:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(self._answer(text, question))
                except JobFailed as failure:
                    future.set_exception(failure)

        if self._thread.ident is None:
            self._thread.start()
        self._jobs.put(job)
        return future

    def close(self) -> None:
        self._jobs.put(None)

    def _serve(self) -> None:
        while job := self._jobs.get():
            job()

    def _answer(self, text: str, question: Callable[[Questions], _Answer]) -> _Answer:
        try:
            from workbench.tui.state.questions import Questions

            if self._last is None or self._last.text != text:
                self._last = Questions(text, self._last)
            return question(self._last)
        except JobFailed:
            raise
        except Exception as error:  # a bug in a service must not end the editor
            self._last = None
            raise JobFailed(f"internal error, please report it: {error!r}") from error
