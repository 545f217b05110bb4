"""The rows of the Why pane."""

import re
from collections.abc import Iterator, Sequence

from rich.text import Text

from workbench.goals.explanation import MOST_UNFOLDED, Line, Path, ShownValue
from workbench.language.source import shorten
from workbench.runner.outline import GoalInfo
from workbench.runner.results import Binding, Result, listed
from workbench.tui.state.bench import Bench, Failure
from workbench.tui.state.explanation import LONGEST_WHOLE, Explanation
from workbench.tui.state.visits import Visit
from workbench.tui.views import findings
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.status import status
from workbench.tui.views.text import Row, arrow, dimmed, note, styled

VERDICT = "verdict"  # the key of the rows above the tree
_DEEPEST_INDENT = 20  # levels
_VALUE_STYLES = {"true": "valid", "false": "invalid", "error": "invalid"}
_LONG_VALUE = re.compile(r"(?<= )[\[{⟨]\S+")
_WITHOUT_RESULT = {
    "stale": "The text has changed since this was checked.",
    "stopped": "It was stopped before it had a verdict.",
}


def why_rows(bench: Bench, goal: GoalInfo, tree: Explanation | None) -> Iterator[Row]:
    if visit := bench.visit:
        rows = _visit_rows(visit, tree)
        yield from map(dimmed, rows) if bench.is_visit_stale else rows
        return
    if bench.is_walking:
        yield note("The walk has no state yet.")
        return
    if failure := bench.stale_failure(goal):
        yield from _stale_rows(bench, failure, tree)
        return
    state = status(bench, goal)
    result = state.result
    if result is None:
        yield note(_WITHOUT_RESULT.get(state.word, "There is no verdict yet."))
        yield from [note(state.searched, 2)] if state.searched else ()
        return
    words = goal.label if result.verdict == "valid" else _message(bench, goal, result)
    said = styled(words, "invalid" if result.is_bug else "none")
    if result.confirmed_by:
        said += styled(f" (by {result.engine}, confirmed by {result.confirmed_by})", "muted")
    yield Row(styled(f"{state.mark} {state.full_word}: ", state.style) + said, VERDICT, 2)
    yield from (note(words, 2, "none", VERDICT) for words in _counterexample(result, tree))
    notes = [*findings.reachable_states(goal, result), *findings.notes(bench, result)]
    yield from (note(words, 2, "muted", VERDICT) for words in notes)
    for warning, style in findings.warnings(bench, goal, result):
        yield note(warning, 2, style, VERDICT)
    if subject := bench.subjects.get(goal.name):
        yield from (note(words, 2, "unproved", VERDICT) for words in findings.gaps(bench, subject))
    yield from _evidence(result, tree)


def _visit_rows(visit: Visit, tree: Explanation | None) -> Iterator[Row]:
    yield Row(styled(visit.heading, "invalid" if visit.is_failure else "heading"), VERDICT, 2)
    yield from (note(words, 2, "none", VERDICT) for words in _counterexample(visit.result, tree))
    yield from _evidence(visit.result, tree)


def _message(bench: Bench, goal: GoalInfo, result: Result) -> str:
    """Gives the message, with each long value in it cut. The tree has the part that matters."""
    words = findings.message(bench, goal, result)
    return _LONG_VALUE.sub(lambda match: shorten(match[0], LONGEST_WHOLE), words)


def _stale_rows(bench: Bench, failure: Failure, tree: Explanation | None) -> Iterator[Row]:
    """Shows the failure of an earlier text, dimmed."""
    _, goal, result = failure
    heading = f"~ stale, was invalid: {_message(bench, goal, result)}"
    yield Row(styled(heading, "muted"), VERDICT, 2)
    yield from (note(words, 2, key=VERDICT) for words in _counterexample(result, tree))
    yield from map(dimmed, _evidence(result, tree))


def _counterexample(result: Result, tree: Explanation | None) -> list[str]:
    """Gives the values on one line, and the gist if the tree has large values."""
    values = [
        _abridged(value, tree.variables if tree else ()) for value in result.counterexample or ()
    ]
    return [words for words in (listed(values), tree.gist if tree else "") if words]


def _abridged(binding: Binding, variables: Sequence[ShownValue]) -> Binding:
    """Gives the part of a large value that decides, or its start while that is unknown."""
    if len(binding.brief) <= LONGEST_WHOLE:
        return binding
    start = binding.brief.removesuffix("…")
    found = (v.abridged for v in variables if v.name == binding.name and v.whole.startswith(start))
    return binding._replace(brief=next(found, shorten(binding.brief, LONGEST_WHOLE)))


def subtitle(tree: Explanation | None) -> str:
    if tree and tree.is_unfolding_everything:
        return "unfolding…"
    if tree and tree.is_cut_short:
        return f"unfolded as far as {MOST_UNFOLDED:,} lines and time allow · ● decides"
    return "● decides" if tree else ""


def _evidence(result: Result, tree: Explanation | None) -> Iterator[Row]:
    if tree:
        names = {value.name for value in result.counterexample or ()}
        for path, line in tree.lines():
            if len(path) > 1 or not line.repeats(names):
                yield _tree_row(path, line, path in tree.unfolded)
    if result.output:
        yield note("Printed", style="heading")
        yield from (note(line, 2, "string", n) for n, line in enumerate(result.output))


def _tree_row(path: Path, line: Line, is_unfolded: bool) -> Row:
    indent = 2 * min(len(path) - 1, _DEEPEST_INDENT)
    text = Text(" " * indent) + arrow(line.expandable, is_unfolded)
    text += styled("● ", "key") if line.deciding else Text("  ")
    if not line.value:
        return Row(text + styled(line.text), path, indent + 4)
    value = styled(line.value, _VALUE_STYLES.get(line.value, "number"))
    if line.failing:
        value += styled("  fails: ", "muted") + riscal(line.failing)
    return Row(text + riscal(line.text) + styled("  →  ", "muted") + value, path, indent + 4)
