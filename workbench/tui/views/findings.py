"""What there is to say about a goal beyond its verdict."""

from collections.abc import Iterator

from workbench.language.diagnostics import Diagnostic
from workbench.runner.batch import vacuity_warnings
from workbench.runner.outline import GoalInfo
from workbench.runner.results import Result, listed
from workbench.runner.settings import ENGINES
from workbench.tui.state.bench import Bench

_TOO_WEAK = (
    "All runs of {} pass, so its annotations are too weak for a proof: they allow this state."
)


def message(bench: Bench, result: Result) -> str:
    """Gives the result's message, with the line of its error if it has one."""
    return result.message if result.notes else result.message + _line(bench, result)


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


def vacuity(bench: Bench, goal: GoalInfo, result: Result) -> list[Diagnostic]:
    """Gives the warnings for a theorem that is valid only because its premise never holds."""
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
    if goal.kind == "condition" and result.verdict == "invalid" and _all_runs_pass(bench, goal):
        yield _TOO_WEAK.format(goal.parent), "undecided"


def _all_runs_pass(bench: Bench, condition: GoalInfo) -> bool:
    parent = bench.subjects[condition.subject].goal
    result = bench.result(parent)
    return parent.kind == "operation" and result is not None and result.verdict == "valid"
