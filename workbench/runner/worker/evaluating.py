"""Evaluating a goal, or a part of its inputs, in a worker."""

from dataclasses import replace

from workbench import clock
from workbench.evaluate.coverage import Coverage
from workbench.evaluate.definitions import Definitions
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.tiers import Tier
from workbench.goals.goal import Goal, Outcome
from workbench.runner.protocol import EvaluatePart
from workbench.runner.results import Result
from workbench.runner.worker.confirmation import confirmed
from workbench.runner.worker.link import Link, Stopped
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.recent import keep_recent

_KEPT_EVALUATIONS = 3
_MOST_LINES = 1_000


class _PartDone(Exception):
    """The evaluation has reached the position from which another worker goes on."""


class PrintedLines(list[str]):
    """What `print` writes, up to a limit."""

    def write(self, line: str) -> None:
        if len(self) <= _MOST_LINES:
            self.append(line if len(self) < _MOST_LINES else f"(cut after {_MOST_LINES:,} lines)")


class Evaluations:
    """Keeps the compiled code of unfinished evaluations, since their next part may come here."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._unfinished: dict[tuple[Goal, Tier, bool], tuple[Evaluation, PrintedLines]] = {}
        self._definitions = {split: Definitions(split) for split in (False, True)}

    def evaluate(self, loaded: LoadedModel, goal: Goal, task: EvaluatePart) -> Result:
        """A valid result holds only for the positions that it says are `covered`."""
        link, key, began = self._link, (goal, task.tiers.last, task.split_variables), clock.now()
        kept = self._unfinished.pop(key, None) if task.resume else None
        lines = kept[1] if kept else PrintedLines()
        lines.clear()  # a part that has printed starts afresh, and any other has none of these
        # A measurement, which is never resumed, does all its own work.
        shared = self._definitions[task.split_variables] if task.resume else None
        evaluation = (
            kept[0]
            if kept
            else Evaluation(goal, task.tiers, lines.write, task.split_variables, shared)
        )
        link.end = task.end

        def watch(covered: Coverage) -> None:
            link.report(covered, evaluation.tier > Tier.PYTHON, bool(lines))
            link.watch()
            if link.end is not None and covered.end >= link.end:
                raise _PartDone

        keep_recent(self._unfinished, key, (evaluation, lines), _KEPT_EVALUATIONS)
        try:
            outcome = evaluation.run(watch, task.start)
            del self._unfinished[key]
        except _PartDone:
            outcome = Outcome("valid")
        except Stopped as stop:
            if found := evaluation.whereabouts:
                stop.whereabouts = loaded.whereabouts(goal, *found)
            raise
        result = replace(
            loaded.result(goal, outcome, "eval"),
            translate_ms=1000 * evaluation.compile_seconds,
            output=tuple(lines),
            covered=evaluation.covered,
        )
        return confirmed(result, goal, clock.now() - began - evaluation.loading_seconds, link)
