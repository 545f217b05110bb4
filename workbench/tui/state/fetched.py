"""A value that a worker computes about the selected goal, such as its script."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Generic, TypeVar

from workbench.tui.state.requests import Post, RequestSlot

_Value = TypeVar("_Value")


class Fetched(Generic[_Value]):
    """The value is kept while its key stays the same, so the key must hold all it depends on."""

    def __init__(self, post: Post, changed: Callable[[], None]) -> None:
        self._request, self._changed = RequestSlot(post), changed
        self._key: Hashable = None
        self._is_shown = False
        self._waiting: Callable[[], None] | None = None
        self.value: _Value | None = None
        self.problem = ""  # why the worker gave no value
        self.source_text = ""  # the text that spans in the value refer to

    def set_key(self, key: Hashable, is_shown: bool) -> bool:
        """Drops the value if the key is a new one. None means that there is nothing to fetch.

        Nothing is fetched unless it `is_shown`, but a value that has come already is kept.
        Says whether anything has changed.
        """
        if (key, is_shown) == (self._key, self._is_shown):
            return False
        self._request.cancel()
        if key != self._key:
            self.value, self.problem = None, ""
        self._key, self._is_shown, self._waiting = key, is_shown, None
        return True

    @property
    def is_missing(self) -> bool:
        """Whether a value is wanted, and the worker has neither given it nor failed to."""
        return self._is_shown and self._key is not None and self.value is None and not self.problem

    def then(self, action: Callable[[], None]) -> None:
        """Runs the action once the value is no longer missing, unless the key changes first."""
        if self.is_missing:
            self._waiting = action
        else:
            action()

    def fetch(self, ask: Callable[[], Future[_Value]], source_text: str) -> None:
        """Asks for the value if it is missing, unless it has been asked for already."""
        if self.is_missing and not self._request.is_pending:
            self.source_text = source_text
            self._request.ask(ask(), self._answered, self._failed)

    def _answered(self, value: _Value) -> None:
        self.value = value
        self._announce()

    def _failed(self, problem: str) -> None:
        self.problem = problem
        self._announce()

    def _announce(self) -> None:
        waiting, self._waiting = self._waiting, None
        self._changed()
        if waiting:
            waiting()
