"""Decides which run the Trace pane has: the selected goal's trace, or a walk by hand."""

from collections.abc import Callable

from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.session import Session
from workbench.tui.state.bench import Bench
from workbench.tui.state.requests import Post
from workbench.tui.state.runs import ShownTrace
from workbench.tui.state.walk import WalkByHand


class RunKeeper:
    """The part of `Controller` for traces and walks. What the user asks of it ends in `update`."""

    def __init__(
        self, session: Session, bench: Bench, post: Post, update: Callable[[], None]
    ) -> None:
        self._session, self._bench, self._post, self._update = session, bench, post, update

    def go_to_row(self, row: int) -> None:
        """Moves the cursor of the trace or the walk, and with it Why."""
        if run := self._bench.run:
            run.move_to(row)
            self._update()

    def walk(self, system: GoalInfo) -> None:
        """Takes the last walk up again if it was one through this system, or else begins one."""
        bench = self._bench
        if bench.walk and bench.walk.goal.name == system.name:
            bench.is_walking = True
            self._update()
        else:
            self._begin_walk(bench.outline, system, None)

    def walk_from(self, trace: ShownTrace) -> None:
        """Begins a walk with the steps up to the cursor. A stale trace is then retraced."""
        system = next(s.goal for s in trace.outline.subjects if s.goal.name == trace.goal.subject)
        self._begin_walk(trace.outline, system, trace)

    def _begin_walk(self, outline: Outline, system: GoalInfo, origin: ShownTrace | None) -> None:
        self.drop_walk()
        walk = WalkByHand(self._session, self._post, self._update, outline, system, origin)
        self._bench.walk, self._bench.is_walking = walk, True
        self._update()

    def leave_walk(self) -> None:
        """Puts the trace in the walk's place. The walk is kept."""
        self._bench.is_walking = False
        self._update()

    def drop_walk(self) -> None:
        if self._bench.walk:
            self._bench.walk.close()
        self._bench.walk, self._bench.is_walking = None, False

    def follow(self) -> None:
        """Keeps the trace with the selected goal's result, and a shown walk with the saved text."""
        bench = self._bench
        outline, goal, result = bench.selected_result()
        if not (goal and result and result.trace):
            bench.trace = None
        elif bench.trace and bench.trace.result is result:
            bench.trace.outline, bench.trace.goal = outline, goal
        else:
            bench.trace = ShownTrace(outline, goal, result, result.trace)
        if bench.walk and bench.is_walking:
            bench.walk.follow(bench.outline)
