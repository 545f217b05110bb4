"""The tree that says why a goal is false, as far as it has been unfolded."""

from collections.abc import Iterator

from workbench.goals.explanation import Line, Path
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result
from workbench.tui.state.bench import Bench
from workbench.tui.state.requests import Request

_UNFOLDED_AT_FIRST = 3  # levels, along the lines that decide


def _remark(text: str) -> Line:
    return Line(text, "", None, False, False)


class Explanation:
    def __init__(self, bench: Bench, outline: Outline, goal: GoalInfo, result: Result) -> None:
        self._bench = bench
        self.outline, self.goal, self.result = outline, goal, result
        self.unfolded: set[Path] = set()
        self._children: dict[Path, list[Line]] = {}
        self._requests: dict[Path, Request] = {}
        self.unfold((), _UNFOLDED_AT_FIRST)

    def close(self) -> None:
        for request in self._requests.values():
            request.cancel()

    def unfold(self, path: Path, further_levels: int = 0) -> None:
        def keep(lines: list[Line]) -> None:
            self._children[path] = lines
            deciding = [i for i, line in enumerate(lines) if line.deciding and line.expandable]
            if further_levels and deciding:
                self.unfold((*path, deciding[-1]), further_levels - 1)
            self._bench.changed()

        self.unfolded.add(path)
        if path not in self._requests:
            future = self._bench.session.explain(self.outline, self.goal, self.result, path)
            self._requests[path] = request = Request(self._bench.post)
            request.ask(future, keep, lambda why: keep([_remark(f"no explanation: {why}")]))

    def lines(self, path: Path = ()) -> Iterator[tuple[Path, Line]]:
        """Those in view, from the top down."""
        for index, line in enumerate(self._children.get(path, [_remark("working it out…")])):
            yield (*path, index), line
            if (*path, index) in self.unfolded:
                yield from self.lines((*path, index))
