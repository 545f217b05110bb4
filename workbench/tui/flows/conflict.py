"""Unsaved edits to a file that another program has changed."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state.merging import merged_text
from workbench.tui.state.requests import Debounced
from workbench.tui.storage.model_file import ModelFile
from workbench.tui.views.difference import difference_rows
from workbench.tui.views.text import Row

if TYPE_CHECKING:
    from workbench.tui.dialogs.question import QuestionDialog

_QUIET = 1.0  # seconds without an edit before asking, so that no typed letter is an answer
_LATER, _RELOAD = "Decide later", "Reload the file; undo brings my edits back"


class Conflict(Flow):
    """While it is open, the file is not written: a save shows the difference and asks."""

    def __init__(self, desk: Desk, settled: Callable[[], None]) -> None:
        super().__init__(desk)
        self._settled = settled
        self._file: ModelFile | None = None  # while the conflict is open
        self._base: str | None = None  # the text that both sides started from, if it is known
        self._dialog: QuestionDialog | None = None
        self._asking = Debounced(self.controller.loop.set_timer, self.ask_now)

    @property
    def is_open(self) -> bool:
        return self._file is not None

    def begin(self, file: ModelFile, base: str | None, asks: bool = True) -> None:
        """Opens the conflict. `base` is the text that both sides started from, if it is known.

        If the user is being asked already, the question is now about the file's new text.
        """
        if not self.is_open:
            self._base = base
        self._file = file
        if self._dialog:
            self._dialog.show_details(self._difference(file))
        elif asks:
            self._asking.after(_QUIET)

    def end(self) -> None:
        self._file = None
        self._asking.cancel()
        if self._dialog:
            self._dialog.finish(None)

    def edited(self) -> None:
        """Follows a change of either text."""
        if self._file and self._file.text == self.editor.text:
            self.end()
        elif self._asking.is_pending:
            self._asking.after(_QUIET)

    def ask_now(self, save: Callable[[], None] | None = None) -> None:
        """Shows the difference, and asks which text to keep.

        With `save`, the user has asked to save, and keeping the edits goes on with that.
        """
        from workbench.tui.dialogs.question import QuestionDialog

        self._asking.cancel()
        if (file := self._file) is None or self._dialog:
            return
        keep = "Keep my edits, and save" if save else "Keep my edits; saving replaces the file"
        merge = "Merge both, and save" if save else "Merge both; they change different lines"

        def answered(answer: str | None) -> None:
            self._dialog = None
            texts = {keep: self.editor.text, merge: self._merged(file), _RELOAD: file.text}
            if answer not in texts:
                return
            if (text := texts[answer]) is None:
                self.tell("The file has changed again, and now in the lines of your edits.")
                return
            self.end()
            self.editor.rewrite(text)
            if save and answer != _RELOAD:
                save()
            self._settled()

        question = f"{file.path.name} has changed on disk, and you have unsaved edits."
        answers = [_LATER, *([] if self._merged(file) is None else [merge]), keep, _RELOAD]
        self._dialog = QuestionDialog("Changed on disk", question, answers, self._difference(file))
        self.app.push_screen(self._dialog, answered)

    def _merged(self, file: ModelFile) -> str | None:
        return None if self._base is None else merged_text(self._base, self.editor.text, file.text)

    def _difference(self, file: ModelFile) -> list[Row]:
        return list(difference_rows(file.text, self.editor.text, "on disk", "in the editor"))
