"""What there is to say about a goal beyond its verdict."""

from collections.abc import Iterator

from workbench.language.diagnostics import Diagnostic
from workbench.runner.batch import vacuity_warnings
from workbench.runner.outline import GoalInfo, SubjectInfo
from workbench.runner.results import Result, brief_message, listed
from workbench.runner.settings import ENGINES
from workbench.runner.standing import UNEXPECTEDLY_VALID, Standing
from workbench.smt.script import counted
from workbench.tui.state.bench import Bench


def message(bench: Bench, goal: GoalInfo, result: Result) -> str:
    """Gives the result's message, with the line of its error if it has one."""
    words = brief_message(result, goal.subject)
    return words if result.notes else words + _line(bench, result)


def notes(bench: Bench, result: Result) -> list[str]:
    """Gives what is known of an undecided goal. Only the last note can have a place."""
    return [*result.notes[:-1], result.notes[-1] + _line(bench, result)] if result.notes else []


def second_method(result: Result | None) -> str | None:
    """Gives the engine that confirms a verdict. The interpreter's routine check doesn't count."""
    return result.confirmed_by if result and result.confirmed_by in ENGINES else None


def _line(bench: Bench, result: Result) -> str:
    place = bench.outline.locate(result.place)
    return f" (line {bench.outline.source.position(place.start)[0]})" if place else ""


def values(result: Result) -> str:
    """Gives the counterexample on one line."""
    return listed(result.counterexample or ())


def reachable_states(goal: GoalInfo, result: Result) -> list[str]:
    """Gives the size of a system, if a search has been through all of it."""
    is_known = goal.kind == "system" and result.states is not None
    return [counted(result.states or 0, "reachable state")] if is_known else []


def vacuity(bench: Bench, goal: GoalInfo, result: Result) -> list[Diagnostic]:
    """Gives the warnings for a valid theorem or operation whose claim in part tests nothing."""
    subject = bench.subjects.get(goal.name)
    if subject is None or result.verdict != "valid":
        return []
    return vacuity_warnings([(g, r) for g in subject.vacuity if (r := bench.result(g))])


def warnings(bench: Bench, goal: GoalInfo, result: Result) -> Iterator[tuple[str, str]]:
    """Gives the warnings that stand under a verdict, each with its style."""
    if result.verdict == "valid" and result.message:
        yield f"△ {result.message}", "undecided"
    if result.smaller:
        yield f"△ {result.smaller.in_words()}", "invalid"
    for warning in vacuity(bench, goal, result):
        yield f"△ {warning.message}", "undecided"
    meant = bench.standing(goal, result)
    if meant is Standing.UNEXPECTED:
        yield UNEXPECTEDLY_VALID, "invalid"
    elif meant is Standing.UNPROVED:
        runs = bench.result(bench.subjects[goal.subject].goal)
        yield (f"no run fails, but {goal.gap}" if runs else goal.gap), "unproved"


def unproved(bench: Bench, subject: SubjectInfo) -> list[GoalInfo]:
    """Gives the subject's conditions that fail although its runs pass."""
    if not bench.texts.is_current(subject.goal):
        return []
    results = ((goal, bench.result(goal)) for goal in bench.checked_parts(subject))
    return [g for g, result in results if result and bench.standing(g, result) is Standing.UNPROVED]


def gaps(bench: Bench, subject: SubjectInfo) -> list[str]:
    """Says what the subject's annotations lack for a proof, with each cause once."""
    causes = dict.fromkeys(goal.gap for goal in unproved(bench, subject))
    return [f"◇ not proved: {cause}" for cause in causes]
