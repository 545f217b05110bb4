"""What a sweep shows of one goal, in words that claim no more than was measured."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from workbench.runner.compare.comparison import Comparison
from workbench.runner.compare.measurement import Measurement, by_row, joint_verdict
from workbench.runner.results import duration, listed


class SweepAnswer(NamedTuple):
    """The value of the parameter that answers a question, if any does, and a phrase about it."""

    value: int | None
    text: str


class SweepAnswers:
    """The answers that the measurements so far give to a sweep's two questions about a goal."""

    def __init__(self, comparison: Comparison, goal: str) -> None:
        self._plan = comparison.plan
        self._rejected, self._excluded = dict(comparison.rejected), set(comparison.excluded)
        own = [m for m in list(comparison.measurements.values()) if m.cell.goal == goal]
        rows = {value: row for (_, value), row in by_row(own).items() if value is not None}
        self._rows = dict(sorted(rows.items()))

    def reach(self) -> dict[str, SweepAnswer]:
        """For each method's label: how large can the parameter get within the timeout?"""
        return {label: self._reach_of(label) for label in self._plan.labels}

    def _reach_of(self, method: str) -> SweepAnswer:
        results = {
            value: m.result
            for value, row in self._rows.items()
            for m in row
            if m.cell.method == method
        }
        missed = {value: result.verdict for value, result in results.items() if not result.decided}
        largest = max(results.keys() - missed.keys(), default=None)
        if largest is None:
            return SweepAnswer(
                None, f"none; {self._grouped(missed)}" if missed else "none measured"
            )
        text = f"{self._named([largest])} in {duration(results[largest].total_ms)}"
        text += ", the largest measured" if largest == max(results) else ""
        return SweepAnswer(largest, f"{text}; {self._grouped(missed)}" if missed else text)

    def least_failure(self) -> SweepAnswer:
        """What is the least value at which the goal is invalid?"""
        verdicts = {value: joint_verdict(row) for value, row in self._rows.items()}
        least = next((value for value, verdict in verdicts.items() if verdict == "invalid"), None)
        tried = [value for value in self._plan.values if least is None or value < least]
        known = {v: "rejected" if v in self._rejected else verdicts.get(v) for v in tried}
        states = {
            v: state or "not measured" for v, state in known.items() if v not in self._excluded
        }
        if least is None:
            return SweepAnswer(None, f"no failure found; {self._grouped(states) or self.skipped()}")
        text = f"fails at {self._named([least])}{_example(self._rows[least])}"
        has_tried_all_smaller = len(tried) == least  # the values are distinct natural numbers
        if has_tried_all_smaller and set(states.values()) <= {"valid"}:
            allowed = "" if len(states) == least else " that the axioms allow"
            return SweepAnswer(least, f"{text}, and at no smaller value{allowed}")
        parts = [self._grouped(states)] if states else []
        if not has_tried_all_smaller:
            start = self._plan.values[0]
            has_gaps = len(tried) < least - start
            parts.append("other values not tried" if has_gaps else f"not tried below {start}")
        return SweepAnswer(least, f"{text}, the least found; {'; '.join(parts)}")

    def skipped(self) -> str:
        """Names the values that an axiom excludes, if there are any."""
        values = [value for value in self._plan.values if value in self._excluded]
        return f"{self._named(values)} skipped, since an axiom is false there" if values else ""

    def _grouped(self, states: Mapping[int, str]) -> str:
        """The values by what happened there, such as `valid at N=1..2; timeout at N=3`."""
        kinds = dict.fromkeys(states.values())
        return "; ".join(
            f"{kind} at {self._named(value for value in states if states[value] == kind)}"
            for kind in kinds
        )

    def _named(self, values: Iterable[int]) -> str:
        """Ascending values in short, such as `N=2..5,7`."""
        runs: list[list[int]] = []
        for value in values:
            if not runs or runs[-1][-1] != value - 1:
                runs.append([])
            runs[-1].append(value)
        spans = (f"{run[0]}..{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
        return f"{self._plan.parameter}={','.join(spans)}"


def _example(row: list[Measurement]) -> str:
    bindings = next((m.result.counterexample for m in row if m.result.verdict == "invalid"), None)
    return f" ({listed(bindings)})" if bindings else ""
