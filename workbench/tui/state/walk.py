"""A walk through a system by hand."""

from collections.abc import Callable

from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result
from workbench.runner.session import Session
from workbench.runner.traces import BY_HAND, StateFailure, Trace, TraceStep, Ways, call_width
from workbench.tui.state.requests import Post, RequestSlot
from workbench.tui.state.runs import ShownRun, ShownTrace
from workbench.tui.state.visits import Visit


class WalkByHand(ShownRun):
    """Ahead of its last step lie the invariants that this state breaks, the steps that can be
    taken, and the calls that stop with an error."""

    def __init__(
        self,
        session: Session,
        post: Post,
        changed: Callable[[], None],
        outline: Outline,
        system: GoalInfo,
        origin: ShownTrace | None = None,
    ) -> None:
        """It begins with the steps of the `origin` up to its cursor, or else with none."""
        super().__init__(outline, system, origin.steps[: origin.cursor + 1] if origin else ())
        self._session, self._changed, self._request = session, changed, RequestSlot(post)
        # A step's inputs mean something only for the goal that it was made for.
        self._step_goals = [origin.goal] * len(self.steps) if origin else []
        self._followed = outline
        self.ways: Ways | None = None
        self._broken: set[int] = set()  # the steps after which an invariant was seen to be false
        self.remark = ""  # on what a save has done to the walk, or why it can't go on
        self._look_ahead()

    @property
    def is_busy(self) -> bool:
        return self._request.is_pending

    @property
    def row_count(self) -> int:
        """While the ways are awaited, one row stands in for them."""
        return len(self.steps) + (len(self.ahead) or self.is_busy)

    def neighbour(self, direction: int) -> int:
        last = len(self.steps) - 1
        return min(min(self.cursor, last) + direction, last)

    def fails_in(self, row: int) -> bool:
        return row in self._broken

    @property
    def same_state_as(self) -> int | None:
        """The first step that has led to the present state, if that is an earlier one."""
        earlier = enumerate(self.steps[:-1])
        return next((n for n, step in earlier if step.state == self.steps[-1].state), None)

    def take(self) -> bool:
        """Takes the step at the cursor. Gives False if that row is none that lies ahead."""
        row = self.row(self.cursor)
        if self.cursor < len(self.steps) or not isinstance(row, TraceStep):
            return False
        self.steps.append(row)
        self._step_goals.append(self.goal)
        self._go_on_from(len(self.steps))
        return True

    def go_back(self) -> None:
        """Takes the last step back."""
        self._go_on_from(max(len(self.steps) - 1, 0))

    def go_back_to_cursor(self) -> None:
        self._go_on_from(self.cursor + 1)

    def _go_on_from(self, length: int) -> None:
        """Keeps so many steps. While they are being retraced, they stay as they are."""
        if self.is_busy and self._followed is not self.outline:
            return
        undone = self.steps[length] if length < len(self.steps) else None
        del self.steps[length:], self._step_goals[length:]
        self._broken = {number for number in self._broken if number < length}
        self.remark = ""
        self._look_ahead(undone)

    def _look_ahead(self, undone: TraceStep | None = None) -> None:
        """Asks for the ways on. The cursor goes to the first, or to the one just `undone`."""

        def found(ways: Ways) -> None:
            self.ways, self.ahead = ways, [*ways.broken, *ways.steps, *ways.errors]
            self.call_width = call_width(step.call for step in (*self.steps, *ways.steps))
            if ways.broken:
                self._broken.add(len(self.steps) - 1)
            if undone and self.cursor == len(self.steps):
                calls = [(step.call, step.state) for step in ways.steps]
                if (undone.call, undone.state) in calls:
                    self.cursor += len(ways.broken) + calls.index((undone.call, undone.state))
            self.move_to(self.cursor)
            if isinstance(self.row(self.cursor), StateFailure):
                self._visit = None
            self._changed()

        self.ways, self.ahead, self.cursor, self._visit = None, [], len(self.steps), None
        self._exceptions = {row for row in self._exceptions if row < len(self.steps) - 1}
        future = self._session.walk(self.outline, self.goal, self.steps[-1] if self.steps else None)
        self._request.ask(future, found, self._failed)
        self._changed()

    def _failed(self, problem: str) -> None:
        self.remark = f"The walk can't go on: {problem}."
        self.move_to(self.cursor)
        self._changed()

    def follow(self, outline: Outline) -> None:
        """Takes the saved text's outline. If the system has changed, its calls are made again."""
        if outline is self._followed:
            return
        self._followed = outline
        system = next((s.goal for s in outline.subjects if s.goal.name == self.goal.name), None)
        if system is None or system.kind != "system":
            self.remark = f"The saved text no longer has the system `{self.goal.name}`."
        elif system.digest == self.goal.digest:
            self.outline, self.goal, self.remark = outline, system, ""
            if self.ways is None:
                self._look_ahead()
        else:
            self._retrace(outline, system)

    def _retrace(self, outline: Outline, system: GoalInfo) -> None:
        def retraced(steps: list[TraceStep]) -> None:
            lost = self.steps[len(steps) :]
            self.remark = (
                f"Step {len(steps)}, {lost[0].call}, is no longer possible." if lost else ""
            )
            self.outline, self.goal, self.steps = outline, system, steps
            self._step_goals, self._broken = [system] * len(steps), set()
            self._look_ahead()

        self.ways, self.ahead, self.cursor, self._visit = None, [], len(self.steps), None
        future = self._session.retrace(outline, system, self.steps)
        self._request.ask(future, retraced, self._failed)

    def catch_up(self) -> None:
        """Waits a moment for the ways on, which the next key may be meant for."""
        self._request.catch_up()

    def close(self) -> None:
        self._request.cancel()

    def _new_visit(self) -> Visit | None:
        """Makes the visit to the cursor's row.

        A step that lies ahead has the present state, in which it is enabled.
        """
        row, number = self.row(self.cursor), min(self.cursor, len(self.steps) - 1)
        if isinstance(row, StateFailure):
            goal, heading, bindings, inputs = self.goal, row.message, row.bindings, row.inputs
        elif self.steps:
            goal, heading = self._step_goals[number], self._heading(number)
            bindings, inputs = self.steps[number].state, self.steps[number].inputs
        else:
            return None
        trace = Trace(tuple(self.steps)) if self.steps else None
        result = Result("unknown", BY_HAND, heading, None, bindings, inputs, trace=trace)
        fails = isinstance(row, StateFailure)
        step = number if self.steps else None
        return Visit("step", self.outline, goal, result, heading, fails, step=step)
