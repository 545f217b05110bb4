"""The main screen passes keys and edits on, and redraws the panes when the bench has changed."""

from collections.abc import Callable

from textual.app import ComposeResult

from workbench.runner.session import Session
from workbench.runner.settings import Settings
from workbench.tui.commands import COMMANDS, Keymap
from workbench.tui.config import Config
from workbench.tui.flows.arranging import Arranging
from workbench.tui.flows.checking import Checking
from workbench.tui.flows.completing import Completing
from workbench.tui.flows.describing import Describing
from workbench.tui.flows.editing import Editing
from workbench.tui.flows.explaining import Explaining
from workbench.tui.flows.files import Files
from workbench.tui.flows.flow import Desk
from workbench.tui.flows.listing import Listing
from workbench.tui.flows.navigating import Navigating
from workbench.tui.flows.opening import OpeningModels
from workbench.tui.flows.rewriting import Rewriting
from workbench.tui.flows.scripts import Scripts
from workbench.tui.flows.searching import Searching
from workbench.tui.flows.switching import Switching
from workbench.tui.flows.tracing import Tracing
from workbench.tui.pacing import Pacer
from workbench.tui.panes.board import Board
from workbench.tui.panes.pane import Links
from workbench.tui.state.assistant import Assistant
from workbench.tui.state.controller import Controller
from workbench.tui.state.recall import Recall
from workbench.tui.state.requests import EventLoop, RequestSlot
from workbench.tui.storage.model_file import ModelFile
from workbench.tui.textual_internals import ScreenBase
from workbench.tui.views.footer import Hint, hint_line
from workbench.tui.views.source import Spot
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.editor import Editor
from workbench.tui.widgets.prompt import Prompt

_HINTS_BEFORE_BACK = 5
_WHILE_PROMPTING = frozenset(
    "back quit save help palette find_next find_previous replace replace_all".split()
)


