"""The tree that says why a goal is false, as far as it has been unfolded."""

from collections.abc import Callable, Iterator

from workbench.goals.explanation import Line, Path
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result
from workbench.runner.session import Session
from workbench.tui.state.requests import Post, RequestSlot

_UNFOLDED_AT_FIRST = 3  # levels, along the lines that decide


def can_be_explained(goal: GoalInfo, result: Result) -> bool:
    """Whether there is a tree to show. An operation whose runs all pass has none."""
    return result.decided and (result.verdict, goal.kind) != ("valid", "operation")


def _remark(text: str) -> Line:
    return Line(text, "", None, False, False)


class Explanation:
    """Explains one result. A line's children are fetched when it is first unfolded."""

    def __init__(
        self,
        session: Session,
        post: Post,
        changed: Callable[[], None],
        outline: Outline,
        goal: GoalInfo,
        result: Result,
    ) -> None:
        self._session, self._post, self._changed = session, post, changed
        self.outline, self.goal, self.result = outline, goal, result
        self.unfolded: set[Path] = set()
        self._children: dict[Path, list[Line]] = {}
        self._requests: dict[Path, RequestSlot] = {}
        self.unfold((), _UNFOLDED_AT_FIRST)

    @property
    def is_busy(self) -> bool:
        return any(request.is_pending for request in self._requests.values())

    def close(self) -> None:
        for request in self._requests.values():
            request.cancel()

    def unfold(self, path: Path, further_levels: int = 0) -> None:
        """Shows a line's children, and so many further levels below the last one that decides."""

        def keep(lines: list[Line]) -> None:
            self._children[path] = lines
            deciding = [i for i, line in enumerate(lines) if line.deciding and line.expandable]
            if further_levels and deciding:
                self.unfold((*path, deciding[-1]), further_levels - 1)
            self._changed()

        self.unfolded.add(path)
        if path not in self._requests:
            future = self._session.explain(self.outline, self.goal, self.result, path)
            self._requests[path] = request = RequestSlot(self._post)
            request.ask(future, keep, lambda why: keep([_remark(f"no explanation: {why}")]))

    def fold(self, path: Path) -> None:
        self.unfolded.discard(path)

    def lines(self, path: Path = ()) -> Iterator[tuple[Path, Line]]:
        """Gives the lines that are not folded away, from the top down."""
        for index, line in enumerate(self._children.get(path, [_remark("working it out…")])):
            yield (*path, index), line
            if (*path, index) in self.unfolded:
                yield from self.lines((*path, index))
