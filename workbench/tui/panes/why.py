"""Why the selected goal is false, as a tree that unfolds."""

from collections.abc import Hashable

from textual.app import ComposeResult

from workbench.goals.explanation import Line, Path
from workbench.tui.panes.pane import Links, Pane
from workbench.tui.state.explanation import Explanation
from workbench.tui.views.source import Spot
from workbench.tui.views.text import FOLD, note
from workbench.tui.views.why import VERDICT, subtitle, why_rows
from workbench.tui.widgets.lines import Listener
from workbench.tui.widgets.rows import Rows

_VISITED = {
    "row": "a row of its table",
    "counterexample": "another counterexample",
    "step": "one state",
}


class WhyPane(Pane, Listener):
    HINTS = (
        "back",
        "unfold_all",
        "next_counterexample",
        "values",
        "evaluate",
        "export_why",
        "zoom",
        "show_origin",
        "layout",
        "quit",
    )
    body: Rows

    def __init__(self, links: Links) -> None:
        super().__init__(links, "why")
        self.body = Rows(self, blurred_style=None)
        self._cursor: tuple[Explanation | None, Hashable] = None, VERDICT

    def compose(self) -> ComposeResult:
        yield self.body

    @property
    def _tree(self) -> Explanation | None:
        return self.bench.explanation

    @property
    def _key(self) -> Hashable:
        """The key of the cursor's row. In another explanation the cursor starts at the top, and
        from a line that is folded away it goes up to one that isn't."""
        tree, key = self._cursor
        if tree is None or tree is not self._tree:
            return VERDICT
        return tree.nearest_shown(key) if isinstance(key, tuple) else key

    @property
    def path(self) -> Path:
        """The place of the cursor's line in the tree, which is empty above and below the tree."""
        return self._key if isinstance(self._key, tuple) else ()

    def redraw(self) -> None:
        tree = self._tree
        explained = tree or self.bench.run
        goal = explained.goal if explained else self.bench.selected
        if goal is None:
            self.set_titles("Why")
            self.body.show_rows([note("No goal is selected.")], None)
            return
        state = " · stale" if self.bench.stale_failure(goal) else ""
        name = goal.name
        if visit := self.bench.visit:
            name = goal.subject if visit.kind == "row" else name
            state = f" · {_VISITED[visit.kind]}"
            state += " · stale" if self.bench.is_visit_stale else ""
        self.set_titles(f"Why · {name}{state}", subtitle(tree))
        self.body.show_rows(why_rows(self.bench, goal, tree), self._key)

    def _at_cursor(self) -> tuple[Path, Line] | None:
        lines, key = self._tree.lines() if self._tree else (), self._key
        return next(((path, line) for path, line in lines if path == key), None)

    def spot(self) -> Spot | None:
        found = self._at_cursor()
        if self._tree and found and found[1].span:
            return Spot(self._tree.outline.version.text, found[1].span)
        if visit := self.bench.visit:
            return Spot(visit.outline.version.text, visit.goal.span)
        return super().spot()

    def moved(self) -> None:
        self._cursor = self._tree, self.body.key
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
            self._tree.fold(path)
        elif step < 0 and len(path) > 1:
            self._cursor = self._tree, path[:-1]
            self.links.highlight(self.spot())
        self.redraw()
