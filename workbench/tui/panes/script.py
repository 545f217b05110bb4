"""The SMT-LIB script of the selected goal under one set of options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from textual.app import ComposeResult

from workbench.smt.options import Options
from workbench.tui.panes.pane import Links, Pane
from workbench.tui.state.columns import QUANTIFIER_MODES, TOGGLES
from workbench.tui.state.scripts import ScriptDiff, ScriptLines
from workbench.tui.views.script import options_lines, rendering_rows, times
from workbench.tui.views.script_rows import ScriptRows
from workbench.tui.views.source import Spot
from workbench.tui.views.status import status
from workbench.tui.views.text import note, styled
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.drawing import wrapped
from workbench.tui.widgets.lines import Listener
from workbench.tui.widgets.rows import Rows
from workbench.tui.widgets.tall_lines import TallLines

_SIDESTEP = 16  # columns


class ScriptPane(Pane, Listener):
    """There are two of these. While the pinned one is shown, each is the other's `twin`."""

    HINTS = (
        *TOGGLES,
        *("quantifiers", "pin", "wrap_scripts", "layout", "zoom"),
        *("statistics", "export", "copy_script", "show_origin"),
    )
    body: TallLines

    def __init__(self, links: Links, is_pinned: bool) -> None:
        super().__init__(links, "pinned" if is_pinned else "script")
        self.body = TallLines(self).add_class("script", update=False)
        self.twin: ScriptPane | None = None
        self._diff: ScriptDiff | None = None
        self.first_column = 0
        self._shown_for = ""  # the name of the goal
        self._is_pinned = is_pinned
        self.fetched = self.bench.pinned_script if is_pinned else self.bench.script
        self._lines: ScriptLines | None = None
        self._options = Caption(links.run, 2)
        self._riscal = Rows(Listener())
        self._riscal.display = self._riscal.can_focus = False

    def compose(self) -> ComposeResult:
        yield self._riscal
        yield self._options
        yield self.body

    def on_mount(self) -> None:
        self.watch(self.body, "scroll_y", self._lead_twin, init=False)

    @property
    def options(self) -> Options:
        return (self._is_pinned and self.bench.pinned) or self.bench.settings.options

    def change_option(self, name: str) -> None:
        """Sets the option to its next value."""
        value = getattr(self.options, name)
        values: Sequence[Any] = QUANTIFIER_MODES if name == "quantifiers" else (False, True)
        options = replace(self.options, **{name: values[(values.index(value) + 1) % len(values)]})
        if self._is_pinned:
            self.controller.pin(options)
        else:
            self.controller.set_options(options)

    def toggle_wrapping(self) -> None:
        """Wraps the lines of both scripts, or stops wrapping them.

        The rows get their new heights at once, since the next key may scroll by them.
        """
        cursor, in_view = self.body.cursor, self.body.items_in_view
        self.controller.wrap_scripts(not self.bench.wraps_scripts)
        for pane in filter(None, (self.twin, self)):
            pane.redraw()
        if cursor is not None and cursor in in_view:
            self.body.reveal(cursor, cursor)

    @property
    def lines(self) -> ScriptLines | None:
        """The lines of the bench's script, or None while there is no script."""
        script = self.fetched.value
        if script is None:
            self._lines = None
        elif self._lines is None or self._lines.script is not script:
            self._lines = ScriptLines(script)
        return self._lines

    @property
    def diff(self) -> ScriptDiff | None:
        """The alignment with the twin's script, or None unless both scripts are shown."""
        own, other = self.lines, self.twin.lines if self.twin else None
        if self.twin is None or own is None or other is None:
            self._diff = None
        elif self._is_pinned:
            return self.twin.diff
        elif self._diff is None or self._diff.sides != (other, own):
            self._diff = ScriptDiff(other, own)
        return self._diff

    def redraw(self) -> None:
        goal, width = self.bench.selected, self.body.width
        for pane in filter(None, (self, self.twin)):
            pane.follow_selection()
        title = "Pinned" if self._is_pinned else "SMT-LIB"
        if self.first_column:
            title += f" ← {self.first_column}"
        if goal:
            method = self.bench.solver_with(self.options)
            state = status(self.bench, goal, method)
            title += f" · {goal.name}"
            if goal.is_about_runs:  # the solver's verdict is not that of this one script
                title += " · short loops only" if goal.kind == "property" else " · induction only"
            self.set_titles(title, times(method.label, state))
        else:
            self.set_titles(title)
        statistics = None if self.lines is None else self.lines.script.statistics
        self._options.show(options_lines(self.options, statistics, self.size.width))
        self._show_rendering()
        if self.lines is None:
            words = self.fetched.problem or ("translating…" if goal else "")
            if self.fetched.problem and goal and goal.kind == "operation":
                words += ". Unfold it in the theorem list for the scripts of its conditions."
            lines = wrapped(self, styled(words, "muted"), width)
            self.body.cursor = None
            self.body.show_items(len(lines), lambda _: 1, lambda index: [lines[index]])
        elif rows := self.rows():
            self.body.cursor = min(self.body.cursor or 0, rows.count - 1)
            self._show_rows(rows)

    def follow_selection(self) -> None:
        """Scrolls back to the left if the selection has changed.

        Another goal's script starts at its first column, since its lines may all be short.
        """
        if self._shown_for != self.bench.selected_name:
            self._shown_for, self.first_column = self.bench.selected_name, 0

    def rows(self) -> ScriptRows | None:
        if self.lines is None:
            return None
        side, width, height = 0 if self._is_pinned else 1, self.body.width, self.body.size.height
        wraps = self.bench.wraps_scripts
        return ScriptRows(self.lines, self.diff, side, width, height, self.first_column, wraps)

    def _both_rows(self) -> list[ScriptRows]:
        """Gives its own rows, and those of the twin if the two scripts are aligned."""
        panes = [self, self.twin] if self.twin and self.diff is not None else [self]
        return [rows for pane in panes if (rows := pane.rows())]

    def _show_rows(self, rows: ScriptRows) -> None:
        both = self._both_rows()

        def height_of(row: int) -> int:
            return max(side.height_of(row) for side in both)

        self.body.show_items(rows.count, height_of, lambda row: rows.draw(row, height_of(row)))

    def _show_rendering(self) -> None:
        """Shows a condition as RISCAL text above its script, since it has no source of its own."""
        fetched = self.bench.rendering
        self._riscal.display = bool(fetched.value or fetched.problem or fetched.is_missing)
        rows = rendering_rows(fetched.value or "", self._riscal.size.height)
        self._riscal.show_rows(rows or [note(fetched.problem)], None)

    def spot(self) -> Spot | None:
        rows, cursor = self.rows(), self.body.cursor
        if rows and cursor is not None and cursor < rows.count:
            number = rows.line_number(cursor)
            if number is not None and (origin := rows.lines.origin(number)):
                return Spot(self.fetched.source_text, origin)
        return super().spot()

    def moved(self) -> None:
        self._lead_twin()
        self.links.highlight(self.spot())

    def chosen(self) -> None:
        self.links.run("show_origin")

    def sideways(self, step: int) -> None:
        """Scrolls to the right only as long as a line in view goes on there."""
        in_view = self.body.items_in_view
        has_more = any(
            rows.is_cut(row) for rows in self._both_rows() for row in in_view if row < rows.count
        )
        if step < 0 or has_more:
            columns = self.body.width if self.bench.wraps_scripts else _SIDESTEP
            self.first_column = max(0, self.first_column + step * columns)
            self._lead_twin()
            self.bench.changed()

    def _lead_twin(self) -> None:
        """Gives the twin the same cursor and the same scroll position."""
        if self.twin and self.diff is not None:
            other = self.twin.body
            other.cursor, self.twin.first_column = self.body.cursor, self.first_column
            if other.scroll_y != self.body.scroll_y:
                other.scroll_to(y=self.body.scroll_y, animate=False, force=True)
            other.repaint()
