"""The rows under a goal in the theorem list."""

from collections.abc import Iterator

from workbench.language.source import shorten
from workbench.runner.outline import GoalInfo, SubjectInfo
from workbench.runner.results import Result, is_plainly_false, listed
from workbench.runner.standing import Standing
from workbench.runner.traces import Trace
from workbench.smt.script import counted
from workbench.tui.state.bench import Bench
from workbench.tui.state.explanation import LONGEST_WHOLE
from workbench.tui.views import findings
from workbench.tui.views.status import status
from workbench.tui.views.text import Row, note

_MOST_DETAIL = 240  # characters; the Why pane has it all
_PRINTED_LINES = 3
_MOST_GAPS = 3
_MOST_CALLS, _LONGEST_CALL = 8, 40  # of a trace; its own pane has them all
_Said = list[tuple[str, str]]  # words, each with their style


def details(bench: Bench, goal: GoalInfo, indent: int) -> Iterator[Row]:
    """Gives the goal's message, counterexample, warnings and what it printed.

    While it has no result for the editor's text, its last counterexample stays, dimmed.
    """
    said: _Said = []
    result = bench.result(goal)
    if failure := bench.stale_failure(goal):
        earlier = _failure(bench, failure.goal, failure.result, "was: ")
        said += [(words, "muted") for words, _ in earlier]
    elif result and bench.texts.is_current(goal):
        if result.is_bug:  # in full, since its end says how to report it
            said.append((findings.message(bench, goal, result), "invalid"))
            said.append((_short(findings.values(result)), "none"))
        elif result.verdict != "valid":
            is_expected = bench.standing(goal, result) is Standing.AS_EXPECTED
            said += _failure(bench, goal, result, "as expected: " if is_expected else "")
        said += [(words, "muted") for words in findings.reachable_states(goal, result)]
        said += findings.warnings(bench, goal, result)
        said += [(_short(f"» {line}"), "string") for line in result.output[:_PRINTED_LINES]]
    if goal.is_about_runs and not result:
        said.append((status(bench, goal).searched, "undecided"))
    yield from (note(words, indent, style, goal.name) for words, style in said if words)


def _failure(bench: Bench, goal: GoalInfo, result: Result, lead: str) -> _Said:
    """Says what went wrong, beginning with `lead`."""
    if result.trace:
        message = lead + _short(findings.message(bench, goal, result))
        return [(message, "muted"), (_calls(result.trace), "none")]
    gist = bench.gist(goal) if is_plainly_false(result) else None
    shown = _abridged(result) if gist else _short(findings.values(result))
    values = ": ".join(filter(None, [shown, gist]))
    if values and is_plainly_false(result) and goal.kind == "theorem":
        said = [(lead + values, "none")]
    else:
        said = [(lead + _short(findings.message(bench, goal, result)), "muted"), (values, "none")]
    return said + [(_short(words), "muted") for words in findings.notes(bench, result)[-1:]]


def _abridged(result: Result) -> str:
    """Gives the counterexample with its large values cut, so that a gist after it is in view."""
    values = result.counterexample or ()
    return _short(listed([v._replace(brief=shorten(v.brief, LONGEST_WHOLE)) for v in values]))


def _calls(trace: Trace) -> str:
    """Gives a trace on one line: the calls after its start, or the first and the last of them."""
    last = len(trace.steps) - 1
    if trace.is_stuck:
        return f"{_calls(Trace(trace.steps))}; then no action is enabled"
    if trace.failing_call:
        return f"{_calls(Trace(trace.steps))}; then {_short(trace.failing_call)} fails"
    if not last:
        return f"at the start: {_short(trace.steps[0].changes_in_words)}"

    def call(number: int) -> str:
        mark = "↻ " if number == trace.loop else ""
        return mark + shorten(trace.steps[number].call, _LONGEST_CALL)

    calls = list(map(call, range(1, min(last, _MOST_CALLS) + 1)))
    if last > _MOST_CALLS:
        calls[-2:] = "…", call(last)
    return f"{counted(last, 'step')}: {', '.join(calls)}"


def proof_gaps(bench: Bench, subject: SubjectInfo, indent: int) -> Iterator[Row]:
    """Says what the annotations lack. Once it is unfolded, each condition has its own cause."""
    name = subject.goal.name
    is_unfolded = name in bench.unfolded
    said = [] if is_unfolded else findings.gaps(bench, subject)[:_MOST_GAPS]
    if subject.termination_gap and (said or is_unfolded) and bench.texts.is_current(subject.goal):
        said.append(f"◇ not proved to end: {subject.termination_gap}")
    yield from (note(words, indent, "unproved", name) for words in said)


def _short(words: str) -> str:
    return shorten(words, _MOST_DETAIL)
