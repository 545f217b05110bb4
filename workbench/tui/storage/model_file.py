"""The file that is open: what it holds, as far as we know, and in which form."""

from collections.abc import Callable
from pathlib import Path

from workbench.language.files import FileForm, UnreadableFile
from workbench.runner.watch import Content, FileWatcher, read
from workbench.saving import write_safely
from workbench.tui.state.requests import Coalesced, Post
from workbench.tui.storage.recovery import Recovery


def _is_missing(path: Path) -> bool:
    try:
        path.stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError)
    return False


class ModelFile:
    """The file being edited. If it doesn't exist yet, it counts as holding `template`."""

    def __init__(self, path: Path, template: str = "") -> None:
        """Raises `UnreadableFile`."""
        self.path = path.absolute()
        self.text, self.form = template, FileForm()
        self.is_new = _is_missing(path)
        self.problem = ""  # why it can no longer be read
        self.overrides_protection = False  # the user's answer for a read-only file
        self.recovery = Recovery(path)
        self._reported = content = read(path)
        if not isinstance(content, UnreadableFile):
            self.text, self.form = content
        elif not self.is_new:
            raise content
        self._own_saves: list[Content] = []  # that the watcher may yet report
        self._watcher: FileWatcher | None = None

    def watch(self, post: Post, changed: Callable[[str], None]) -> None:
        """Starts to watch the file.

        `changed` gets the text that the file had before someone else changed it.
        """

        def deliver() -> None:
            content, before = self._reported, self.text
            if self._own_saves:  # the report may be of an earlier save, or of half of one
                if content in self._own_saves:
                    del self._own_saves[: self._own_saves.index(content) + 1]
                content = read(self.path)
            if self._watcher and self._take(content):
                self._own_saves.clear()
                changed(before)

        def report(content: Content) -> None:
            self._reported = content
            deliver_latest()

        deliver_latest = Coalesced(post, deliver)
        self._watcher = FileWatcher(self.path, self._reported, report)

    def close(self) -> None:
        if self._watcher:
            self._watcher.close()
        self._watcher = None
        self.recovery.release()

    def reread(self) -> bool:
        """Says whether there is news, without waiting for the watcher."""
        return self._take(read(self.path))

    def _take(self, content: Content) -> bool:
        before = self.text, self.problem, self.is_new
        if not isinstance(content, UnreadableFile):
            (self.text, self.form), self.problem, self.is_new = content, "", False
        elif not self.is_new:
            self.problem = str(content)
        return (self.text, self.problem, self.is_new) != before

    def save(self, text: str) -> None:
        """Raises `OSError`, and then nothing has changed."""
        form = self.form.holding(text)
        write_safely(self.path, form.encode(text))
        if self.is_new or self.problem or text != self.text:
            self._own_saves.append((text, form))
        self.text, self.form, self.problem, self.is_new = text, form, "", False

    def lacks(self, text: str) -> bool:
        """Whether `text` would be lost by leaving now."""
        return text != self.text or bool(self.problem)
