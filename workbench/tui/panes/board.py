"""Which panes are on the screen, and which of them has the focus."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from workbench.tui.panes.pane import Links, Pane
from workbench.tui.panes.script import ScriptPane
from workbench.tui.panes.source import SourcePane
from workbench.tui.panes.theorems import TheoremsPane
from workbench.tui.panes.timing import TimingPane
from workbench.tui.panes.why import WhyPane
from workbench.tui.widgets.editor import Editor

_ROOM_FOR_THREE = 170  # columns that two scripts and the timing table need


class Board(Vertical):
    """Holds source and theorems above, and below them either script and timing table, or Why."""

    def __init__(self, links: Links, editor: Editor) -> None:
        super().__init__()
        self._controller, self._bench = links.controller, links.controller.bench
        self.source, self.theorems = SourcePane(links, editor), TheoremsPane(links)
        self.pinned = ScriptPane(links, is_pinned=True)
        self.script = ScriptPane(links, is_pinned=False)
        self.timing, self.why = TimingPane(links), WhyPane(links)
        self._upper: list[Pane] = [self.source, self.theorems]
        self._lower: list[Pane] = [self.pinned, self.script, self.timing, self.why]
        self._rows = Horizontal(*self._upper, id="upper"), Horizontal(*self._lower, id="lower")
        self.current: Pane = self.source
        self._is_zoomed = self._is_explaining = False
        self.pinned.display = self.why.display = False

    def compose(self) -> ComposeResult:
        yield from self._rows

    def on_resize(self) -> None:
        self._arrange()

    def on_descendant_focus(self) -> None:
        pane = next((p for p in self._upper + self._lower if p.has_focus_within), self.current)
        if pane is not self.current:
            self.current = pane
            self.source.highlighted = pane.spot()
            self._arrange()

    def go_to(self, pane: Pane) -> None:
        if pane in self._lower:
            self._is_explaining = pane is self.why
        self.current = pane
        self._arrange()
        self.screen.set_focus(pane.body, scroll_visible=False)
        self.source.highlight(pane.spot())
        if pane is self.source:
            self.source.editor.scroll_cursor_visible()

    def _reachable(self) -> list[Pane]:
        """Gives the panes that the focus goes round. Some may be hidden until it gets there."""
        if self._is_explaining:
            return [*self._upper, self.why]
        scripts = [self.pinned, self.script] if self._bench.pinned else [self.script]
        return [*self._upper, *scripts, self.timing]

    def _shown(self) -> list[Pane]:
        panes = self._reachable()
        if self._is_zoomed:
            pair = [pane for pane in panes if isinstance(pane, ScriptPane)]
            return list(pair) if self.current in pair else [self.current]
        if self.pinned in panes and self.size.width < _ROOM_FOR_THREE:
            panes.remove(self.pinned if self.current is self.timing else self.timing)
        return panes

    def _arrange(self) -> None:
        """Shows and hides panes, and tells the controller which are now visible."""
        shown = self._shown()
        for row, panes in zip(self._rows, (self._upper, self._lower), strict=True):
            row.display = any(pane in shown for pane in panes)
            for pane in panes:
                pane.display = pane in shown
        is_pair = self.pinned in shown
        self.script.twin, self.pinned.twin = (self.pinned, self.script) if is_pair else (None, None)
        self._controller.set_visible(pane.pane_name for pane in shown)
        if not self._is_explaining:
            self._controller.close_explanation()

    def redraw(self) -> None:
        for pane in self._shown():
            pane.redraw()

    def do_next_pane(self, step: int = 1) -> None:
        panes = self._reachable()
        self.go_to(panes[(panes.index(self.current) + step) % len(panes)])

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

    def do_zoom(self) -> None:
        self._is_zoomed = not self._is_zoomed
        self._arrange()

    def do_why(self) -> None:
        if self.current is self.why:
            self._is_explaining = False
            self.go_to(self.theorems)
        else:
            self.go_to(self.why)

    def do_pin(self) -> None:
        self._controller.pin(None if self._bench.pinned else self._bench.settings.options)
        self.pinned.first_column = self.script.first_column
        self.go_to(self.script)

    def do_back(self) -> None:
        """Leaves the zoom, Why or the filter, or else changes between source and theorems."""
        if self._is_zoomed:
            self.do_zoom()
        elif self.current is self.source:
            self.go_to(self.theorems)
        elif self._is_explaining:
            self._is_explaining = False
            self.go_to(self.theorems)
        elif self._bench.filter:
            self._controller.set_filter("")
        else:
            self.go_to(self.source)

    @property
    def back_label(self) -> str:
        """What the footer calls `do_back`, which depends on what it would do now."""
        if self._is_zoomed:
            return "All panes"
        if self.current is self.source:
            return "Theorems"
        if self._is_explaining:
            return "Close"
        return "No filter" if self._bench.filter else "Source"
