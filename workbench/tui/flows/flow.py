"""The base of all flows. A flow is a group of related commands, each a method `do_<id>`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from textual.app import App
from textual.notifications import SeverityLevel

from workbench.language.source import printable
from workbench.tui.commands import COMMANDS, Keymap
from workbench.tui.panes.board import Board
from workbench.tui.state.assistant import Assistant
from workbench.tui.state.controller import Controller
from workbench.tui.state.requests import RequestSlot
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row
from workbench.tui.widgets.prompt import Prompt

if TYPE_CHECKING:
    from workbench.tui.state.questions import Questions

_Answer = TypeVar("_Answer")
_PATIENCE = 0.5  # seconds that the keys after a command wait for it, so that they keep their order
_SECONDS = {"information": 3, "warning": 10, "error": 10}


class Desk(NamedTuple):
    """The parts of the main screen that a flow works with."""

    controller: Controller
    board: Board
    prompt: Prompt
    keymap: Keymap
    run: Callable[[str], None]
    assistant: Assistant
    awaited: RequestSlot  # the answer that the last command needs


def tell(app: App[Any], message: str, severity: SeverityLevel = "information") -> None:
    """Shows a notice for a few seconds. The message is plain text, never markup."""
    app.notify(printable(message), severity=severity, timeout=_SECONDS[severity], markup=False)


def file_stem(goal_name: str) -> str:
    """Gives the start of a file's name for something that is exported about a goal."""
    return re.sub(r"[^\w.-]+", "_", goal_name, flags=re.ASCII).strip("_")


class Flow:
    def __init__(self, desk: Desk) -> None:
        self.controller, self.board, self.prompt, self.keymap, self.run, *_ = desk
        self.assistant, self._awaited = desk.assistant, desk.awaited
        self.bench = self.controller.bench
        self.source = self.board.source
        self.editor = self.source.editor

    @property
    def app(self) -> App[Any]:
        return self.board.app

    def tell(self, message: str, severity: SeverityLevel = "information") -> None:
        tell(self.app, message, severity)

    def key(self, command: str) -> str:
        """Gives the key to name in a notice."""
        return self.keymap.shortest(command, False)

    def hint(self, command: str) -> Hint:
        """Gives the command for the footer, with a key that works while typing."""
        return Hint(self.keymap.shortest(command), COMMANDS[command].label, command)

    def consult(
        self,
        question: Callable[[Questions], _Answer],
        answered: Callable[[_Answer], object],
        refused: Callable[[str], object] | None = None,
    ) -> None:
        """Asks the language services about the editor's text, on behalf of a command."""
        self.expect(self.assistant.ask(self.editor.text, question), answered, refused)

    def expect(
        self,
        future: Future[_Answer],
        answered: Callable[[_Answer], object],
        refused: Callable[[str], object] | None = None,
    ) -> None:
        """Passes an answer on, but only if the text, the cursor and the focus are as they were."""

        def state() -> object:
            return self.editor.text, self.editor.selection, self.board.screen.focused

        def arrived(answer: _Answer) -> None:
            if state() == before:
                answered(answer)
            else:
                self.tell("The last command took too long, and you had gone on: it did nothing.")

        def failed(reason: str) -> None:
            self.tell(reason[:1].upper() + reason[1:], "warning")

        before = state()
        self._awaited.ask(future, arrived, refused or failed, _PATIENCE)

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
