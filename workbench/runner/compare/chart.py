"""What a plot shows, whatever it is drawn on: time against goals or a parameter."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.runner.compare.measurement import Measurement

_MOST_GOALS = 16  # in one chart
_SHORTEST_MS = 0.01  # a log scale has no zero


class Point(NamedTuple):
    """One measured time."""

    x: int  # an index into the ticks
    ms: float
    timed_out: bool


@dataclass(frozen=True)
class Chart:
    """One plot, with a line for each method."""

    title: str
    axis: str  # the parameter's name, if it is a sweep
    ticks: Sequence[str]
    lines: dict[str, list[Point]]  # by method; a line has a gap where there was no time to show

    def decades(self) -> range:
        """The powers of ten, of milliseconds, that the time axis spans."""
        times = [math.log10(point.ms) for line in self.lines.values() for point in line]
        low = math.floor(min(times, default=0))
        return range(low, max(math.ceil(max(times, default=0) - 0.05), low + 1) + 1)

    def shift(self, line: int, step: float) -> float:
        """How far to move a line sideways, so that equal times don't hide each other."""
        return min(step, 0.7 / len(self.lines)) * (line - (len(self.lines) - 1) / 2)

    def brief_ticks(self) -> list[str]:
        """The ticks without a family name that all share: `a4e0` for `valid_a4e0`."""
        families = {family(tick) for tick in self.ticks}
        is_shared = len(families) == 1 and len(self.ticks) > 1
        return [tick.removeprefix(family(tick)) if is_shared else tick for tick in self.ticks]


def family(goal: str) -> str:
    """The start of a name that related goals share, such as `sort.` or `valid_`, or nothing."""
    match = re.match(r"[^.]*\.(?=.)|[^_]*_(?=.)", goal)
    return match[0] if match else ""


def decade_label(power: int) -> str:
    return f"{10.0**power:g} ms" if power < 3 else f"{10 ** (power - 3)} s"


def stretches(line: Sequence[Point]) -> list[list[Point]]:
    """The parts of a line between its gaps."""
    parts: list[list[Point]] = []
    for point in line:
        if not parts or parts[-1][-1].x != point.x - 1:
            parts.append([])
        parts[-1].append(point)
    return parts


def against_goals(
    title: str, goals: Sequence[str], methods: Sequence[str], measurements: Iterable[Measurement]
) -> Chart:
    placed = [(goals.index(m.cell.goal), m) for m in measurements if m.cell.goal in goals]
    return Chart(title, "", goals, _lines(methods, placed))


def panels(goals: Sequence[str]) -> dict[str, Sequence[str]]:
    """The goals of each chart, by its title.

    Each family gets a chart if families have four goals on average. A crowded chart is split.
    """
    families: dict[str, list[str]] = {}
    for goal in goals:
        families.setdefault(family(goal).rstrip("._"), []).append(goal)
    groups = families if len(goals) >= 4 * len(families) else {"": list(goals)}
    charts: dict[str, Sequence[str]] = {}
    for title, group in groups.items():
        size = math.ceil(len(group) / math.ceil(len(group) / _MOST_GOALS))
        for number, start in enumerate(range(0, len(group), size), 1):
            name = f"{title} ({number})".strip() if size < len(group) else title
            charts[name] = group[start : start + size]
    return charts


def against_parameter(
    goal: str, parameter: str, methods: Sequence[str], measurements: Iterable[Measurement]
) -> Chart:
    own = [(m.cell.value, m) for m in measurements if m.cell.goal == goal]
    values = sorted({value for value, _ in own if value is not None})
    placed = [(values.index(value), m) for value, m in own if value is not None]
    return Chart(goal, parameter, [str(value) for value in values], _lines(methods, placed))


def _lines(methods: Sequence[str], placed: list[tuple[int, Measurement]]) -> dict[str, list[Point]]:
    lines: dict[str, list[Point]] = {method: [] for method in methods}
    for x, measurement in sorted(placed, key=lambda pair: pair[0]):
        result, method = measurement.result, measurement.cell.method
        if method in lines and (result.decided or result.verdict == "timeout"):
            lines[method].append(Point(x, max(result.total_ms, _SHORTEST_MS), not result.decided))
    return lines
