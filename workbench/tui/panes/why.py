"""Why the selected goal is false, as a tree that unfolds."""

from collections.abc import Hashable

from textual.app import ComposeResult

from workbench.goals.explanation import Line, Path
from workbench.runner.outline import GoalInfo
from workbench.tui.panes.pane import Links, Pane
from workbench.tui.state.explanation import Explanation
from workbench.tui.views.source import Spot
from workbench.tui.views.status import status
from workbench.tui.views.text import FOLD, note
from workbench.tui.views.why import why_rows
from workbench.tui.widgets.lines import Listener
from workbench.tui.widgets.rows import Rows


class WhyPane(Pane, Listener):
    HINTS = ("back", "show_origin", "zoom", "evaluate", "quit")
    body: Rows

    def __init__(self, links: Links) -> None:
        super().__init__(links, "why")
        self.body = Rows(self, blurred_style=None)
        self._tree: Explanation | None = None
        self._key: Hashable = "verdict"

    def compose(self) -> ComposeResult:
        yield self.body

    def close(self) -> None:
        if self._tree:
            self._tree.close()
        self._tree, self._key = None, "verdict"

    def redraw(self) -> None:
        goal = self.bench.selected
        if goal is None:
            self.close()
            self.entitle("Why")
            self.body.show_rows([note("No goal is selected.")], None)
            return
        self._follow(goal)
        self.entitle(f"Why · {goal.name}", "● decides" if self._tree else "")
        self.body.show_rows(why_rows(self.bench, goal, self._tree), self._key)

    def _follow(self, goal: GoalInfo) -> None:
        result, tree = status(self.bench, goal).result, self._tree
        if tree and tree.result is result and tree.outline is self.bench.outline:
            return
        self.close()
        if result and result.decided and (result.verdict, goal.kind) != ("valid", "operation"):
            self._tree = Explanation(self.bench, self.bench.outline, goal, result)

    def _at_cursor(self) -> tuple[Path, Line] | None:
        lines = self._tree.lines() if self._tree else ()
        return next(((path, line) for path, line in lines if path == self._key), None)

    def spot(self) -> Spot | None:
        found = self._at_cursor()
        if self._tree and found and found[1].span:
            return Spot(self._tree.outline.version.text, found[1].span)
        return super().spot()

    def moved(self) -> None:
        self._key = self.body.key
        self.links.highlight(self.spot())

    def chosen(self) -> None:
        found = self._at_cursor()
        if found and found[1].expandable:
            self.clicked(FOLD)
        else:
            self.links.run("show_origin")

    def clicked(self, target: object) -> None:
        if target == FOLD and self._tree:
            self.sideways(-1 if self._key in self._tree.unfolded else 1)

    def sideways(self, step: int) -> None:
        found = self._at_cursor()
        if not (self._tree and found):
            return
        path, line = found
        if step > 0 and line.expandable:
            self._tree.unfold(path)
        elif step < 0 and path in self._tree.unfolded:
            self._tree.unfolded.discard(path)
        elif step < 0 and len(path) > 1:
            self._key = path[:-1]
            self.links.highlight(self.spot())
        self.redraw()
