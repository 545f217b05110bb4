"""Commands on a script. They act on the pinned one if it has the focus, and else on the other."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from workbench.saving import cause, write_safely
from workbench.smt.script import Script, in_bytes
from workbench.tui.flows.files import nothing
from workbench.tui.flows.flow import Flow, file_stem
from workbench.tui.panes.script import ScriptPane
from workbench.tui.views.script import rendering_rows
from workbench.tui.views.text import note

_MOST_COPIED = 500_000  # bytes; terminals drop a longer OSC 52 sequence, or choke on it


class Scripts(Flow):
    @property
    def _pane(self) -> ScriptPane:
        return self.board.pinned if self.board.current is self.board.pinned else self.board.script

    def _show(self) -> ScriptPane:
        """Gives the pane to act on, and brings it into view if it is hidden."""
        if self._pane.pane_name not in self.bench.visible:
            self.board.go_to(self._pane)
        return self._pane

    def _with_script(self, action: Callable[[Script], None]) -> None:
        """Calls the action with the selected goal's script.

        A hidden pane has no script, so the action may have to wait for the translation.
        """
        fetched = self._show().fetched

        def act() -> None:
            if fetched.value:
                action(fetched.value)
            else:
                self.tell("There is no script.")

        if fetched.is_missing:
            self.tell("That is done once this script is translated.")
        fetched.then(act)

    def do_wrap_scripts(self) -> None:
        self.board.script.first_column = self.board.pinned.first_column = 0
        self._show().toggle_wrapping()

    def do_skolem_heuristic(self) -> None:
        self._show().change_option("skolem_heuristic")

    def do_eliminate_choices(self) -> None:
        self._show().change_option("eliminate_choices")

    def do_inline_definitions(self) -> None:
        self._show().change_option("inline_definitions")

    def do_quantify_choices(self) -> None:
        self._show().change_option("quantify_choices")

    def do_quantifiers(self) -> None:
        self._show().change_option("quantifiers")

    def do_next_difference(self) -> None:
        pane = self._show() if self.bench.pinned else self._pane
        if pane.diff is None:
            self.tell("Pin the options first, to have two scripts to compare.")
        elif (row := pane.diff.next_difference(pane.body.cursor or 0)) is None:
            self.tell("No further difference is near.")
        else:
            self.board.go_to(pane)
            pane.body.reveal(max(row - 1, 0), row + pane.body.size.height)
            pane.body.move_to(row)

    def do_statistics(self) -> None:
        fetched = self._show().fetched
        focused = self.app.focused

        def show() -> None:
            if self.app.focused is focused:  # otherwise the user has gone on to something else
                self._show_statistics()

        self.bench.rendering.then(lambda: fetched.then(show))

    def _show_statistics(self) -> None:
        from workbench.tui.dialogs.reader import Reader

        pane, rows = self._pane, []
        if rendering := rendering_rows(self.bench.rendering.value or ""):
            rows += [note("The goal in RISCAL", style="heading"), *rendering, note("")]
        if pane.lines is not None:
            statistics = pane.lines.script.statistics
            rows += [note("Its translation", style="heading")]
            rows += [note(n, style="none") for n in (statistics.summary(), *statistics.details())]
        self.app.push_screen(Reader("Details", rows or [note("There is no script.")]))

    def do_copy_script(self) -> None:
        self._with_script(self._copy)

    def _copy(self, script: Script) -> None:
        if script.statistics.size > _MOST_COPIED:
            self.tell("The script is too large for a terminal's clipboard: export it.", "warning")
        else:
            self.app.copy_to_clipboard(script.text)
            self.tell("Copied, if your terminal allows it. If not, export the script.")

    def do_export(self) -> None:
        if self.board.current in (self.board.why, self.board.trace):
            self.run("export_why")
            return
        goal = self.bench.selected
        if goal is None or self._show().fetched.problem:
            self.tell("There is no script.")
            return

        def write(path: Path, script: Script) -> None:
            try:
                write_safely(path, script.text.encode())
            except OSError as error:
                self.tell(f"{path} was not written: {cause(error)}.", "error")
            else:
                self.tell(f"Wrote {in_bytes(script.statistics.size)} to {path}.")

        def entered(name: str) -> None:
            path = Path(os.path.expanduser(name))

            def export() -> None:
                self._with_script(partial(write, path))

            if os.path.isfile(path):
                answers = {"Cancel": nothing, "Replace it": export}
                self.ask("Export", f"{name} exists already.", answers)
            else:
                export()

        self.prompt.open("Export the script to", entered, f"{file_stem(goal.name)}.smt2")
