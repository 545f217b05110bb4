"""Commands that go through inputs: the table of values, and stepping among counterexamples."""

from workbench.runner.listing import InputPage, ListInputs
from workbench.runner.outline import GoalInfo
from workbench.runner.results import brief_message
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state.alignment import line_map
from workbench.tui.state.bench import Bench
from workbench.tui.state.requests import RequestSlot
from workbench.tui.state.visits import Visit


class Listing(Flow):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._stepping = RequestSlot(self.board.call_later)

    def do_table(self) -> None:
        if self.board.current is self.board.table:
            self.board.dismiss_guest()
        elif (goal := self._operation()) is None:
            self.tell("A table needs a saved function, predicate, procedure or theorem.")
        elif goal.kind == "system":
            self.tell(f"A system has no table of values, but {self.key('walk')} walks it by hand.")
        else:
            self.controller.open_table(goal)
            self.board.arrangement.dismiss_guest()  # Why may stand beside an earlier table
            self.board.go_to(self.board.table)

    def _operation(self) -> GoalInfo | None:
        """Gives the operation that is named or declared at the cursor, or else the selected one."""
        bench = self.bench
        name = bench.selected.subject if bench.selected else None
        if self.board.current is self.source:
            name = operation_at(bench, self.source.cursor_offset) or name
        return next((s.goal for s in bench.outline.subjects if s.goal.name == name), None)

    def do_table_results(self) -> None:
        table = self.bench.table
        if table is None or table.head is None or "table" not in self.bench.visible:
            self.tell(f"This needs a table: press {self.key('table')} first.")
        elif others := [source for source in table.head.sources if source != table.head.source]:
            table.set_source(others[0])
        else:
            lacking = "`ensures`" if table.head.source == "body" else "body"
            self.tell(f"`{table.goal.name}` has no {lacking}.")

    def do_next_counterexample(self) -> None:
        self._step(backwards=False)

    def do_previous_counterexample(self) -> None:
        self._step(backwards=True)

    def _step(self, backwards: bool) -> None:
        """Goes to the next row of a table or step of a run, or else to another counterexample."""
        bench = self.bench
        if bench.visits_row or self.board.current is self.board.table:
            self.board.table.step(-1 if backwards else 1)
        elif bench.run and bench.visible & {"trace", "why"}:
            self.board.trace.go_to_row(bench.run.neighbour(-1 if backwards else 1))
        elif bench.trace:
            self.tell(f"Only one run is known, and {self.key('trace')} shows its steps.")
        else:
            self._step_among_counterexamples(backwards)

    def _step_among_counterexamples(self, backwards: bool) -> None:
        self._stepping.catch_up()
        bench, goal, outline = self.bench, self.bench.selected, self.bench.outline
        if goal and bench.stale_failure(goal):
            self.tell("This counterexample is stale; the others need a verdict on the new text.")
            return
        result = bench.result(goal) if goal and bench.texts.is_current(goal) else None
        if goal is None or result is None or result.verdict != "invalid" or result.inputs is None:
            self.tell("The selected goal has no counterexample.")
            return
        if goal.is_about_runs:
            self.tell("A system has runs and no inputs, so there is no other counterexample.")
            return
        if bench.visit:
            result = bench.visit.result
        self.board.go_to(self.board.why)

        def found(page: InputPage) -> None:
            if bench.outline is not outline or bench.selected != goal or "why" not in bench.visible:
                return
            if page.listed:
                other = page.listed[0].result
                heading = f"invalid: {brief_message(other, goal.subject)}"
                self.controller.visit(
                    Visit(
                        "counterexample", outline, goal, other, heading, True, bench.selected_name
                    )
                )
            elif page.problem:
                self.tell(f"No other counterexample is known: {page.problem}.", "warning")
            else:
                self.tell(f"This is the {'first' if backwards else 'last'} counterexample.")

        task = ListInputs(goal, None, result.inputs, 1, backwards, native=bench.settings.native)
        future = self.controller.session.list_inputs(outline, task)
        self._stepping.ask(future, found, lambda problem: found(InputPage(problem=problem)))


def operation_at(bench: Bench, offset: int) -> str | None:
    """Gives the operation whose name stands at that place of the editor's text, or else the one
    whose declaration is on that line."""
    texts = bench.texts
    if texts.draft and not texts.draft.rejected:
        declared = {subject.goal.span: subject.goal.name for subject in texts.draft.subjects}
        for use, definition in texts.draft.definitions:
            if use.start <= offset <= use.end and definition in declared:
                return declared[definition]
    row, moved = texts.text.count("\n", 0, offset), line_map(bench.outline.version.text, texts.text)
    for subject in bench.outline.subjects:
        if moved.row_at(subject.extent.start) <= row <= moved.row_at(subject.extent.end):
            return subject.goal.name
    return None
