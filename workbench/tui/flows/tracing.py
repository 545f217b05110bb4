"""Commands on the runs of a system: a goal's trace, and a walk by hand."""

from workbench.runner.outline import GoalInfo
from workbench.tui.flows.flow import Flow
from workbench.tui.state.runs import ShownTrace
from workbench.tui.state.walk import WalkByHand


class Tracing(Flow):
    def _system(self) -> GoalInfo | None:
        """Gives the selected goal's system, or else the model's first."""
        systems = [s.goal for s in self.bench.outline.subjects if s.goal.kind == "system"]
        name = self.bench.selected.subject if self.bench.selected else None
        return next((goal for goal in systems if goal.name == name), next(iter(systems), None))

    def do_trace(self) -> None:
        goal = self.bench.selected
        if self.board.current is self.board.trace and not self.bench.is_walking:
            self.run("back")
        elif goal and goal.is_about_runs:
            self.controller.runs.leave_walk()
            self.board.go_to(self.board.trace)
        else:
            self.tell("Only a system, its properties and its advice have traces.")

    def do_walk(self) -> None:
        """Goes on from the step at the cursor. Elsewhere, it takes the system's last walk up."""
        bench, board = self.bench, self.board
        run = bench.run if board.current in (board.trace, board.why) else None
        if isinstance(run, WalkByHand):
            run.go_back_to_cursor()
        elif isinstance(run, ShownTrace):
            self.controller.runs.walk_from(run)
        elif system := self._system():
            self.controller.runs.walk(system)
        else:
            self.tell("A walk needs a saved `shared system`.")
            return
        board.go_to(board.trace)

    def do_step_back(self) -> None:
        if isinstance(walk := self.bench.run, WalkByHand):
            walk.go_back()
            self.board.trace.show_change()
        else:
            self.tell(f"This needs a walk: press {self.key('walk')} first.")
