"""Keeps the editor and the open file in step, without ever losing either's text."""

import os
import shlex
import signal
import subprocess
from collections.abc import Callable
from pathlib import Path

from textual.app import SuspendNotSupported

from workbench.language.files import UnreadableFile
from workbench.runner.results import sized
from workbench.saving import cause, is_read_only
from workbench.tui.flows.conflict import Conflict
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state.recall import Recall
from workbench.tui.storage.model_file import ModelFile

_RECOVERY_DELAY = 0.3  # seconds
_TAKE_A_LINE = ("vi", "vim", "nvim", "view", "nano", "pico", "emacs", "micro", "kak", "joe", "mg")


def nothing() -> None:
    pass


class Files(Flow):
    def __init__(self, desk: Desk, recall: Recall) -> None:
        super().__init__(desk)
        self._recall = recall
        self.conflict = Conflict(desk, self.edited)
        self.file: ModelFile | None = None
        self._save_problem = ""
        self._is_recovery_due = self._has_recovery_failed = False

    def open(self, file: ModelFile) -> None:
        self._switch_to(file)
        self.editor.begin(file.text)
        if remembered := self._recall.open(file.path, file.text):
            self.tell(f"Checking at {sized(remembered)}, as you left it; the settings change that.")
        self.board.place_and_focus()

    def _switch_to(self, file: ModelFile | None) -> None:
        """Leaves the old file for good: the user has settled what becomes of its edits."""
        if self.file:
            self.file.recovery.clear()
        self.close()
        self.conflict.end()
        self.file, self._save_problem = file, ""
        if file:
            file.watch(self.controller.loop.post, self._changed_on_disk)

    def close(self) -> None:
        if self.file:
            self.file.close()

    @property
    def is_unsaved(self) -> bool:
        return self.file is not None and self.file.lacks(self.editor.text)

    def edited(self) -> None:
        """Shows whether the text is saved, and has a recovery copy written soon."""
        self.conflict.edited()
        if file := self.file:
            self._show_state(file)
        if not self._is_recovery_due:
            self._is_recovery_due = True
            self.board.set_timer(_RECOVERY_DELAY, self._keep_or_warn)
        self.bench.changed()

    def _show_state(self, file: ModelFile) -> None:
        state = alert = ""
        if self.is_unsaved or file.is_new:
            state = " ● unsaved" if self.is_unsaved else " (new)"
            alert = self._save_problem
        if self.conflict.is_open:
            alert = f"{file.path.name} has changed on disk. Saving shows how, and asks."
        elif file.problem and not alert:
            alert = f"On disk, {file.problem}. Saving writes it anew."
        self.source.heading, self.source.alert = file.path.name + state, alert

    def keep_unsaved(self) -> bool:
        """Keeps a copy of any unsaved text, and says if it did. A signal handler may call it."""
        if self.file and not self.is_unsaved:
            self.file.recovery.clear()
        elif self.file:
            # In a conflict the edits aren't based on the file's text, and the copy must show that.
            base = self.editor.text if self.conflict.is_open else self.file.text
            try:
                self.file.recovery.keep(self.editor.text, base)
            except OSError:
                return False
        return self.is_unsaved

    def _keep_or_warn(self) -> None:
        self._is_recovery_due = False
        has_failed = not self.keep_unsaved() and self.is_unsaved
        if has_failed and not self._has_recovery_failed:
            self.tell("No recovery copy can be written, so save often.", "warning")
        self._has_recovery_failed |= has_failed

    def _changed_on_disk(self, before: str) -> None:
        """Reloads the editor if it held `before`, the file's last text, and otherwise asks."""
        assert self.file
        if self.editor.text == before and not self.conflict.is_open:
            self.editor.rewrite(self.file.text)
        elif self.file.text not in (before, self.editor.text):
            self.conflict.begin(self.file, before)
        self.controller.saved(self.file.text)
        self.edited()

    def _look_at_disk(self) -> None:
        """Rereads the file now, without waiting for the watcher."""
        assert self.file
        before = self.file.text
        if self.file.reread():
            self._changed_on_disk(before)

    def do_save(self, then: Callable[[], None] = nothing) -> None:
        """Saves, and calls `then` only if the file holds the editor's text in the end."""
        file = self.file
        if file is None:
            return
        self._look_at_disk()
        if self.conflict.is_open:
            self.conflict.ask_now(lambda: self.do_save(then))
            return

        def write_anyway() -> None:
            file.overrides_protection = True
            self.do_save(then)

        if not (self.is_unsaved or file.is_new):
            then()
        elif is_read_only(file.path) and not file.overrides_protection:
            answers = {"Cancel": nothing, "Write it anyway": write_anyway}
            self.ask("Not saved", f"{file.path.name} is read-only.", answers)
        elif self._write(file):
            then()
        self.edited()

    def _write(self, file: ModelFile) -> bool:
        text, encoding = self.editor.text, file.form.encoding
        if self._save_problem:
            self.app.clear_notifications()  # that of the last attempt no longer holds
        try:
            file.save(text)
        except OSError as error:
            self._save_problem = f"{file.path.name} was not saved: {cause(error)}."
            self.tell(f"{self._save_problem} Your text is still here.", "error")
            return False
        if file.form.encoding != encoding:
            self.tell(
                f"Saved as UTF-8, since {encoding} lacks some of these characters.", "warning"
            )
        self._save_problem = ""
        self.controller.saved(text)
        file.recovery.clear()
        return True

    def do_save_as(self) -> None:
        def write(file: ModelFile) -> None:
            if self._write(file):
                self._switch_to(file)
                self._recall.move_to(file.path)
            self.edited()

        def entered(name: str) -> str | None:
            try:
                file = ModelFile(Path(os.path.expanduser(name)))
            except UnreadableFile as problem:
                return f"Save as: {problem}"
            file.form = self.file.form if self.file else file.form
            if file.is_new:
                write(file)
            else:
                answers = {"Cancel": nothing, "Replace it": lambda: write(file)}
                self.ask("Save as", f"{name} exists already.", answers)
            return None

        self.prompt.open("Save as", entered, str(self.file.path) if self.file else "")

    def leave(self, then: Callable[[], None]) -> None:
        """Calls `then` once the user has said what becomes of any unsaved edits."""
        if self.file and self.is_unsaved:
            answers = {
                "Cancel": nothing,
                "Save": lambda: self.do_save(then),
                "Discard the edits": then,
            }
            self.ask("Unsaved edits", f"{self.file.path.name} has unsaved edits.", answers)
        else:
            then()

    def do_quit(self) -> None:
        def end() -> None:
            self._switch_to(None)
            self.app.exit()

        self.leave(end)

    def do_external_editor(self) -> None:
        """Saves first, so that the other editor sees the same text."""
        self.do_save(self._hand_over)

    def _hand_over(self) -> None:
        assert self.file
        name = os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip() or "vi"
        try:
            with self.app.suspend():
                problem = _run_editor(name, self.file.path, self.editor.cursor_location[0] + 1)
        except SuspendNotSupported:
            problem = "this terminal can't be handed over"
        if problem:
            self.tell(f"`{name}` can't be run: {problem}. Set $EDITOR to your editor.", "error")
        self._look_at_disk()


def _run_editor(name: str, path: Path, line: int) -> str:
    """Runs the editor, and returns any problem: after an exception Textual stays suspended."""
    usual = signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is meant for the editor
    try:
        words = shlex.split(name)
        at_line = [f"+{line}"] if Path(words[0]).name in _TAKE_A_LINE else []
        subprocess.run([*words, *at_line, str(path)], check=False)
    except OSError as error:
        return (error.strerror or "").lower()
    except ValueError as error:
        return str(error).lower()
    finally:
        signal.signal(signal.SIGINT, usual)
    return ""
