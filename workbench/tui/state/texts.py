"""The two texts of a model. Verdicts come from the saved one, and diagnostics from the editor's."""

import math
from dataclasses import dataclass

from workbench.runner.outline import GoalInfo, Outline, Version

NO_OUTLINE = Outline(Version(""), (), {}, (), {}, ())


@dataclass
class Texts:
    text: str = ""
    """The text in the editor."""
    draft: Outline | None = None
    """The outline of exactly the editor's text, or None until that has been analysed."""
    last_draft: Outline = NO_OUTLINE
    """The newest outline of the editor's text, which may be some keystrokes old."""
    saved_text: str | None = None
    """The text in the file, or None while no model is open."""
    saved_outline: Outline = NO_OUTLINE
    """The newest outline of a saved text, even if that text has an error."""
    is_loading: bool = False
    """Whether `saved_text` still waits for its outline."""
    saved_at: float = -math.inf
    """When a saved text last took the place of another, by `time.monotonic`."""

    @property
    def is_halted(self) -> bool:
        """Whether all checking is stopped, because the saved text has an error."""
        return self.saved_outline.rejected

    def is_current(self, goal: GoalInfo) -> bool:
        """Whether the editor's text is known to give the goal the meaning it was checked with."""
        draft = self.draft
        return draft is not None and goal.digest in draft.declarations and not draft.rejected
