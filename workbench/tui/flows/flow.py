"""The base of all flows. A flow is a group of related commands, each a method `do_<id>`."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from textual.app import App
from textual.notifications import SeverityLevel

from workbench.language.source import printable
from workbench.tui.commands import COMMANDS, Keymap
from workbench.tui.panes.board import Board
from workbench.tui.state.controller import Controller
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row
from workbench.tui.widgets.prompt import Prompt

_SECONDS = {"information": 3, "warning": 10, "error": 10}


class Desk(NamedTuple):
    """The parts of the main screen that a flow works with."""

    controller: Controller
    board: Board
    prompt: Prompt
    keymap: Keymap
    run: Callable[[str], None]


def tell(app: App[Any], message: str, severity: SeverityLevel = "information") -> None:
    """Shows a notice for a few seconds. The message is plain text, never markup."""
    app.notify(printable(message), severity=severity, timeout=_SECONDS[severity], markup=False)


def file_stem(goal_name: str) -> str:
    """Gives the start of a file's name for something that is exported about a goal."""
    return re.sub(r"[^\w.-]+", "_", goal_name, flags=re.ASCII).strip("_")


class Flow:
    def __init__(self, desk: Desk) -> None:
        self.controller, self.board, self.prompt, self.keymap, self.run = desk
        self.bench = self.controller.bench
        self.source = self.board.source
        self.editor = self.source.editor

    @property
    def app(self) -> App[Any]:
        return self.board.app

    def tell(self, message: str, severity: SeverityLevel = "information") -> None:
        tell(self.app, message, severity)

    def hint(self, command: str) -> Hint:
        """Gives the command for the footer, with a key that works while typing."""
        return Hint(self.keymap.shortest(command), COMMANDS[command].label, command)

    def ask(
        self,
        title: str,
        question: str,
        answers: Mapping[str, Callable[[], object]],
        details: Sequence[Row] = (),
    ) -> None:
        """Asks, and runs the answer's action. The first must be harmless: Escape gives it."""
        from workbench.tui.dialogs.question import QuestionDialog

        def answered(label: str | None) -> None:
            answers[label or next(iter(answers))]()

        self.app.push_screen(QuestionDialog(title, question, list(answers), details), answered)
