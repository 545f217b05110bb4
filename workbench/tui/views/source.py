"""What is drawn over and beside the source: verdicts, errors and the highlighted place."""

from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from workbench.language.diagnostics import Diagnostic
from workbench.language.source import NOWHERE, Span
from workbench.runner.outline import Outline
from workbench.runner.standing import Standing
from workbench.tui.state.alignment import Extent, Location, line_map
from workbench.tui.state.bench import Bench
from workbench.tui.views import findings
from workbench.tui.views.status import Status, status

SEVERITY_MARKS = {"error": ("E", "invalid"), "warning": ("W", "undecided"), "note": ("i", "muted")}
_MARKED = (Standing.INVALID, Standing.UNPROVED)  # of conditions


class Spot(NamedTuple):
    """A span together with the text that it refers to, which may be older than the editor's."""

    text: str
    span: Span

    def within(self, text: str) -> Extent | None:
        """Finds the place in another version of the text, unless it has been edited there."""
        return line_map(self.text, text).extent(self.span)


class PlacedDiagnostic(NamedTuple):
    """A diagnostic with its place in the editor's text."""

    extent: Extent
    diagnostic: Diagnostic

    def is_on_row(self, row: int) -> bool:
        return self.extent[0][0] <= row <= self.extent[1][0]


@dataclass
class Decorations:
    """What the editor draws besides its text: marks in the gutter, and styled ranges."""

    marks: dict[int, tuple[str, str]] = field(default_factory=dict)  # by row, with their styles
    ranges: list[tuple[Extent, str]] = field(default_factory=list)

    def on_row(self, row: int) -> Hashable:
        """Gives all of them that bear on one row."""
        ranges = [(e, style) for e, style in self.ranges if e[0][0] <= row <= e[1][0]]
        return self.marks.get(row), *ranges


def problems(bench: Bench) -> list[PlacedDiagnostic]:
    """Gives the diagnostics in the editor's order, except those on lines edited since."""
    if not bench.texts.text.strip():
        return []
    found = [
        (bench.texts.last_draft, diagnostic) for diagnostic in bench.texts.last_draft.diagnostics
    ]
    for subject in bench.subjects.values():
        if (
            subject.vacuity
            and (result := bench.result(subject.goal))
            and bench.texts.is_current(subject.goal)
        ):
            found += [(bench.outline, d) for d in findings.vacuity(bench, subject.goal, result)]
    placed = (
        (_extent(outline, diagnostic, bench.texts.text), diagnostic)
        for outline, diagnostic in found
    )
    return sorted(
        (PlacedDiagnostic(extent, d) for extent, d in placed if extent), key=lambda p: p.extent
    )


def by_urgency(found: list[PlacedDiagnostic], cursor: Location) -> list[PlacedDiagnostic]:
    """Puts those at the cursor first, and then the gravest.

    A note counts only on the cursor's line, and not beside an error.
    """

    def rank(problem: PlacedDiagnostic) -> tuple[bool, bool, int, Extent]:
        start, end = problem.extent
        mildness = list(SEVERITY_MARKS).index(problem.diagnostic.severity)
        return not start <= cursor <= end, not problem.is_on_row(cursor[0]), mildness, (start, end)

    has_error = any(problem.diagnostic.severity == "error" for problem in found)

    def counts(problem: PlacedDiagnostic) -> bool:
        is_note = problem.diagnostic.severity == "note"
        return not is_note or (problem.is_on_row(cursor[0]) and not has_error)

    return sorted(filter(counts, found), key=rank)


def _extent(outline: Outline, diagnostic: Diagnostic, text: str) -> Extent | None:
    if diagnostic.span == NOWHERE:
        return (0, 0), (0, 0)
    return Spot(outline.version.text, diagnostic.span).within(text)


def verdict_marks(bench: Bench, rows: range) -> dict[int, tuple[str, str]]:
    """Gives the mark and style for each subject, property and failed condition in those rows."""
    marks = {}
    moved = line_map(bench.outline.version.text, bench.texts.text)
    subjects = list(bench.subjects.values())
    above = bisect_left(subjects, rows.start, key=lambda subject: moved.row_at(subject.extent.end))
    for subject in subjects[above:]:
        if moved.row_at(subject.extent.start) >= rows.stop:
            break
        if (first := moved.row_with(subject.goal.span)) is None:
            continue  # it has been deleted or renamed, and another may stand in its place
        for goal in bench.checked_parts(subject):
            state = status(bench, goal)
            if goal.kind == "property":
                marks[moved.row_at(goal.span.start)] = _verdict_mark(state)
            elif state.standing in _MARKED or state.word == "conflict":
                marks[moved.row_at(goal.span.start)] = state.mark, state.style
        state = status(bench, subject.goal)
        if first not in marks or state.mark != "✓":
            marks[first] = _verdict_mark(state)
    return marks


def _verdict_mark(state: Status) -> tuple[str, str]:
    is_at_rest = state.result or state.word in ("stale", "stopped")
    return (state.mark, state.style) if is_at_rest else ("·", "muted")


def decorations(bench: Bench, found: list[PlacedDiagnostic], rows: range) -> Decorations:
    drawn = Decorations(verdict_marks(bench, rows))
    for (start, end), diagnostic in sorted(found, key=lambda p: p.diagnostic.severity == "error"):
        if diagnostic.severity == "note":
            continue
        if diagnostic.severity == "error" or drawn.marks.get(start[0], "✓")[0] != "✗":
            drawn.marks[start[0]] = SEVERITY_MARKS[diagnostic.severity]
        at_least_one = max(end, (start[0], start[1] + 1))
        drawn.ranges.append(((start, at_least_one), diagnostic.severity))
    return drawn
