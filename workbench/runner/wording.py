"""Results in words, as `check` prints them and the language server sends them."""

from collections import Counter
from collections.abc import Sequence

from workbench.runner.outline import GoalInfo, SubjectInfo
from workbench.runner.results import Result, brief_message, listed
from workbench.runner.settings import Settings
from workbench.runner.standing import UNEXPECTEDLY_VALID, Standing

_COUNTED_APART = {
    Standing.AS_EXPECTED: "invalid as expected",
    Standing.UNEXPECTED: "valid against expectation",
    Standing.UNPROVED: "not proved (◇)",
}


def verdict_word(result: Result, standing: Standing) -> str:
    return "not proved" if standing is Standing.UNPROVED else result.verdict


def evidence(goal: GoalInfo, result: Result, standing: Standing, gist: str = "") -> list[str]:
    """The lines that say what was found: the message, and the counterexample with its gist."""
    lines = [UNEXPECTEDLY_VALID] if standing is Standing.UNEXPECTED else []
    if result.states is not None and goal.kind == "system":
        lines.append(f"{result.states:,} reachable state{'' if result.states == 1 else 's'}")
    if result.verdict == "valid":
        return [*lines, result.message] if result.message else lines
    values = ": ".join(filter(None, [listed(result.counterexample or ()), gist]))
    lead = "as expected: " if standing is Standing.AS_EXPECTED else ""
    message = lead + brief_message(result, goal.subject)
    trace = result.trace.lines() if result.trace else []
    if result.trace and result.trace.loop is not None:  # the message has the values
        values = ""
    return [message, *trace, *([values] if values else []), *result.notes]


def remarks(
    goal: GoalInfo, result: Result, standing: Standing, subject: SubjectInfo, settings: Settings
) -> list[str]:
    """The lines that follow the evidence, and say how far the verdict reaches."""
    lines = [result.smaller.in_words()] if result.smaller else []
    if settings.cross_check and result.decided:
        second = result.confirmed_by
        lines.append(f"confirmed by {second}" if second else "no second method confirms it")
    if standing is Standing.UNPROVED:
        lines.append(f"no run of `{goal.parent}` fails, but {goal.gap}")
    elif settings.verify and not goal.parent and (gap := subject.termination_gap):
        lines.append(f"no condition says that it ends: {gap}")
    return lines


def summary(results: Sequence[tuple[GoalInfo, Result, Standing]]) -> str:
    """Such as `4 valid, 1 invalid`."""
    if not results:
        return "nothing to check: no theorem, procedure or `ensures`; name a function with --only"
    counts = Counter(
        _COUNTED_APART.get(standing, result.verdict)
        for goal, result, standing in results
        if goal.kind != "advice"
    )
    parts = [f"{number} {verdict}" for verdict, number in counts.most_common()]
    hints = sum(standing is Standing.ADVICE for _, _, standing in results)
    return ", ".join([*parts, *([f"{hints} to consider (△)"] if hints else [])]) or "no advice"
