"""Which goals are in view, and in which groups."""

from collections.abc import Iterator, Sequence

from workbench.runner.outline import GoalInfo, SubjectInfo
from workbench.tui.state.bench import Bench
from workbench.tui.views.status import status

Groups = dict[str, list[GoalInfo]]
_VERDICTS = ("valid", "invalid", "timeout", "unknown", "unsupported", "crashed")
PROPERTIES = "Properties"
_GROUPS = {
    "Start": ("start-exists",),
    "Result": ("result-correct",),
    "Invariants": ("invariant-initially", "invariant-preserved"),
    "Termination": ("measure-non-negative", "measure-decreases", "call-decreases"),
    "Calls and assertions": ("precondition-met", "assertion-holds", "theorem-holds"),
}
_GROUP_OF = {topic: group for group, topics in _GROUPS.items() for topic in topics}
_ORDER = (PROPERTIES, *_GROUPS, "Definedness", "Advice")


def listed(bench: Bench) -> Iterator[tuple[SubjectInfo, Groups]]:
    """Gives the subjects and parts that pass the filter. A subject also stays if a part passes."""
    for subject in bench.subjects.values():
        if _matches(bench, subject.goal) or _matching(bench, bench.checked_parts(subject)):
            yield subject, _grouped(_matching(bench, bench.shown_parts(subject)))


def listed_goals(bench: Bench) -> Iterator[GoalInfo]:
    for subject, groups in listed(bench):
        yield subject.goal
        for goals in groups.values():
            yield from goals


def _matching(bench: Bench, goals: Sequence[GoalInfo]) -> list[GoalInfo]:
    return [goal for goal in goals if _matches(bench, goal)]


def _matches(bench: Bench, goal: GoalInfo) -> bool:
    """Whether each word of the filter is the goal's kind, starts its verdict or is in its name."""
    if not bench.filter:
        return True
    result = bench.result(goal)
    verdicts = *status(bench, goal).word.split(), result.verdict if result else ""
    return all(
        word == goal.kind
        or any(verdict.startswith(word) for verdict in verdicts)
        or (word not in _VERDICTS and word in goal.name.lower())
        for word in bench.filter.lower().split()
    )


def _group(goal: GoalInfo) -> str:
    if goal.kind == "condition":
        return _GROUP_OF.get(goal.name.split(".")[-2], "Definedness")
    return PROPERTIES if goal.kind == "property" else "Advice"


def _grouped(goals: Sequence[GoalInfo]) -> Groups:
    groups: Groups = {}
    for goal in goals:
        groups.setdefault(_group(goal), []).append(goal)
    return {group: groups[group] for group in _ORDER if group in groups}
