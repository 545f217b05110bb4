"""Joins what two editors have done to one text."""

from itertools import pairwise
from typing import NamedTuple

from workbench.tui.state.alignment import hunks


class _LineEdit(NamedTuple):
    """New lines that take the place of the lines from `start` up to `stop`."""

    start: int
    stop: int
    lines: tuple[str, ...]


def merged_text(base: str, ours: str, theirs: str) -> str | None:
    """Makes both sides' changes to `base`, and a change that they share only once.

    Gives None if two changes overlap or touch, since their order would be a guess.
    """
    lines = base.split("\n")
    edits = sorted(_edits(lines, ours.split("\n")) | _edits(lines, theirs.split("\n")))
    if any(first.stop >= second.start for first, second in pairwise(edits)):
        return None
    for start, stop, new in reversed(edits):
        lines[start:stop] = new
    return "\n".join(lines)


def _edits(old: list[str], new: list[str]) -> set[_LineEdit]:
    return {
        _LineEdit(hunk.old.start, hunk.old.stop, tuple(new[row] for row in hunk.new))
        for hunk in hunks(old, new)
        if not hunk.is_same
    }
