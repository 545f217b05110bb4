"""Commands on the explanation of the selected goal, and the calculator that sees its variables."""

import asyncio
import contextlib
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from workbench.goals.explanation import Inspection, WholeTree
from workbench.language.source import legible
from workbench.runner.results import Refused
from workbench.runner.session import Place
from workbench.saving import cause, write_safely
from workbench.tui.flows.files import Files, nothing
from workbench.tui.flows.flow import Desk, Flow, file_stem
from workbench.tui.state.explanation import Explanation
from workbench.tui.state.requests import RequestSlot
from workbench.tui.state.surroundings import Surroundings, row_surroundings, surroundings


class Explaining(Flow):
    def __init__(self, desk: Desk, files: Files) -> None:
        super().__init__(desk)
        self._files = files
        self._inspecting = RequestSlot(self.board.call_later)

    def _explanation(self) -> Explanation | None:
        """Brings Why into view and gives its tree, or else says that there is none."""
        if self.board.current is self.board.table:
            self.run("why")
            return self.bench.explanation if self.bench.visits_row else None
        if self.board.current is not self.board.why:
            self.board.go_to(self.board.why)
        if self.bench.explanation is None:
            self.tell("The selected goal has no explanation.")
        return self.bench.explanation

    def _surroundings(self) -> Surroundings | None:
        if self.board.current is self.board.table:
            return row_surroundings(self.bench)
        is_in_trace = self.board.current is self.board.trace
        return surroundings(self.bench, () if is_in_trace else self.board.why.path)

    def do_evaluate(self) -> None:
        from workbench.tui.dialogs.calculator import CalculatorDialog

        selected = self.editor.selected_text if self.board.current is self.source else ""
        session, expression = self.controller.session, " ".join(selected.split())
        self.app.push_screen(
            CalculatorDialog(session, self.bench, expression, self._surroundings())
        )

    def do_unfold_all(self) -> None:
        if self.board.current is self.board.trace and (run := self.bench.run):
            run.toggle_states()
        elif tree := self._explanation():
            tree.toggle_everything()

    def do_values(self) -> None:
        visit = self.bench.visit
        if self.board.current is self.board.trace and visit:
            outline, place = visit.outline, Place(visit.goal, visit.result)
        elif tree := self._explanation():
            outline, place = tree.outline, Place(tree.goal, tree.result, self.board.why.path)
        else:
            return
        focused = self.app.focused

        def show(inspection: Inspection) -> None:
            from workbench.tui.dialogs.values import ValuesDialog

            if self.app.focused is focused:  # otherwise the user has gone on to something else
                self.app.push_screen(ValuesDialog(inspection))

        self._inspecting.ask(self.controller.session.inspect(outline, place), show, self._lacks)

    def _lacks(self, problem: str) -> None:
        self.tell(f"There is no explanation: {problem}.", "error")

    def do_export_why(self) -> None:
        from workbench.runner.handout import require_known_format

        if (tree := self._explanation()) is None:
            return
        step = self.bench.visit.step if self.bench.visit else None

        def entered(name: str) -> None:
            path = Path(os.path.expanduser(name))
            try:
                require_known_format(path)
            except Refused as refusal:
                self.tell(f"{refusal}.", "error")
                return
            if self._is_model(path):
                self.tell(f"{name} is the model; name another file.", "error")
            else:
                self._with_consent(path, partial(self._export, tree, step, path))

        title = "Export Why to a .png, .svg or .txt file"
        self.prompt.open(title, entered, f"{file_stem(tree.goal.name)}-why.png")

    def _is_model(self, path: Path) -> bool:
        with contextlib.suppress(OSError):
            return self._files.file is not None and path.samefile(self._files.file.path)
        return False

    def _with_consent(self, path: Path, write: Callable[[bool], None]) -> None:
        """Calls `write` with whether it may replace the file, unless the user cancels."""
        if os.path.lexists(path):
            answers = {"Cancel": nothing, "Replace it": lambda: write(True)}
            self.ask("Export", f"{path} exists already.", answers)
        else:
            write(False)

    def _export(self, tree: Explanation, step: int | None, path: Path, may_replace: bool) -> None:
        from workbench.runner.handout import encoded
        from workbench.runner.handout.pages import handout_rows

        model_name = legible(self._files.file.path.name) if self._files.file else ""

        async def write(whole: WholeTree) -> None:
            rows = handout_rows(model_name, tree.outline, tree.goal, tree.result, whole, step)
            try:
                content = await asyncio.to_thread(encoded, rows, path)
                if os.path.lexists(path) and not may_replace:
                    raise Refused("another program has made such a file meanwhile")
                write_safely(path, content)
            except (OSError, Refused) as error:
                reason = cause(error) if isinstance(error, OSError) else error
                self.tell(f"{path} was not written: {reason}.", "error")
            else:
                self.app.clear_notifications()
                self.tell(f"Wrote {path}.")

        self.tell("Exporting…")
        future = self.controller.session.whole_tree(tree.outline, tree.goal, tree.result, True)
        request = RequestSlot(self.board.call_later)  # its own, so that no export cancels another
        request.ask(future, lambda whole: self.app.run_worker(write(whole)), self._lacks)
