"""One cell of a comparison, and what its runs come to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

from workbench.runner import agreement
from workbench.runner.results import Result


class TableCell(NamedTuple):
    """A place in the table of a comparison: one goal, at one size, by one method."""

    goal: str
    value: int | None  # of the swept parameter
    method: str  # its label


@dataclass(frozen=True)
class Measurement:
    """What the runs for one cell have given."""

    cell: TableCell
    result: Result  # of the median run
    runs_ms: tuple[float, ...]
    version: str = ""  # of the engine


def median_of(runs: Sequence[Result]) -> Result:
    """The middle run, or the mean of the middle two, so that the parts add up to the median."""
    if bug := next((run for run in runs if run.is_bug), None):
        return bug
    if len({run.verdict for run in runs if run.decided}) > 1:
        return agreement.bug(runs[0], "one run says valid, and another invalid")
    ordered = sorted(runs, key=lambda run: (not run.decided, run.total_ms))
    low, high = ordered[(len(runs) - 1) // 2], ordered[len(runs) // 2]
    if not high.decided:
        return high
    solving = [run.solve_ms for run in (low, high) if run.solve_ms is not None]
    return replace(
        high,
        translate_ms=fmean([low.translate_ms, high.translate_ms]),
        decide_ms=fmean([low.decide_ms, high.decide_ms]),
        solve_ms=fmean(solving) if solving else None,
    )


def by_row(
    measurements: Iterable[Measurement],
) -> dict[tuple[str, int | None], list[Measurement]]:
    """Group the measurements by goal and size. The verdicts in each group must agree."""
    rows = defaultdict(list)
    for measurement in measurements:
        rows[measurement.cell.goal, measurement.cell.value].append(measurement)
    return dict(rows)


def disagreement(row: Sequence[Measurement]) -> str:
    """Who says what, if the methods contradict each other."""
    if bug := next((m for m in row if m.result.is_bug), None):
        return f"{bug.cell.method}: {bug.result.message}"
    valid, invalid = (
        ", ".join(m.cell.method for m in row if m.result.verdict == verdict)
        for verdict in ("valid", "invalid")
    )
    return f"valid by {valid}, but invalid by {invalid}" if valid and invalid else ""


def joint_verdict(row: Sequence[Measurement]) -> str:
    """The verdict of a whole row: `valid`, `invalid`, `undecided` or `disputed`."""
    if disagreement(row):
        return "disputed"
    return next((m.result.verdict for m in row if m.result.decided), "undecided")
