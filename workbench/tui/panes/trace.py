"""The steps of the selected goal's trace, or those of a walk by hand."""

from functools import cache
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from workbench.tui.panes.pane import Links, Pane
from workbench.tui.state.runs import ShownRun
from workbench.tui.state.walk import WalkByHand
from workbench.tui.views import runs as view
from workbench.tui.views.source import Spot
from workbench.tui.views.text import FOLD
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.drawing import wrapped
from workbench.tui.widgets.lines import Listener
from workbench.tui.widgets.tall_lines import TallLines

_LEAST_HEADING = 2  # lines; it may have up to a third of the pane
_COMMON_HINTS = "evaluate", "unfold_all", "zoom", "values", "export_why", "show_origin", "quit"


class _Steps(TallLines):
    def __init__(self, pane: "TracePane") -> None:
        super().__init__(pane, blurred_style="selected_elsewhere")
        self._pane = pane

    def on_resize(self) -> None:
        self._pane.bench.changed()


class TracePane(Pane, Listener):
    BINDINGS: ClassVar[list[BindingType]] = [("backspace", "step_back")]
    body: _Steps

    def __init__(self, links: Links) -> None:
        super().__init__(links, "trace")
        self._heading = Caption(links.run, 2)
        self.body = _Steps(self)
        self._revealed: tuple[object, ...] = ()

    def compose(self) -> ComposeResult:
        yield self._heading
        yield self.body

    @property
    def hints(self) -> tuple[str, ...]:
        return (
            "back",
            *(("step_back", "why") if self.bench.is_walking else ("why", "walk")),
            *_COMMON_HINTS,
        )

    def redraw(self) -> None:
        bench, run, (width, height) = self.bench, self.bench.run, self.size
        self.set_titles(view.title(bench), view.subtitle(run))
        heading = [line for text in view.heading(bench) for line in wrapped(self, text, width, 2)]
        if run is None or not run.row_count:
            self._heading.show(heading)
            self.body.cursor = None
            self.body.show_items(0, lambda _: 1, lambda _: ())
            return
        table = view.RunTable(run, self.body.width, bench.is_run_stale)
        self._heading.show([*heading[: max(height // 3, _LEAST_HEADING)], table.header()])
        self._show_rows(run, table)

    def _show_rows(self, run: ShownRun, table: view.RunTable) -> None:
        body = self.body

        @cache
        def lines(index: int) -> list[Text]:
            if index >= run.row_count:  # a walk has changed, and this is drawn anew at once
                return [Text()]
            texts = ((row.content, row.hang) for row in table.row(index))
            return [
                line
                for text, hang in texts
                if isinstance(text, Text)
                for line in wrapped(self, text, body.width, hang)
            ]

        body.cursor = run.cursor
        body.show_items(run.row_count, lambda index: len(lines(index)), lines)
        view_of = (
            run,
            (len(run.steps), run.row_count),
            run.cursor,
            len(lines(run.cursor)),
            body.size,
        )
        if view_of != self._revealed:  # otherwise the user may have scrolled away on purpose
            self._reveal(run, is_new_state=view_of[:2] != self._revealed[:2])
            self._revealed = view_of

    def _reveal(self, run: ShownRun, is_new_state: bool) -> None:
        """Shows the cursor's row, and in a new state also the last step and what lies ahead."""
        if run.cursor >= len(run.steps) > 0 and is_new_state:
            self.body.reveal(len(run.steps) - 1, run.row_count - 1)
        self.body.reveal(run.cursor, run.cursor)

    def catch_up(self) -> None:
        if isinstance(walk := self.bench.run, WalkByHand):
            walk.catch_up()
            self.redraw()

    def spot(self) -> Spot | None:
        if (run := self.bench.run) is None:
            return super().spot()
        return Spot(run.outline.version.text, run.outline.locate(run.place) or run.goal.span)

    def go_to_row(self, row: int) -> None:
        self.controller.runs.go_to_row(row)
        self.show_change()

    def show_change(self) -> None:
        """Draws at once, since the next key goes by the rows that are shown."""
        if self.display:
            self.redraw()
        self.links.highlight(self.spot())

    def moved(self) -> None:
        self.go_to_row(self.body.cursor or 0)

    def chosen(self) -> None:
        run = self.bench.run
        if isinstance(run, WalkByHand) and run.take():
            self.show_change()
        elif run is None or run.row(run.cursor):
            self.links.run("why")

    def clicked(self, target: object) -> None:
        if target == FOLD and (run := self.bench.run):
            self.sideways(-1 if run.shows_state(run.cursor) else 1)

    def sideways(self, step: int) -> None:
        if run := self.bench.run:
            run.show_state(step > 0)
            self.redraw()

    def action_step_back(self) -> None:
        self.links.run("step_back")
