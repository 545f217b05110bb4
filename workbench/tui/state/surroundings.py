"""The variables that the calculator sees: those of a counterexample, or of a line in Why."""

from typing import NamedTuple

from workbench.goals.explanation import Path
from workbench.runner.outline import Outline
from workbench.runner.session import Place
from workbench.tui.state.bench import Bench


class Surroundings(NamedTuple):
    outline: Outline  # a text in which the goal means what it did when it got its result
    place: Place
    is_stale: bool  # whether the editor's text is no such text


def surroundings(bench: Bench, path: Path) -> Surroundings | None:
    """Gives the line at `path` while Why is in view, and else the selected goal's last failure."""
    tree, goal = bench.explanation, bench.selected
    if tree and "why" in bench.visible:
        outline, place = tree.outline, Place(tree.goal, tree.result, path)
    elif goal and (failure := bench.last_failures.get(goal.name)):
        outline, place = failure.outline, Place(failure.goal, failure.result)
    else:
        return None
    draft = bench.texts.draft
    if draft and not draft.rejected and place.goal.digest in draft.declarations:
        names = {subject.goal.name for subject in draft.subjects}
        if place.goal.subject in names:  # a new overload renames it
            return Surroundings(draft, place, is_stale=False)
    return Surroundings(outline, place, is_stale=True)
