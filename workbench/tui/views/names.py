"""Cuts names to a width so that they can still be told apart."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count

from workbench.tui.views.text import fitted

_KEPT_END = 2  # characters, for the number of a condition


def told_apart(names: Iterable[str], width: int) -> dict[str, str]:
    """Fits each name to the width. Those that would look alike give up their common start."""
    cuts = {name: fitted(name, width, _KEPT_END) for name in names}
    pending = _alike(cuts)
    while pending:
        group = pending.pop()
        start = next(n for n in count() if len({name[n : n + 1] for name in group}) > 1)
        lead = " …" if group[0].startswith(" ") else "…"  # a condition keeps its indent
        shorter = {name: fitted(lead + name[start:], width, _KEPT_END) for name in group}
        cuts |= shorter
        pending += [smaller for smaller in _alike(shorter) if len(smaller) < len(group)]
    return cuts


def _alike(cuts: dict[str, str]) -> list[list[str]]:
    groups = defaultdict(list)
    for name, cut in cuts.items():
        groups[cut].append(name)
    return [group for group in groups.values() if len(group) > 1]
