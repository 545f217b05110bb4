"""Each admitted input of an operation, with its results."""

from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from workbench.tui.panes.pane import Links, Pane
from workbench.tui.views import table as view
from workbench.tui.views.source import Spot
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.characters import speller
from workbench.tui.widgets.drawing import wrapped
from workbench.tui.widgets.lines import Lines, Listener

_WHEEL_STEP = 3


class _TableLines(Lines):
    """Holds only the rows in view, and leaves moving to the table, whose length may be unknown."""

    DEFAULT_CSS = "_TableLines { overflow: hidden hidden; }"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("home", "start"), Binding("end", "end")]

    def __init__(self, pane: "TablePane") -> None:
        super().__init__(pane)
        self._pane = pane

    def move_to(self, index: int, direction: int = 0) -> None:
        self._pane.step(index - (self.cursor or 0))

    def action_start(self) -> None:
        if table := self._pane.bench.table:
            table.to_start()

    def action_end(self) -> None:
        if table := self._pane.bench.table:
            self._pane.cursor_line = self.size.height
            table.to_end()

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self._pane.step(_WHEEL_STEP)

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self._pane.step(-_WHEEL_STEP)

    def on_resize(self) -> None:
        self._pane.bench.changed()


class TablePane(Pane, Listener):
    HINTS = ("back", "why", "filter", "table_results", "zoom", "show_origin", "layout", "quit")
    body: _TableLines

    def __init__(self, links: Links) -> None:
        super().__init__(links, "table")
        self._heading = Caption(links.run, 1)
        self.body = _TableLines(self)
        self.cursor_line = 0  # of the view

    def compose(self) -> ComposeResult:
        yield self._heading
        yield self.body

    def step(self, rows: int) -> None:
        if table := self.bench.table:
            self.cursor_line += rows
            table.move(rows)
            self.redraw()
            self.links.highlight(self.spot())

    def catch_up(self) -> None:
        if table := self.bench.table:
            table.catch_up()

    def chosen(self) -> None:
        self.links.run("why")

    def redraw(self) -> None:
        table = self.bench.table
        if table is None:
            self.set_titles("Table")
            self._heading.show([])
            self.body.show(0, lambda _: Text())
            return
        is_stale = table.is_gone or not self.bench.texts.is_current(table.goal)
        self.set_titles(view.title(table, is_stale), view.subtitle(table))
        height, width = max(self.body.size.height, 1), self.size.width
        top = table.cursor - min(max(self.cursor_line, 0), height - 1)
        top = max(min(top, len(table.rows) - height), 0)
        rows = table.rows[top : top + height]
        if rows and (top or not table.is_filling):  # or else the rows above may be yet to come
            self.cursor_line = table.cursor - top
        heading = view.filter_lines(table)
        if remark := view.remark(table):
            heading += wrapped(self, remark, width, 2)
        names = table.head.names if table.head else ()
        columns = view.Columns(names, rows, width, speller(self))
        self._heading.show([*heading, columns.header()] if rows else heading)
        self.body.cursor = table.cursor - top if rows else None
        self.body.show(len(rows), lambda index: columns.line(rows[index], is_stale))

    def spot(self) -> Spot | None:
        table = self.bench.table
        if table is None:
            return None
        error = table.outline.locate(table.selected.result.place) if table.selected else None
        return Spot(table.outline.version.text, error or table.goal.span)
