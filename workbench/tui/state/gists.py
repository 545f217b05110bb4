"""A few words on why each invalid goal is false, fetched one goal at a time."""

from collections.abc import Callable

from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result
from workbench.runner.session import Session
from workbench.tui.state.requests import Post, Request
from workbench.tui.state.results import Meaning, meaning

_KEPT = 2_000


class Gists:
    def __init__(self, session: Session, post: Post, arrived: Callable[[], None]) -> None:
        self._session = session
        self._request = Request(post)
        self._arrived = arrived
        self._known: dict[Meaning, tuple[Result, str]] = {}

    @property
    def is_busy(self) -> bool:
        return self._request.is_pending

    def get(self, outline: Outline, goal: GoalInfo, result: Result) -> str:
        """Empty until it is there. Asking is what fetches it."""
        known_for, gist = self._known.get(meaning(goal), (None, ""))
        if known_for is result:
            return gist

        def keep(gist: str) -> None:
            if len(self._known) > _KEPT:
                self._known = {k: v for k, v in self._known.items() if k[0] in outline.declarations}
            self._known[meaning(goal)] = result, gist
            self._arrived()

        if not self.is_busy:
            self._request.ask(self._session.gist(outline, goal, result), keep, lambda _: keep(""))
        return ""
