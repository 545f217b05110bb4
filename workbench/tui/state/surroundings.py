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
    step: int | None  # of a trace or a walk, if the variables are those of its state


def surroundings(bench: Bench, path: Path) -> Surroundings | None:
    """Gives the line at `path` while Why is in view, and else the step at the cursor of a trace or
    a walk, or the selected goal's last failure."""
    tree, goal, visit = bench.explanation, bench.selected, bench.visit
    step = visit.step if visit else None
    if tree and "why" in bench.visible:
        outline, place = tree.outline, Place(tree.goal, tree.result, path)
    elif visit and visit.kind == "step":
        outline, place = visit.outline, Place(visit.goal, visit.result)
    elif goal and not bench.is_walking and (failure := bench.last_failures.get(goal.name)):
        outline, place = failure.outline, Place(failure.goal, failure.result)
    else:
        return None
    draft = bench.texts.draft
    if draft and not draft.rejected and place.goal.digest in draft.declarations:
        names = {subject.goal.name for subject in draft.subjects}
        if place.goal.subject in names:  # a new overload renames it
            return Surroundings(draft, place, is_stale=False, step=step)
    return Surroundings(outline, place, is_stale=True, step=step)
