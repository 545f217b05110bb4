"""`check` for a reader: each result as it comes."""

import contextlib
import os
import sys
from collections import Counter
from dataclasses import replace

from workbench.cli.loading import show_diagnostics
from workbench.language.choices import FIRST_CHOICES
from workbench.language.diagnostics import underlined
from workbench.language.source import printable
from workbench.runner.batch import Batch
from workbench.runner.outline import GoalInfo
from workbench.runner.report import explanation
from workbench.runner.results import JobFailed, Result, brief_message, duration, listed, sized
from workbench.runner.standing import UNEXPECTEDLY_VALID, Standing

_GREEN, _RED, _YELLOW, _CYAN = 32, 31, 33, 36
_COLOURS = {"✓": _GREEN, "✗": _RED, "!": _RED, "◇": _CYAN}
_COUNTED_APART = {
    Standing.AS_EXPECTED: "invalid as expected",
    Standing.UNEXPECTED: "valid against expectation",
    Standing.UNPROVED: "not proved (◇)",
}


def _indent(goal: GoalInfo) -> str:
    return "  " if goal.parent else ""


class TextReport:
    """Prints the results for one model."""

    def __init__(self, path: str, batch: Batch, explain: bool) -> None:
        self._path = path
        self._batch = batch
        self._explain = explain
        self._coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        self._width = max((len(_indent(goal) + goal.name) for goal in batch.goals), default=0)

    def show(self) -> None:
        outline = self._batch.outline
        show_diagnostics(outline, self._path)
        if outline.rejected:
            return
        parameters = sized(outline.parameters)
        self._write(f"{self._path} · {parameters}" if parameters else self._path)
        for goal, result in self._batch:
            self._result(goal, result)
        show_diagnostics(replace(outline, diagnostics=tuple(self._batch.warnings)), self._path)
        self._write(self._summary())

    def _write(self, text: str, indent: int = 0) -> None:
        for line in text.split("\n"):
            print(" " * indent + printable(line), flush=True)

    def _result(self, goal: GoalInfo, result: Result) -> None:
        standing, indent = self._batch.standing(goal, result), _indent(goal)
        word = "not proved" if standing is Standing.UNPROVED else result.verdict
        head = f"{indent}{standing.mark} {goal.name:{self._width - len(indent)}}  {word:11}"
        if self._coloured:
            head = f"\x1b[{_COLOURS.get(standing.mark, _YELLOW)}m{head}\x1b[0m"
        proviso = f"  ({FIRST_CHOICES})" if self._batch.settings.choices == "first" else ""
        print(f"{head} {result.engine:10} {duration(result.total_ms):>8}{proviso}", flush=True)
        for line in [*result.output, *self._details(goal, result)]:
            self._write(line, len(indent) + 4)

    def _details(self, goal: GoalInfo, result: Result) -> list[str]:
        batch = self._batch
        standing, subject = batch.standing(goal, result), batch.subjects[goal.subject]
        lines = [UNEXPECTEDLY_VALID] if standing is Standing.UNEXPECTED else []
        if result.verdict == "valid":
            lines += [result.message] if result.message else []
        else:
            values = listed(result.counterexample or ())
            if result.verdict == "invalid" and not result.place and not self._explain:
                with contextlib.suppress(JobFailed):
                    gist = batch.session.gist(batch.outline, goal, result).result()
                    values = ": ".join(filter(None, [values, gist]))
            lead = "as expected: " if standing is Standing.AS_EXPECTED else ""
            message = lead + brief_message(result, goal.subject)
            lines += [message, *([values] if values else []), *result.notes]
            place = batch.outline.locate(result.place) or (goal.span if goal.parent else None)
            if place and (result.place or result.verdict == "invalid"):
                lines.append(underlined(batch.outline.source, place))
        if found := batch.counterexamples.get(goal.name):
            lines.append(found.count_in_words())
            for one in found.results:
                error = brief_message(one, goal.subject) if one.place else ""
                words = ": ".join(filter(None, [listed(one.counterexample or ()), error]))
                lines += [f"  {words}"] if words else []
        if result.smaller:
            lines.append(result.smaller.in_words())
        if batch.settings.cross_check and result.decided:
            second = result.confirmed_by
            lines.append(f"confirmed by {second}" if second else "no second method confirms it")
        if standing is Standing.UNPROVED:
            lines.append(f"no run of `{goal.parent}` fails, but {goal.gap}")
        elif batch.settings.verify and not goal.parent and (gap := subject.termination_gap):
            lines.append(f"no condition says that it ends: {gap}")
        if self._explain:
            lines += explanation(batch, goal, result)
        return lines

    def _summary(self) -> str:
        results = self._batch.results
        if not results:
            return (
                "nothing to check: no theorem, procedure or `ensures`; name a function with --only"
            )
        counts = Counter(
            _COUNTED_APART.get(self._batch.standing(goal, result), result.verdict)
            for goal, result in results
            if goal.kind != "advice"
        )
        parts = [f"{number} {verdict}" for verdict, number in counts.most_common()]
        hints = sum(g.kind == "advice" and r.verdict == "invalid" for g, r in results)
        return ", ".join([*parts, *([f"{hints} to consider (△)"] if hints else [])]) or "no advice"
