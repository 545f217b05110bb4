"""The two texts of a model. Verdicts come from the saved one, and diagnostics from the editor's."""

import math
import time
from collections.abc import Callable, Mapping

from workbench.runner.outline import GoalInfo, Outline, Version
from workbench.runner.session import Session
from workbench.tui.state.analysis import NO_OUTLINE, Analysis
from workbench.tui.state.requests import Post


class Texts:
    def __init__(
        self,
        session: Session,
        post: Post,
        parameters: Mapping[str, int],
        saved_analysed: Callable[[Outline], None],
        changed: Callable[[], None],
    ) -> None:
        self._parameters = parameters
        self._saved_analysed, self._changed = saved_analysed, changed
        self._saved = Analysis(session, post, self._take_saved)
        self._typed = Analysis(session, post, lambda _: self._update_draft())
        self.text = ""  # in the editor
        self.draft: Outline | None = None  # the outline of that very text, once it is known
        self.saved_at = -math.inf  # when a saved text last took the place of another

    @property
    def last_draft(self) -> Outline:
        """It may be some keystrokes old."""
        return self._typed.outline

    @property
    def is_loading(self) -> bool:
        return self._saved.is_pending

    @property
    def is_halted(self) -> bool:
        """A saved text with an error stops all work."""
        return self._saved.outline.rejected

    def is_current(self, goal: GoalInfo) -> bool:
        """Whether the editor's text is known to give the goal the meaning it was checked with."""
        draft = self.draft
        return draft is not None and goal.digest in draft.declarations and not draft.rejected

    def edit(self, text: str) -> None:
        self.text = text
        self._share(self._saved.outline)
        self._update_draft()

    def analyse_edits(self) -> None:
        if self._version not in (self._typed.version, self._saved.version):
            self._typed.ask(self.text, self._parameters)

    def load(self, saved_text: str) -> None:
        if self._saved.version:
            self.saved_at = time.monotonic()
        if saved_text == self.text:
            self._typed.cancel()
        self._saved.ask(saved_text, self._parameters, self._typed.outline)
        self.analyse_edits()

    def reload(self, parameters: Mapping[str, int]) -> None:
        """Both texts are analysed afresh."""
        self._parameters = parameters
        self._update_draft()
        if self._saved.version:
            self._typed.cancel()
            self._saved.ask(self._saved.version.text, parameters)
            self.analyse_edits()

    @property
    def _version(self) -> Version:
        return Version.of(self.text, self._parameters)

    def _is_of_the_editor(self, outline: Outline) -> bool:
        return outline is not NO_OUTLINE and outline.version == self._version

    def _share(self, outline: Outline) -> None:
        if self._is_of_the_editor(outline):
            self._typed.take(outline)

    def _take_saved(self, outline: Outline) -> None:
        self._share(outline)
        self._saved_analysed(outline)

    def _update_draft(self) -> None:
        self.draft = self.last_draft if self._is_of_the_editor(self.last_draft) else None
        self._changed()
