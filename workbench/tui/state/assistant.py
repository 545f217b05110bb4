"""Asks the language services on a thread of their own, so that typing never waits for them."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, TypeVar

from workbench.runner.results import JobFailed

if TYPE_CHECKING:
    from workbench.tui.state.questions import Questions

_Answer = TypeVar("_Answer")


class Assistant:
    """Neither the thread nor the services cost anything before the first question."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "services")
        self._last: Questions | None = None

    def ask(self, text: str, question: Callable[[Questions], _Answer]) -> Future[_Answer]:
        """Gives the answer about that text. If there is none, `JobFailed` says why."""
        return self._thread.submit(self._answer, text, question)

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    def _answer(self, text: str, question: Callable[[Questions], _Answer]) -> _Answer:
        from workbench.tui.state.questions import Questions

        try:
            if self._last is None or self._last.text != text:
                self._last = Questions(text, self._last)
            return question(self._last)
        except JobFailed:
            raise
        except Exception as error:  # a bug in a service must not end the editor
            self._last = None
            raise JobFailed(f"internal error, please report it: {error!r}") from error
