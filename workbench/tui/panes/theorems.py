"""The goals, with their verdicts and counterexamples."""

from textual.app import ComposeResult

from workbench.tui.panes.pane import Links, Pane
from workbench.tui.state.bench import PaneName
from workbench.tui.views.source import Spot
from workbench.tui.views.text import FOLD
from workbench.tui.views.theorems import summary, theorem_rows
from workbench.tui.widgets.characters import speller
from workbench.tui.widgets.lines import Listener
from workbench.tui.widgets.rows import Rows


class GoalPane(Pane, Listener):
    """A pane whose cursor is the selected goal."""

    body: Rows

    def __init__(self, links: Links, name: PaneName) -> None:
        super().__init__(links, name)
        self.body = Rows(self)

    @property
    def selected_key(self) -> str | None:
        goal = self.bench.selected
        return goal.name if goal else None

    def moved(self) -> None:
        self.controller.leave_row()
        self.controller.select(str(self.body.key))
        self.links.highlight(self.spot())

    def chosen(self) -> None:
        self.links.run("why")

    def spot(self) -> Spot | None:
        """Gives the place of the goal's error if it has one, and otherwise the goal's own."""
        bench, goal = self.bench, self.bench.selected
        result = goal and bench.result(goal)
        place = bench.outline.locate(result.place) if result else None
        return Spot(bench.outline.version.text, place) if place else super().spot()


class TheoremsPane(GoalPane):
    HINTS = (
        *("why", "table", "back", "layout", "settings", "filter", "zoom"),
        *("run", "stop", "sweep", "evaluate", "pin", "quit"),
    )

    def __init__(self, links: Links) -> None:
        super().__init__(links, "theorems")

    def compose(self) -> ComposeResult:
        yield self.body

    @property
    def hints(self) -> tuple[str, ...]:
        if not self.bench.selects_system:
            return self.HINTS
        others = (command for command in self.HINTS if command not in ("why", "table"))
        return "trace" if self.bench.trace else "why", "walk", *others

    def redraw(self) -> None:
        bench = self.bench
        self.body.show_rows(theorem_rows(bench, speller(self)), self.selected_key)
        engine = "" if bench.settings.engine == "auto" else bench.method.label
        title = " · ".join(filter(None, ["Theorems", engine, bench.filter and f"/{bench.filter}"]))
        self.set_titles(title, summary(bench, self.body.width))

    def chosen(self) -> None:
        bench, subject = self.bench, self.bench.subjects.get(self.selected_key or "")
        if subject and bench.can_unfold(subject) and not bench.trace:
            self.clicked(FOLD)
        else:
            super().chosen()

    def clicked(self, target: object) -> None:
        if target == FOLD:
            self.sideways(-1 if self.selected_key in self.bench.unfolded else 1)

    def sideways(self, step: int) -> None:
        goal = self.bench.selected
        if goal is None:
            return
        if step > 0:
            self.controller.unfold(goal.subject)
        else:
            self.controller.fold(goal.subject)
            self.links.highlight(self.spot())
        self.redraw()
