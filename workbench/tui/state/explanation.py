"""The tree that says why a goal is false, as far as it has been unfolded."""

from collections.abc import Callable, Iterator, Sequence

from workbench.goals.explanation import Inspection, Line, Path, ShownValue, WholeTree
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result
from workbench.runner.session import Place, Session
from workbench.tui.state.requests import Post, RequestSlot

_UNFOLDED_AT_FIRST = 3  # levels, along the lines that decide
LONGEST_WHOLE = 40  # characters of a value above the tree


def can_be_explained(goal: GoalInfo, result: Result) -> bool:
    """Whether there is a tree to show. An operation whose runs all pass has none."""
    if goal.is_about_runs:
        return result.decided and result.inputs is not None
    return result.decided and (result.verdict, goal.kind) != ("valid", "operation")


def _ignore(_problem: str) -> None:
    """What is missing above the tree needs no notice, since the tree says the same."""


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
        self._everything = RequestSlot(post)
        self._gist_request, self._inspecting = RequestSlot(post), RequestSlot(post)
        self._unfolded_before: set[Path] | None = None  # before everything was
        self.is_cut_short = False  # whether unfolding everything has met a limit
        self.gist = ""  # fetched only if large values may push what decides out of view
        self.variables: Sequence[ShownValue] = ()  # fetched only for a large counterexample
        self.unfold((), _UNFOLDED_AT_FIRST)
        if any(len(value.brief) > LONGEST_WHOLE for value in result.counterexample or ()):
            future = session.inspect(outline, Place(goal, result))
            self._inspecting.ask(future, self._keep_variables, _ignore)

    def _ask_for_gist(self) -> None:
        future = self._session.gist(self.outline, self.goal, self.result)
        self._gist_request.ask(future, self._keep_gist, _ignore)

    def _keep_gist(self, gist: str) -> None:
        self.gist = gist
        self._changed()

    def _keep_variables(self, inspection: Inspection) -> None:
        self.variables = inspection.variables
        self._changed()

    @property
    def is_unfolding_everything(self) -> bool:
        return self._everything.is_pending

    def _all_requests(self) -> list[RequestSlot]:
        return [*self._requests.values(), self._everything, self._gist_request, self._inspecting]

    @property
    def is_busy(self) -> bool:
        return any(request.is_pending for request in self._all_requests())

    def close(self) -> None:
        for request in self._all_requests():
            request.cancel()

    def unfold(self, path: Path, further_levels: int = 0) -> None:
        """Shows a line's children, and so many further levels below the last one that decides."""

        def keep(lines: list[Line]) -> None:
            self._children[path] = lines
            if not path and any(len(line.value) > LONGEST_WHOLE for line in lines):
                self._ask_for_gist()
            deciding = [i for i, line in enumerate(lines) if line.deciding and line.expandable]
            if further_levels and deciding:
                self.unfold((*path, deciding[-1]), further_levels - 1)
            self._changed()

        self.unfolded.add(path)
        if path not in self._requests and path not in self._children:
            future = self._session.explain(self.outline, self.goal, self.result, path)
            self._requests[path] = request = RequestSlot(self._post)
            request.ask(future, keep, lambda why: keep([_remark(f"no explanation: {why}")]))

    def toggle_everything(self) -> None:
        """Unfolds all lines within the limits, or goes back to how the tree was before that."""

        def keep(tree: WholeTree) -> None:
            self._unfolded_before = set(self.unfolded)
            self._children.update(tree.children)
            self.unfolded.update(tree.children)
            self.is_cut_short = not tree.is_complete
            self._changed()

        def failed(_problem: str) -> None:
            keep(WholeTree({}, False, ()))

        if self._everything.is_pending:
            self._everything.cancel()
        elif self._unfolded_before is None:
            future = self._session.whole_tree(self.outline, self.goal, self.result)
            self._everything.ask(future, keep, failed)
        else:
            self.unfolded, self._unfolded_before = self._unfolded_before, None
            self.is_cut_short = False
        self._changed()

    def nearest_shown(self, path: Path) -> Path:
        """Gives the path itself, or that of the folded line that hides it."""
        folded = (path[:end] for end in range(1, len(path)) if path[:end] not in self.unfolded)
        return next(folded, path)

    def fold(self, path: Path) -> None:
        self.unfolded.discard(path)

    def lines(self) -> Iterator[tuple[Path, Line]]:
        """Gives the lines that are not folded away, from the top down."""
        pending = self._under(())
        while pending:
            path, line = pending.pop()
            yield path, line
            if path in self.unfolded:
                pending += self._under(path)

    def _under(self, path: Path) -> list[tuple[Path, Line]]:
        """Gives a line's children, the last one first."""
        lines = self._children.get(path, [_remark("working it out…")])
        return [((*path, index), line) for index, line in enumerate(lines)][::-1]
