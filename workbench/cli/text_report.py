"""`check` for a reader: each result as it comes."""

import os
import sys
from dataclasses import replace

from workbench.cli.loading import show_diagnostics
from workbench.language.choices import FIRST_CHOICES
from workbench.language.diagnostics import underlined
from workbench.language.source import printable
from workbench.runner.batch import Batch
from workbench.runner.outline import GoalInfo
from workbench.runner.report import explanation
from workbench.runner.results import (
    JobFailed,
    Result,
    brief_message,
    duration,
    is_plainly_false,
    listed,
    sized,
)
from workbench.runner.wording import evidence, remarks, summary, verdict_word

_GREEN, _RED, _YELLOW, _CYAN = 32, 31, 33, 36
_COLOURS = {"✓": _GREEN, "✗": _RED, "!": _RED, "◇": _CYAN}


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
        self._write(summary([(*pair, self._batch.standing(*pair)) for pair in self._batch.results]))

    def _write(self, text: str, indent: int = 0) -> None:
        for line in text.split("\n"):
            print(" " * indent + printable(line), flush=True)

    def _result(self, goal: GoalInfo, result: Result) -> None:
        standing, indent = self._batch.standing(goal, result), _indent(goal)
        word = verdict_word(result, standing)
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
        lines = evidence(goal, result, standing, self._gist(goal, result))
        if result.verdict != "valid":
            place = batch.outline.locate(result.place) or (goal.span if goal.parent else None)
            if place and (result.place or result.verdict == "invalid"):
                lines.append(underlined(batch.outline.source, place))
        if found := batch.counterexamples.get(goal.name):
            lines.append(found.count_in_words())
            for one in found.results:
                error = brief_message(one, goal.subject) if one.place else ""
                words = ": ".join(filter(None, [listed(one.counterexample or ()), error]))
                lines += [f"  {words}"] if words else []
        lines += remarks(goal, result, standing, subject, batch.settings)
        if self._explain:
            lines += explanation(batch, goal, result)
        return lines

    def _gist(self, goal: GoalInfo, result: Result) -> str:
        if self._explain or not is_plainly_false(result):
            return ""
        try:
            return self._batch.session.gist(self._batch.outline, goal, result).result()
        except JobFailed:
            return ""
