"""Unfolds a whole tree, as far as the limits on its lines and on time allow."""

from dataclasses import replace
from heapq import heappop, heappush

from workbench.evaluate.explain.entries import IN_PANE, ON_PAPER, Role, TreeEntry
from workbench.evaluate.explain.evaluation import TimedEvaluator
from workbench.goals.explanation import MOST_UNFOLDED, Line, Path


def unfold_all(
    roots: list[TreeEntry], evaluator: TimedEvaluator, for_paper: bool
) -> tuple[dict[Path, list[Line]], bool]:
    """The children of each line that is unfolded, and whether no line is left folded.

    What is nearest to the deciding lines comes first, so that the limits cut those last. On paper,
    a listing beside what decides has only its first page, with one line for each item.
    """
    children: dict[Path, list[Line]] = {}
    folded: list[tuple[int, int, Path, TreeEntry]] = []
    path: Path = ()
    entries, distance, count = roots, 0, 0
    while True:
        children[path] = [entry.line(ON_PAPER if for_paper else IN_PANE) for entry in entries]
        count += len(entries)
        for index, entry in enumerate(entries):
            if entry.unfold:
                further = distance if entry.deciding else distance + 1
                heappush(folded, (further, len(path), (*path, index), entry))
        if not folded or count >= MOST_UNFOLDED or evaluator.is_out_of_time():
            return children, not folded
        evaluator.check_for_stop()
        distance, _, path, entry = heappop(folded)
        entries = entry.children()
        if for_paper and entry.role is Role.LISTING:
            entries = [replace(item, unfold=None) for item in entries]
