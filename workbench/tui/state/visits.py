"""An input that Why explains in place of the selected goal's own counterexample."""

from typing import NamedTuple

from workbench.runner.listing import results_in_words, row_goal
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result
from workbench.tui.state.table import Table


class Visit(NamedTuple):
    """It lasts while Why is open, and the saved text and the selection stay the same."""

    outline: Outline
    goal: GoalInfo
    result: Result
    heading: str
    selected_name: str
    is_row: bool  # of a table; otherwise it is another counterexample


def row_visit(table: Table, selected_name: str) -> Visit | None:
    """Gives the visit to the row at the table's cursor, if there is one."""
    row = table.selected
    if row is None or table.head is None or table.is_gone:
        return None
    goal = row_goal(table.goal, table.head.source)
    heading = results_in_words(row)
    if row.result.verdict == "valid":
        heading = f"{'result' if row.result_count == 1 else 'results'}: {heading}"
    return Visit(table.outline, goal, row.result, heading, selected_name, True)
