"""What `compare` concludes from its measurements: notes, plots, answers and the exit status."""

import re
from collections import defaultdict
from typing import Any

from rich.console import Console

from workbench.cli.exit_status import DISAGREEMENT, INVALID, UNDECIDED
from workbench.language.choices import FIRST_CHOICES
from workbench.language.source import printable
from workbench.runner.compare.answers import SweepAnswers
from workbench.runner.compare.chart import Chart, against_goals, against_parameter, panels
from workbench.runner.compare.comparison import Comparison
from workbench.runner.compare.measurement import Measurement, by_row, disagreement, joint_verdict
from workbench.runner.compare.terminal_plot import terminal_plot

_MOST_PLOTS = 4
_MOST_NOTES = 12
_PLOT_WIDTH, _PLOT_HEIGHT = 100, 20


class ComparisonSummary:
    """A view of a comparison, which may still be running or have been interrupted."""

    def __init__(self, comparison: Comparison, path: str) -> None:
        self._comparison = comparison
        self._plan = comparison.plan
        self._path = path

    def _measurements(self) -> list[Measurement]:
        return list(self._comparison.measurements.values())

    def _goals(self) -> list[str]:
        loaded = self._comparison.goals.values()
        return list(dict.fromkeys(goal.name for goals in loaded for goal in goals))

    def _place(self, goal: str, value: int | None) -> str:
        return goal if value is None else f"{goal} at {self._plan.parameter}={value}"

    def title(self) -> str:
        plan = self._plan
        parameters = next(iter(self._comparison.outlines.values())).parameters
        fixed = [f"{name}={value}" for name, value in parameters.items() if name != plan.parameter]
        median = [f"median of {plan.repeat}"] if plan.repeat > 1 else []
        if plan.settings.choices == "first":
            fixed.append(FIRST_CHOICES)
        timeout = f"timeout {plan.settings.timeout:g} s"
        return printable(", ".join([self._path, *fixed, timeout, *median]))

    def disagreements(self) -> list[str]:
        rows = by_row(self._measurements()).items()
        return [f"{self._place(*key)}: {told}" for key, row in rows if (told := disagreement(row))]

    def status(self) -> int:
        """The exit status. A goal counts as decided if any method decides it.

        Unlike in `check`, `expect invalid` doesn't count, since small sizes may well be valid.
        """
        if self.disagreements():
            return DISAGREEMENT
        loaded = self._comparison.goals.values()
        advice = {goal.name for goals in loaded for goal in goals if goal.kind == "advice"}
        rows = by_row(self._measurements()).items()
        verdicts = {joint_verdict(row) for (goal, _), row in rows if goal not in advice}
        if "invalid" in verdicts:
            return INVALID
        return UNDECIDED if "undecided" in verdicts else 0

    def charts(self) -> list[Chart]:
        labels, measurements = self._plan.labels, self._measurements()
        if parameter := self._plan.parameter:
            return [against_parameter(g, parameter, labels, measurements) for g in self._goals()]
        groups = panels(self._goals()).items()
        return [against_goals(title, goals, labels, measurements) for title, goals in groups]

    def as_json(self) -> dict[str, Any]:
        comparison = self._comparison
        swept = self._goals() if self._plan.parameter else []
        return {
            "complete": comparison.is_complete,
            "sweep": self._plan.parameter,
            "rejected": [{"value": v, "message": why} for v, why in comparison.rejected.items()],
            "disagreements": self.disagreements(),
            "answers": [self._answers_as_json(goal) for goal in swept],
        }

    def _answers_as_json(self, goal: str) -> dict[str, Any]:
        answers = SweepAnswers(self._comparison, goal)
        return {
            "goal": goal,
            "least_failure": answers.least_failure()._asdict(),
            "reach": {label: answer._asdict() for label, answer in answers.reach().items()},
        }

    def show(self, console: Console, ascii_only: bool) -> None:
        if console.quiet:
            return
        for note in self._notes():
            console.print(printable(note))
        if self._comparison.measurements:
            self._show_plots(console, ascii_only)
        for goal in self._goals() if self._plan.parameter else []:
            console.print(printable(self._answers(goal)))
        if not self._comparison.is_complete:
            console.print(f"\nInterrupted after {len(self._comparison.measurements)} measurements.")

    def _notes(self) -> list[str]:
        """Why cells have no time. Of reasons that differ only in figures, one is told."""
        alike = defaultdict(list)
        for m in self._measurements():
            if not m.result.decided and m.result.verdict != "timeout":
                alike[m.result.verdict, re.sub("[0-9,]+", "", m.result.message)].append(m)
        parameter, comparison = self._plan.parameter, self._comparison
        notes = [SweepAnswers(comparison, "").skipped()] if comparison.excluded else []
        notes += [
            f"{parameter}={value} is rejected: {why}"
            for value, why in comparison.rejected.items()
            if value not in comparison.excluded
        ]
        for first, *others in alike.values():
            cell, result = first.cell, first.result
            more = f" (and {len(others)} more like it)" if others else ""
            place = self._place(cell.goal, cell.value)
            notes.append(f"{result.verdict}: {cell.method} on {place}: {result.message}{more}")
        hidden = len(notes) - _MOST_NOTES
        rest = [f"{hidden} more reasons; --json gives them all"] if hidden > 0 else []
        return ["", *notes[:_MOST_NOTES], *rest] if notes else []

    def _show_plots(self, console: Console, ascii_only: bool) -> None:
        charts = [c for c in self.charts() if len(c.ticks) > 1 and any(c.lines.values())]
        for chart in charts[:_MOST_PLOTS]:
            console.print()
            if chart.title:
                console.print(chart.title, style="bold")
            width = min(console.width, _PLOT_WIDTH)
            for line in terminal_plot(chart, width, _PLOT_HEIGHT, ascii_only):
                console.print(line)
        if len(charts) > _MOST_PLOTS:
            hidden = len(charts) - _MOST_PLOTS
            console.print(f"\n{hidden} more plots; pick goals with --only, or see all with --plot")

    def _answers(self, goal: str) -> str:
        answers, plan = SweepAnswers(self._comparison, goal), self._plan
        width = max(map(len, plan.labels))
        return "\n".join(
            [
                f"\n{goal}: {answers.least_failure().text}",
                f"  largest {plan.parameter} within {plan.settings.timeout:g} s:",
                *(f"    {label:{width}}  {a.text}" for label, a in answers.reach().items()),
            ]
        )
