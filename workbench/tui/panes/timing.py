"""The timing table."""

from functools import partial

from textual.app import ComposeResult

from workbench.tui.panes.pane import Links
from workbench.tui.panes.theorems import GoalPane
from workbench.tui.views.listing import listed_goals
from workbench.tui.views.status import spinner
from workbench.tui.views.text import Row, clickable
from workbench.tui.views.timing import TimingTable
from workbench.tui.widgets.caption import Caption


class TimingPane(GoalPane):
    HINTS = (
        *("settings", "sweep", "layout", "zoom", "run", "run_all", "stop", "stop_all"),
        *("filter", "quit"),
    )

    def __init__(self, links: Links) -> None:
        super().__init__(links, "timing")
        self._heading = Caption(links.run, 2)
        self._first_column = 0

    def compose(self) -> ComposeResult:
        yield self._heading
        yield self.body

    def redraw(self) -> None:
        goals = list(listed_goals(self.bench))
        table = TimingTable(self.bench, goals, self.body.width, self._first_column)
        self._first_column = table.first
        self._heading.show([clickable(line, "settings") for line in table.heading()])
        rows = (Row(partial(table.line, goal), goal.name) for goal in goals)
        self.body.show_rows(rows, self.selected_key)
        left = self.bench.results.unfinished
        title = f"Timing · {spinner()} {left} to go" if left else "Timing"
        self.set_titles(title, f"← → {table.hidden} more" if table.hidden else "★ fastest")

    def sideways(self, step: int) -> None:
        self._first_column += step
        self.redraw()
