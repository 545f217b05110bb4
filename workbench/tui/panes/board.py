"""Puts the panes where the arrangement has them, and moves the focus among them."""

from collections.abc import Callable
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.widget import Widget

from workbench.smt.options import Options
from workbench.tui.panes.pane import Links, Pane
from workbench.tui.panes.script import ScriptPane
from workbench.tui.panes.source import SourcePane
from workbench.tui.panes.table import TablePane
from workbench.tui.panes.theorems import TheoremsPane
from workbench.tui.panes.timing import TimingPane
from workbench.tui.panes.trace import TracePane
from workbench.tui.panes.why import WhyPane
from workbench.tui.state.arrangement import Arrangement, PaneBox
from workbench.tui.state.bench import PaneName
from workbench.tui.state.visits import row_visit
from workbench.tui.views.findings import unproved
from workbench.tui.widgets.editor import Editor

_FOOTER_HEIGHT = 1


class Board(Widget):
    """Holds all panes. Those that are hidden aren't drawn, and the controller is told of them."""

    def __init__(self, links: Links, editor: Editor) -> None:
        super().__init__()
        self._controller, self._bench = links.controller, links.controller.bench
        self.source, self.theorems = SourcePane(links, editor), TheoremsPane(links)
        self.pinned = ScriptPane(links, is_pinned=True)
        self.script = ScriptPane(links, is_pinned=False)
        self.timing, self.why = TimingPane(links), WhyPane(links)
        self.table, self.trace = TablePane(links), TracePane(links)
        panes = (
            self.source,
            self.theorems,
            self.pinned,
            self.script,
            self.timing,
            self.why,
            self.table,
            self.trace,
        )
        self._panes: dict[PaneName, Pane] = {pane.pane_name: pane for pane in panes}
        self.arrangement = Arrangement()
        self._boxes: dict[PaneName, PaneBox] = {}
        self._last_pinned: Options | None = None

    def compose(self) -> ComposeResult:
        width, height = self.app.size  # placing the panes now spares a second layout
        self.arrangement.resize(width, height - _FOOTER_HEIGHT, height)
        self.place_panes()
        yield from self._panes.values()

    @property
    def current(self) -> Pane:
        return self._panes[self.arrangement.current]

    def on_resize(self) -> None:
        self.arrangement.resize(*self.size, self.app.size.height)
        self.place_panes()

    def on_descendant_focus(self) -> None:
        pane = next((p for p in self._panes.values() if p.has_focus_within), self.current)
        if pane is not self.current:
            self.arrangement.go_to(pane.pane_name)
            self.source.highlighted = pane.spot()
            self.place_panes()

    def go_to(self, pane: Pane) -> None:
        self.arrangement.go_to(pane.pane_name)
        self.place_and_focus()

    def place_and_focus(self) -> None:
        self.place_panes()
        self.screen.set_focus(self.current.body, scroll_visible=False)
        self.source.highlight(self.current.spot())
        if self.current is self.source:
            self.source.editor.scroll_cursor_visible()
        elif self.current is self.trace:
            self.trace.redraw()  # the next key may be here already, and goes by its rows

    def place_panes(self) -> None:
        """Shows, hides and places the panes, and tells the controller which are now visible."""
        boxes = self.arrangement.boxes()
        for name, pane in self._panes.items():
            pane.display = name in boxes
            if (box := boxes.get(name)) and box != self._boxes.get(name):
                pane.styles.offset = box.x, box.y
                pane.styles.width, pane.styles.height = box.width, box.height
        if boxes != self._boxes:  # a redraw that comes before the new layout has the old widths
            self.call_after_refresh(self._bench.changed)
        self._boxes = boxes
        is_pair = "pinned" in boxes
        self.script.twin, self.pinned.twin = (self.pinned, self.script) if is_pair else (None, None)
        self._pin_for_layout()
        self._controller.set_visible(boxes)
        if "why" not in self.arrangement.reachable():
            self._controller.close_explanation()
        if self._bench.is_walking and self.arrangement.guest not in ("trace", "why"):
            self._controller.runs.leave_walk()

    def _pin_for_layout(self) -> None:
        """Options are pinned exactly while the layout has two scripts."""
        pinned, has_two = self._bench.pinned, self.arrangement.name == "scripts"
        if has_two and not pinned:
            self._controller.pin(self._last_pinned or self._bench.settings.options)
            self.pinned.follow_selection()
            self.pinned.first_column = self.script.first_column
        elif pinned and not has_two:
            self._last_pinned = pinned
            self._controller.pin(None)

    def redraw(self) -> None:
        for name in self._boxes:
            self._panes[name].redraw()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        """Takes hold of a border, which leaves the focus alone, or else focuses a pane."""
        if self.arrangement.grab(event.screen_x, event.screen_y):
            self.capture_mouse()
            return
        for pane in map(self._panes.__getitem__, self._boxes):
            if pane.region.contains_point(event.screen_offset):
                self.screen.set_focus(pane.body, scroll_visible=False)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self.arrangement.dragged and event.button:
            self.arrangement.drag(event.screen_x, event.screen_y)
            self.place_panes()
        else:  # the button may have been let go outside the terminal
            self.on_mouse_up()

    def on_mouse_up(self) -> None:
        if self.arrangement.dragged:
            self.arrangement.dragged = None
            self.release_mouse()
            self._bench.changed()

    def do_next_pane(self, step: int = 1) -> None:
        names = self.arrangement.reachable()
        index = (names.index(self.arrangement.current) + step) % len(names)
        self.go_to(self._panes[names[index]])

    def do_previous_pane(self) -> None:
        self.do_next_pane(-1)

    def do_show_source(self) -> None:
        self.go_to(self.source)

    def do_show_theorems(self) -> None:
        self.go_to(self.theorems)

    def do_show_script(self) -> None:
        self.go_to(self.script)

    def do_show_timing(self) -> None:
        self.go_to(self.timing)

    def do_show_origin(self) -> None:
        spot, editor = self.current.spot(), self.source.editor
        extent = spot and spot.within(editor.text)
        if extent:
            editor.move_cursor(extent[0])
        self.go_to(self.source)

    def do_why(self) -> None:
        if self.current is self.why:
            self.close_guest()
        elif self.current is self.trace:
            self.go_to(self.why)
        elif self.current is self.table:
            self._explain_row()
        else:
            self._controller.leave_row()
            self._controller.runs.leave_walk()
            self._select_unproved()
            self.go_to(self.trace if self._bench.trace else self.why)

    def _explain_row(self) -> None:
        if visit := self._bench.table and row_visit(self._bench.table):
            self._controller.visit(visit)
            self.arrangement.go_to_why_of_table()
            self.place_and_focus()

    def _select_unproved(self) -> None:
        """Where all runs pass, the thing to explain is the first condition that isn't proved."""
        goal = self._bench.selected
        subject = goal and self._bench.subjects.get(goal.name)
        if subject and (conditions := unproved(self._bench, subject)):
            self._controller.unfold(subject.goal.name)
            self._controller.select(conditions[0].name)

    def do_pin(self) -> None:
        self._last_pinned = None
        self.arrangement.toggle_scripts()
        self.place_and_focus()

    def close_guest(self) -> None:
        """Closes the pane that the layout lacks, or goes from Why back to where it was asked."""
        if origin := self._origin_of_why:
            self.go_to(origin)
        else:
            self.arrangement.dismiss_guest()
            self.place_and_focus()

    @property
    def _origin_of_why(self) -> Pane | None:
        """The pane whose row Why explains, if closing Why is to lead back there."""
        if self._bench.visits_row:
            return None if self.current is self.table else self.table
        return self.trace if self._bench.run and self.current is self.why else None

    def _label(self, pane: Pane) -> str:
        return "Walk" if pane is self.trace and self._bench.is_walking else pane.pane_name.title()

    def _unzoom(self) -> None:
        self.arrangement.is_zoomed = False
        self.place_panes()

    def do_back(self) -> None:
        self._way_back()[1]()

    @property
    def back_label(self) -> str:
        return self._way_back()[0]

    def _way_back(self) -> tuple[str, Callable[[], None]]:
        """Gives what `do_back` would do now, with its name for the footer.

        It leaves the zoom, a filter or a guest, or else changes between source and theorems.
        """
        arrangement = self.arrangement
        if arrangement.is_zoomed:
            return "Unzoom", self._unzoom
        if self.current is self.source and arrangement.guest != "source":
            is_why_alone = arrangement.guest == "why" and "theorems" not in self._boxes
            if arrangement.guest and (is_why_alone or arrangement.guest in ("table", "trace")):
                guest = self._panes[arrangement.guest]
                return self._label(guest), partial(self.go_to, guest)
            return "Theorems", self.do_show_theorems
        if self.current is self.table and (table := self._bench.table) and table.query.where:
            return "No filter", partial(table.set_filter, "")
        if self._bench.filter and arrangement.guest in (None, "theorems"):
            return "No filter", partial(self._controller.set_filter, "")
        if arrangement.guest:
            origin = self._origin_of_why
            return self._label(origin) if origin else "Close", self.close_guest
        return "Source", self.do_show_source
