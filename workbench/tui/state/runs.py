"""A run of a system that the user goes through step by step, and the trace of a goal as one."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.runner.outline import Anchor, GoalInfo, Outline
from workbench.runner.results import Result
from workbench.runner.traces import Trace, TraceStep, call_width
from workbench.tui.state.visits import Visit


class ShownRun:
    """Rows, of which the first are the run's steps. The cursor is the index of a row."""

    def __init__(self, outline: Outline, goal: GoalInfo, steps: Sequence[TraceStep]) -> None:
        self.outline, self.goal, self.steps = outline, goal, list(steps)
        self.cursor = 0
        self.call_width = call_width(step.call for step in steps)
        self._shows_states = False  # in all rows but the exceptions
        self._exceptions: set[int] = set()
        self._visit: Visit | None = None

    @property
    def row_count(self) -> int:
        return len(self.steps)

    def move_to(self, row: int) -> None:
        row = max(min(row, self.row_count - 1), 0)
        if row != self.cursor:
            self.cursor, self._visit = row, None

    def shows_state(self, row: int) -> bool:
        """Whether the row has the whole state under what has changed."""
        return self._shows_states != (row in self._exceptions)

    def show_state(self, is_shown: bool) -> None:
        """Unfolds or folds the cursor's row."""
        if self.shows_state(self.cursor) != is_shown:
            self._exceptions ^= {self.cursor}

    def toggle_states(self) -> None:
        self._shows_states, self._exceptions = not self._shows_states, set()

    @property
    def place(self) -> Anchor | None:
        """The place in the source that the cursor's row stands for."""
        raise NotImplementedError

    @property
    def visit(self) -> Visit | None:
        """What Why and the calculator say of the cursor's row. It is the same object until that
        changes, so that its explanation is kept."""
        if self._visit is None or self._visit.outline is not self.outline:
            self._visit = self._new_visit()
        return self._visit

    def _new_visit(self) -> Visit | None:
        raise NotImplementedError

    def _heading(self, number: int) -> str:
        return f"after step {number:,}, {self.steps[number].call}"


class ShownTrace(ShownRun):
    """The cursor starts where the goal fails, or at the beginning of the loop."""

    def __init__(self, outline: Outline, goal: GoalInfo, result: Result, trace: Trace) -> None:
        super().__init__(outline, goal, trace.steps)
        self.result, self.trace = result, trace
        self.cursor = trace.explained_step

    def fails_at(self, number: int) -> bool:
        is_last = self.trace.loop is None and number == len(self.steps) - 1
        return is_last and self.result.verdict == "invalid"

    @property
    def place(self) -> Anchor | None:
        error = self.result.place if self.fails_at(self.cursor) else None
        return error or self.steps[self.cursor].place

    def _new_visit(self) -> Visit:
        number, result = self.cursor, self.result
        step, heading, fails = self.steps[number], self._heading(number), self.fails_at(number)
        if fails:
            heading += f": {result.message}"
        else:
            leading = () if self.trace.loop is None else result.counterexample or ()
            result = replace(result, inputs=step.inputs, counterexample=(*step.state, *leading))
        return Visit("step", self.outline, self.goal, result, heading, fails, step=number)