class MainScreen(ScreenBase):
    AUTO_FOCUS = "Editor"
    ALLOW_SELECT = False

    def __init__(
        self, session: Session, settings: Settings, config: Config, file: ModelFile | None
    ) -> None:
        super().__init__()
        self.keymap = Keymap(config.keys)
        loop = EventLoop(self.call_later, self.set_timer)
        self.controller = Controller(session, settings, config.columns, loop, self._changed)
        self.bench = self.controller.bench
        wraps = config.wrap and not config.ascii  # spelt-out symbols would overrun wrapped lines
        self.editor = Editor(wraps, self._edited, self.bench.changed)
        self.board = Board(Links(self.controller, self.run, self._highlight), self.editor)
        self.prompt, self._footer = Prompt(), Caption(self.run, 1, id="footer")
        self._assistant, awaited = Assistant(), RequestSlot(loop.post)
        desk = Desk(
            self.controller,
            self.board,
            self.prompt,
            self.keymap,
            self.run,
            self._assistant,
            awaited,
        )
        self._completing, self._describing = Completing(desk, config.suggest), Describing(desk)
        self._recall = Recall(self.controller, self.board.arrangement)
        self.files = Files(desk, self._recall)
        self._opening, self._first_file = OpeningModels(desk, self.files), file
        self._switching = Switching(desk)
        others = (
            self._switching,
            Arranging(desk),
            Editing(desk),
            Searching(desk),
            Navigating(desk),
            Rewriting(desk),
            Checking(desk),
            Scripts(desk),
            Listing(desk),
            Tracing(desk),
            Explaining(desk, self.files),
        )
        self.flows = self.files, self._opening, self._completing, self._describing, *others
        self._pacer = Pacer(self, self.bench, self._redraw)
        self.after_first_frame: Callable[[], None] = lambda: None

    def compose(self) -> ComposeResult:
        yield self.board
        yield self.prompt
        yield self._footer
        yield self._completing.box

    def on_mount(self) -> None:
        self._opening.start(self._first_file)

    def on_unmount(self) -> None:
        self.files.close()
        self._assistant.close()

    def on_descendant_focus(self) -> None:
        if self.focused is not self.editor:
            self._completing.close()
        self.bench.changed()

    def take_key(self, key: str) -> bool:
        """Runs the key's command if it has one here, and says whether it had."""
        if self.focused is None:  # Textual drops the focus when the terminal's window loses it
            self.set_focus(self.prompt if self.prompt.display else self.board.current.body)
        if self.focused is self.editor and self._completing.take_key(key):
            return True
        is_typing = self.focused in (self.editor, self.prompt)
        if not is_typing:
            self.board.current.catch_up()
        command = self.keymap.command(key, is_typing)
        if key == "tab" and not is_typing:
            command = command or "next_pane"
        elif key == "shift+tab" and self.focused is self.editor:
            command = "dedent" if command in (None, "previous_pane") else command
        elif key == "ctrl+c" and not (self.focused is self.editor and self.editor.selected_text):
            command = command or "quit"
        if command is None or (self.prompt.display and command not in _WHILE_PROMPTING):
            return False
        self.run(command)
        return True

    def run(self, command: str) -> None:
        self._completing.close()
        if command == "back" and self.prompt.display:
            self.prompt.close(is_cancelled=True)
        elif not (command == "back" and self._describing.fold()):
            self.handler(command)()
        self._pacer.hurry()

    def handler(self, command: str) -> Callable[[], None]:
        """Finds the method `do_<command>` on a flow or the app."""
        owners = *self.flows, self.app
        name = f"do_{command}"
        action: Callable[[], None] = next(getattr(o, name) for o in owners if hasattr(o, name))
        return action

    def _highlight(self, spot: Spot | None) -> None:
        self.board.source.highlight(spot)

    def _edited(self) -> None:
        """Passes an edit on at once, so that verdicts turn stale in the frame that shows it."""
        self.controller.typed(self.editor.text)
        self.files.edited()
        self._pacer.hurry()

    def _changed(self) -> None:
        self._recall.follow()
        self._pacer.changed()

    def _redraw(self) -> None:
        self.board.redraw()
        self._completing.redraw()
        self._footer.show(
            [hint_line(self._hints(), self.size.width, self._hints_for("help", "palette"))]
        )
        if not self.may_paint and self.board.current.body.size:
            self.may_paint = True
            self.refresh()
            self.call_after_refresh(self.after_first_frame)

    def _hints(self) -> list[Hint]:
        """Gives the footer's keys for what has the focus, with the most useful first."""
        if self.prompt.display:
            return list(self.prompt.hints)
        pane, texts = self.board.current, self.bench.texts
        commands = list(pane.hints)
        if pane is not self.board.source and self.board.arrangement.guest:
            commands.insert(0, "back")  # the way out must fit on the smallest terminal
        elif pane is not self.board.source and self.bench.pinned:
            commands = ["pin", "next_difference", *commands]
        commands = list(dict.fromkeys(commands))
        if pane is not self.board.source and self.bench.smaller_failure():
            commands.insert(0, "take_smaller")
        if "back" not in commands:
            commands.insert(_HINTS_BEFORE_BACK, "back")
        if pane is not self.board.source:
            return self._hints_for(*commands)
        if self._switching.back_label == COMMANDS["why"].label:
            commands.remove("why")
        if self._switching.back_label in (COMMANDS["table"].label, COMMANDS["walk"].label):
            commands = [command for command in commands if command not in ("table", "walk")]
        if texts.text and texts.draft and texts.draft.rejected:
            commands.insert(0, "next_error")
        if self.board.source.offers_fix:
            commands.insert(0, "quick_fix")
        if self._completing.menu:
            commands.remove("back")
        return self._completing.hints() + self._hints_for(*commands)

    def _hints_for(self, *commands: str) -> list[Hint]:
        is_typing = self.focused in (self.editor, self.prompt)
        back = "Close" if self.board.source.shows_card else self._switching.back_label
        labels = {"back": back, "pin": "Unpin" if self.bench.pinned else "Pin"}
        if self.board.current is self.board.trace and self.bench.run:
            labels |= {"unfold_all": "States", "walk": "Walk from here"}
        return [
            Hint(self.keymap.shortest(id, is_typing), labels.get(id, COMMANDS[id].label), id)
            for id in commands
        ]
