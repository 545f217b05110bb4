"""The gist of each false goal: a few words on why it is false, such as "twice(a) is 6"."""

from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Result
from workbench.tui.state.results import Meaning, meaning

_KEPT = 2_000


class Gists:
    """A gist holds for one result only, since another run may find another counterexample."""

    def __init__(self) -> None:
        self._known: dict[Meaning, tuple[Result, str]] = {}

    def get(self, goal: GoalInfo, result: Result | None) -> str | None:
        """Gives None while the gist has not been fetched. It is empty if the worker found none."""
        known_for, gist = self._known.get(meaning(goal), (None, None))
        return gist if known_for is result else None

    def keep(self, outline: Outline, goal: GoalInfo, result: Result, gist: str) -> None:
        """Stores the gist of a result.

        Once there are many, this also forgets the gists of goals that the outline lacks.
        """
        if len(self._known) > _KEPT:
            self._known = {
                (digest, name): known
                for (digest, name), known in self._known.items()
                if digest in outline.declarations
            }
        self._known[meaning(goal)] = result, gist
