"""The variables that the calculator sees: those of a counterexample, a row or a line in Why."""

from typing import NamedTuple

from workbench.goals.explanation import Path
from workbench.runner.outline import Outline
from workbench.runner.session import Place
from workbench.tui.state.bench import Bench
from workbench.tui.state.visits import row_visit


class Surroundings(NamedTuple):
    """The place in an explanation whose variables an expression may use."""

    outline: Outline  # a text in which the goal means what it did when it got its result
    place: Place
    is_stale: bool  # whether the editor's text is no such text
    step: int | None  # of a trace or a walk, if the variables are those of its state
    is_row: bool  # whether they are the input in a row of a table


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
    return _in_editor(bench, Surroundings(outline, place, True, step, bench.visits_row))


def row_surroundings(bench: Bench) -> Surroundings | None:
    """Gives the input at the table's cursor."""
    if visit := bench.table and row_visit(bench.table):
        place = Place(visit.goal, visit.result)
        return _in_editor(bench, Surroundings(visit.outline, place, True, None, is_row=True))
    return None


def _in_editor(bench: Bench, stale: Surroundings) -> Surroundings:
    """Moves the surroundings to the editor's text, if their goal means the same there."""
    draft, goal = bench.texts.draft, stale.place.goal
    if draft and not draft.rejected and goal.digest in draft.declarations:
        names = {subject.goal.name for subject in draft.subjects}
        if goal.subject in names:  # a new overload renames it
            return stale._replace(outline=draft, is_stale=False)
    return stale
