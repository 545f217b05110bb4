"""Going from pane to pane, and the way back that Escape takes."""

from collections.abc import Callable
from functools import partial

from workbench.tui.flows.flow import Flow
from workbench.tui.panes.pane import Pane
from workbench.tui.state.visits import row_visit
from workbench.tui.views.findings import unproved


class Switching(Flow):
    def do_next_pane(self, step: int = 1) -> None:
        names = self.board.arrangement.reachable()
        index = (names.index(self.board.arrangement.current) + step) % len(names)
        self.board.go_to(self.board.named(names[index]))

    def do_previous_pane(self) -> None:
        self.do_next_pane(-1)

    def do_show_source(self) -> None:
        self.board.go_to(self.source)

    def do_show_theorems(self) -> None:
        self.board.go_to(self.board.theorems)

    def do_show_script(self) -> None:
        self.board.go_to(self.board.script)

    def do_show_timing(self) -> None:
        self.board.go_to(self.board.timing)

    def do_show_origin(self) -> None:
        spot = self.board.current.spot()
        if extent := spot and spot.within(self.editor.text):
            self.editor.move_cursor(extent[0])
        self.board.go_to(self.source)

    def do_why(self) -> None:
        if self.board.current is self.board.why:
            self._close_guest()
        elif self.board.current is self.board.trace:
            self.board.go_to(self.board.why)
        elif self.board.current is self.board.table:
            self._explain_row()
        else:
            self.controller.leave_row()
            self.controller.runs.leave_walk()
            self._select_unproved()
            self.board.go_to(self.board.trace if self.bench.trace else self.board.why)

    def _explain_row(self) -> None:
        if visit := self.bench.table and row_visit(self.bench.table):
            self.controller.visit(visit)
            self.board.arrangement.go_to_why_of_table()
            self.board.place_and_focus()

    def _select_unproved(self) -> None:
        """Selects the first condition that isn't proved, if the selected goal's runs pass."""
        goal = self.bench.selected
        subject = goal and self.bench.subjects.get(goal.name)
        if subject and (conditions := unproved(self.bench, subject)):
            self.controller.unfold(subject.goal.name)
            self.controller.select(conditions[0].name)

    def _close_guest(self) -> None:
        """Closes the pane that the layout lacks, or goes from Why back to where it was asked."""
        if origin := self._origin_of_why:
            self.board.go_to(origin)
        else:
            self.board.dismiss_guest()

    @property
    def _origin_of_why(self) -> Pane | None:
        """The pane whose row Why explains, if closing Why is to lead back there."""
        if self.bench.visits_row:
            return None if self.board.current is self.board.table else self.board.table
        return self.board.trace if self.bench.run and self.board.current is self.board.why else None

    def _label(self, pane: Pane) -> str:
        is_walk = pane is self.board.trace and self.bench.is_walking
        return "Walk" if is_walk else pane.pane_name.title()

    def _unzoom(self) -> None:
        self.board.arrangement.is_zoomed = False
        self.board.place_panes()

    def do_back(self) -> None:
        self._way_back()[1]()

    @property
    def back_label(self) -> str:
        return self._way_back()[0]

    def _way_back(self) -> tuple[str, Callable[[], None]]:
        """Gives what `do_back` would do now, with its name for the footer.

        It leaves the zoom, a filter or a guest, or else changes between source and theorems.
        """
        arrangement = self.board.arrangement
        if arrangement.is_zoomed:
            return "Unzoom", self._unzoom
        if self.board.current is self.source and arrangement.guest != "source":
            is_why_alone = arrangement.guest == "why" and "theorems" not in self.bench.visible
            if arrangement.guest and (is_why_alone or arrangement.guest in ("table", "trace")):
                guest = self.board.named(arrangement.guest)
                return self._label(guest), partial(self.board.go_to, guest)
            return "Theorems", self.do_show_theorems
        table = self.bench.table if self.board.current is self.board.table else None
        if table and table.query.where:
            return "No filter", partial(table.set_filter, "")
        if self.bench.filter and arrangement.guest in (None, "theorems"):
            return "No filter", partial(self.controller.set_filter, "")
        if arrangement.guest:
            origin = self._origin_of_why
            return self._label(origin) if origin else "Close", self._close_guest
        return "Source", self.do_show_source
