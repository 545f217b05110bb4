"""Running, stopping and filtering goals, and the dialogs that lie over the panes."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.runner.outline import GoalInfo
from workbench.runner.results import sized
from workbench.runner.settings import Settings
from workbench.tui.commands import COMMANDS
from workbench.tui.flows.flow import Flow
from workbench.tui.views.listing import listed_goals


class Checking(Flow):
    def _selected_family(self) -> list[GoalInfo]:
        goal = self.bench.selected
        return self.bench.family(goal) if goal else []

    def _all_goals(self) -> list[GoalInfo]:
        return [goal for s in self.bench.subjects.values() for goal in self.bench.family(s.goal)]

    def do_run(self) -> None:
        self._run_again(self._selected_family())

    def do_run_all(self) -> None:
        self._run_again(self._all_goals())

    def _run_again(self, goals: Sequence[GoalInfo]) -> None:
        if not self.controller.run_again(goals):
            self.tell("Only a saved text without errors is checked.")

    def do_stop(self) -> None:
        self.controller.stop(self._selected_family())

    def do_stop_all(self) -> None:
        self.controller.stop(self._all_goals())

    def do_list_everything(self) -> None:
        self.controller.list_everything(not self.bench.lists_everything)

    def do_filter(self) -> None:
        table = self.bench.table
        if table and self.board.current is self.board.table:
            title = "Filter by a formula over the parameters and result"
            self.prompt.open(title, lambda text: table.set_filter(text.strip()), table.query.where)
        else:
            self._filter_goals()

    def _filter_goals(self) -> None:
        bench = self.bench

        def apply(words: str) -> None:
            self.controller.set_filter(words.strip())
            goals = list(listed_goals(bench))
            if goals and bench.selected not in goals:
                self.controller.select(goals[0].name)

        def closed(is_cancelled: bool) -> None:
            if is_cancelled:
                apply("")

        if self.board.current is not self.board.timing:
            self.board.go_to(self.board.theorems)
        title = "Filter by name, or by a word such as invalid"
        self.prompt.open(title, apply, bench.filter, apply, closed=closed)

    def do_settings(self) -> None:
        from workbench.tui.dialogs.settings import SettingsDialog

        def apply(chosen: tuple[Settings, tuple[str, ...]] | None) -> None:
            if chosen:
                self.controller.configure(*chosen)

        self.app.push_screen(SettingsDialog(self.bench), apply)

    def do_sweep(self) -> None:
        from workbench.tui.dialogs.sweep import SweepDialog

        goal = self.bench.selected
        if goal is None or not self.bench.texts.is_current(goal):
            self.tell("A sweep needs a selected goal whose text is saved.")
        elif not self.bench.outline.parameters:
            self.tell("A sweep needs a parameter, such as `val N: ℕ;`.")
        else:
            self.app.push_screen(SweepDialog(self.bench, goal))

    def do_take_smaller(self) -> None:
        bench, smaller = self.bench, self.bench.smaller_failure()
        if smaller is None:
            self.tell("No failure of the selected goal is known at smaller parameters.")
            return
        parameters = {**bench.settings.parameters, **smaller.parameters}
        self.controller.configure(replace(bench.settings, parameters=parameters))
        self.tell(f"Checking at {sized(smaller.parameters)}; the settings change it back.")

    def do_help(self) -> None:
        from workbench.tui.dialogs.reader import Reader
        from workbench.tui.views.help import help_rows

        self.app.push_screen(Reader("Help", help_rows(self.keymap)))

    def do_palette(self) -> None:
        from workbench.tui.dialogs.picker import Picker, PickerItem

        items = [
            PickerItem(command.id, command.title, "  ".join(self.keymap.keys(command.id)))
            for command in COMMANDS.values()
            if command.id not in ("palette", "back")
        ]
        self.prompt.close()
        self.app.push_screen(Picker("Commands", items), lambda id: id and self.run(id))
