"""`check --export-why FILE`: the explanations of the false goals, as one file to hand in."""

import os
from collections.abc import Sequence
from pathlib import Path

from workbench.cli.outputs import require_writable, writing
from workbench.cli.streams import complain
from workbench.goals.explanation import WholeTree
from workbench.language.source import legible
from workbench.runner.batch import Batch
from workbench.runner.handout import encoded, require_known_format
from workbench.runner.handout.pages import PageRow, handout_rows
from workbench.runner.outline import GoalInfo
from workbench.runner.results import JobFailed, Refused, Result


class Handout:
    """Collects the explanations model by model. A file that can't be had is refused at once."""

    def __init__(self, path: Path, models: Sequence[str], may_overwrite: bool) -> None:
        require_known_format(path)
        require_writable(path, models)
        if os.path.lexists(path) and not may_overwrite:
            raise Refused(f"{path} exists already; name another file, or add --overwrite")
        self._path, self._may_overwrite = path, may_overwrite
        self._has_several_models = len(models) > 1
        self._rows: list[PageRow] = []

    def add(self, model: str, batch: Batch) -> None:
        # What is handed in needn't show its author's folders, but they tell several models apart.
        name = legible(model if self._has_several_models else Path(model).name)
        for goal, result in batch.results:
            if not _is_wanted(batch, goal, result):
                continue
            tree = _tree(batch, goal, result)
            if self._rows:
                self._rows += [PageRow(), PageRow()]
            self._rows += handout_rows(name, batch.outline, goal, result, tree)

    def write(self) -> None:
        if not self._rows:
            complain(f"no goal is invalid, so {self._path} was not written")
            return
        content = encoded(self._rows, self._path)
        with writing(self._path), self._path.open("wb" if self._may_overwrite else "xb") as file:
            file.write(content)


def _tree(batch: Batch, goal: GoalInfo, result: Result) -> WholeTree:
    if goal.is_about_runs and result.inputs is None:  # no state is to blame
        return WholeTree({}, True, ())
    try:
        return batch.session.whole_tree(batch.outline, goal, result, True).result()
    except JobFailed as failure:
        raise Refused(f"`{goal.name}` has no explanation to export: {failure}") from None


def _is_wanted(batch: Batch, goal: GoalInfo, result: Result) -> bool:
    """A valid theorem is explained only if it is asked for by name."""
    if result.verdict == "valid":
        return goal.kind == "theorem" and bool(goal.names & set(batch.settings.only))
    return result.verdict == "invalid" and goal.kind != "advice"
