"""Which goals are to be decided, by which methods and in which order. Nothing here starts work."""

from collections.abc import Mapping
from enum import IntEnum
from itertools import product

from workbench.runner.outline import GoalInfo, Outline, SubjectInfo
from workbench.runner.session import Wanted
from workbench.runner.settings import Method
from workbench.tui.state.bench import Bench, PaneName
from workbench.tui.state.parts import wording


class Impact(IntEnum):
    """What a save has done to a subject. Subjects are checked in this order."""

    EDITED = 0
    DEPENDENT = 1  # its own text is as it was, but something that it uses has changed
    UNTOUCHED = 2


def impacts(old: Outline, new: Outline) -> dict[str, Impact]:
    """Gives, by name, what the step from one outline to the next has done to each subject."""

    def impact(subject: SubjectInfo) -> Impact:
        if subject.goal.digest in old.declarations:
            return Impact.UNTOUCHED
        return Impact.DEPENDENT if wording(subject, new) in old.version.text else Impact.EDITED

    return {subject.goal.name: impact(subject) for subject in new.subjects}


def wanted(bench: Bench, impact: Mapping[str, Impact]) -> list[Wanted]:
    """Gives all that is to be decided now, with the most urgent first.

    The verdicts that have a row come first, beginning with that of the selected goal. The rest is
    background work: the selected goal's script, the goals without a row, and the timing table.
    Of a hidden pane's work only what is finished stays, so that a conflict stays in view.
    """
    subjects = sorted(bench.subjects.values(), key=lambda subject: impact[subject.goal.name])
    selected: list[GoalInfo] = [goal] if (goal := bench.selected) else []
    shown = [*selected, *(subject.goal for subject in subjects)]
    shown += [part for subject in subjects for part in bench.shown_parts(subject)]
    relatives = [goal for subject in subjects for goal in bench.family(subject.goal)[1:]]
    method, columns = bench.method, bench.timed_methods()
    script_solver = bench.solver_with(bench.settings.options)

    def for_pane(pane: PaneName, goals: list[GoalInfo], methods: list[Method]) -> list[Wanted]:
        pairs = product(goals, methods)
        kept = pairs if pane in bench.visible else (p for p in pairs if bench.results.get(*p))
        return [Wanted(goal, column, background=True) for goal, column in kept]

    return [
        *(Wanted(goal, method) for goal in shown),
        *for_pane("script", selected, [script_solver]),
        *(Wanted(goal, method, background=True) for goal in relatives),
        *for_pane("timing", shown, columns),
    ]


def next_to_list(bench: Bench) -> SubjectInfo | None:
    """Gives the subject whose parts are to be fetched next. Unfolded ones go first."""
    lacking = [
        subject
        for subject in bench.subjects.values()
        if bench.verifies(subject)
        and bench.parts.of(subject.goal.name) is None
        and not bench.results.is_stopped(subject.goal)
    ]
    return min(lacking, key=lambda subject: subject.goal.name not in bench.unfolded, default=None)
