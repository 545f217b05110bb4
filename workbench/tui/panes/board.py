"""Puts the panes where the arrangement has them, and the focus on the current one."""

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

    def named(self, name: PaneName) -> Pane:
        return self._panes[name]

    def go_to(self, pane: Pane) -> None:
        self.arrangement.go_to(pane.pane_name)
        self.place_and_focus()

    def dismiss_guest(self) -> None:
        self.arrangement.dismiss_guest()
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
        elif self.arrangement.guest == "trace":
            self._controller.leave_row()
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

    def toggle_scripts(self) -> None:
        self._last_pinned = None
        self.arrangement.toggle_scripts()
        self.place_and_focus()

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
