"""A run of a system that the user goes through step by step, and the trace of a goal as one."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.runner.outline import Anchor, GoalInfo, Outline
from workbench.runner.results import Result
from workbench.runner.traces import StateFailure, Trace, TraceStep, call_width
from workbench.tui.state.visits import Visit


class ShownRun:
    """Its rows are the run's steps, and then what lies `ahead` of the last. The cursor is the
    index of a row."""

    def __init__(self, outline: Outline, goal: GoalInfo, steps: Sequence[TraceStep]) -> None:
        self.outline, self.goal, self.steps = outline, goal, list(steps)
        self.ahead: list[TraceStep | StateFailure] = []
        self.cursor = 0
        self.call_width = call_width(step.call for step in steps)
        self._shows_states = False  # in all rows but the exceptions
        self._exceptions: set[int] = set()
        self._visit: Visit | None = None

    @property
    def row_count(self) -> int:
        return len(self.steps) + len(self.ahead)

    def row(self, index: int) -> TraceStep | StateFailure | None:
        if index < len(self.steps):
            return self.steps[index]
        return self.ahead[index - len(self.steps)] if self.ahead else None

    def move_to(self, row: int) -> None:
        row = max(min(row, self.row_count - 1), 0)
        if row != self.cursor:
            self.cursor, self._visit = row, None

    def neighbour(self, direction: int) -> int:
        """Gives the row before or after the cursor's that Why has something else to say of."""
        return self.cursor + direction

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
        row = self.row(self.cursor) or (self.steps[-1] if self.steps else None)
        return row.place if row else None

    def fails_in(self, row: int) -> bool:
        """Whether that row's state is known to break an invariant, or to be otherwise to blame."""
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
        if trace.failing_call:
            message = f"{trace.failing_call} stops with an error"
            bindings, inputs = result.counterexample or (), result.inputs or ()
            self.ahead = [StateFailure(message, result.place, bindings, inputs)]
        self.cursor = trace.explained_step + len(self.ahead)

    def fails_in(self, row: int) -> bool:
        is_last = self.trace.loop is None and row == self.row_count - 1
        return is_last and self.result.verdict == "invalid"

    def _new_visit(self) -> Visit:
        number, result = min(self.cursor, len(self.steps) - 1), self.result
        step, heading, fails = self.steps[number], self._heading(number), self.fails_in(self.cursor)
        if fails:
            heading += f": {result.message}"
        else:
            leading = () if self.trace.loop is None else result.counterexample or ()
            result = replace(result, inputs=step.inputs, counterexample=(*step.state, *leading))
        return Visit("step", self.outline, self.goal, result, heading, fails, step=number)
