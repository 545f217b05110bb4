"""An input that Why explains in place of the selected goal's own counterexample."""

from typing import Literal, NamedTuple

from workbench.runner.listing import results_in_words, row_goal
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result
from workbench.tui.state.table import ValueTable


class Visit(NamedTuple):
    """A row of a table, another counterexample, or a step of a trace or a walk."""

    kind: Literal["row", "counterexample", "step"]
    outline: Outline
    goal: GoalInfo
    result: Result
    heading: str
    is_failure: bool
    selected_name: str = ""  # of the goal that a counterexample belongs to
    step: int | None = None  # its number in the result's trace

    def lasts(self, outline: Outline, selected_name: str) -> bool:
        """Whether it is a counterexample, and stays with that saved text and selection."""
        is_unchanged = self.outline is outline and self.selected_name == selected_name
        return self.kind == "counterexample" and is_unchanged


def row_visit(table: ValueTable) -> Visit | None:
    """Gives the visit to the row at the table's cursor, if there is one."""
    row = table.selected
    if row is None or table.head is None or table.is_gone:
        return None
    goal = row_goal(table.goal, table.head.source)
    heading = results_in_words(row)
    passes = row.result.verdict == "valid"
    if passes:
        heading = f"{'result' if row.result_count == 1 else 'results'}: {heading}"
    return Visit("row", table.outline, goal, row.result, heading, not passes)
