"""An explanation in short: unfolded along what decides, or as one line."""

from collections.abc import Iterator
from itertools import islice

from workbench.evaluate.explain.entries import Role, TreeEntry
from workbench.evaluate.explain.texts import ERROR
from workbench.goals.explanation import Line
from workbench.language.source import printable, shorten

_MOST_LINES = 60
_DEEPEST = 16
_MOST_SKIPPED = 100  # levels below that, each of which takes an evaluation
_MOST_BYSTANDERS = 4  # among the instances of one binder
_MOST_SIBLINGS = 20
_GAP = TreeEntry("…")
_GIST_WIDTH = 100
_LEADS_INSIDE = (Role.CONNECTIVE, Role.INSTANCE, Role.LOOP, Role.ROUND)


def outline(roots: list[TreeEntry], witnesses: bool) -> list[tuple[int, Line]]:
    """With `witnesses`, the first few instances of a true `∀` are unfolded to theirs."""
    shown = [entry for entry in roots if entry.role is not Role.INPUT]
    # If there is no room for everything, the way to the failure comes first.
    for also in (Role.INSTANCE if witnesses else Role.LOOP, None):
        lines = list(islice(_unfolded(shown, 0, also), _MOST_LINES + 1))
        if len(lines) <= _MOST_LINES:
            return lines
    return [*lines[:-1], (lines[-1][0], _GAP.line())]


def _unfolded(
    entries: list[TreeEntry], depth: int, also: Role | None
) -> Iterator[tuple[int, Line]]:
    """Unfolds the deciding entries and those of one more role."""
    for entry in _thinned(entries):
        yield depth, entry.line()
        is_witness = also is Role.INSTANCE and entry.role is Role.INSTANCE and entry.deciding
        if is_witness or not (entry.deciding or entry.role is also):
            continue
        if depth < _DEEPEST:
            yield from _unfolded(entry.children(), depth + 1, also)
        elif entry.deciding:
            yield from _skipping_to_the_cause(entry, depth + 1)


def _skipping_to_the_cause(start: TreeEntry, depth: int) -> Iterator[tuple[int, Line]]:
    """What stands under an entry: a gap, and then the last level of the deciding path."""
    last, parts = start, start.children()
    for _ in range(_MOST_SKIPPED):
        following = _next(parts)
        if following is None or not (inner := following.children()):
            break
        last, parts = following, inner
    else:
        yield depth, _GAP.line()
        return
    if last is not start:
        yield from ((depth, _GAP.line()), (depth, last.line()))
        depth += 1
    yield from ((depth, part.line()) for part in _thinned(parts))


def _thinned(entries: list[TreeEntry]) -> list[TreeEntry]:
    """The entries without those that only serve to browse. A long list keeps its failing end."""
    instances = [entry for entry in entries if entry.role is Role.INSTANCE]
    if deciding := [entry for entry in instances if entry.deciding]:
        return deciding
    if len(instances) > _MOST_BYSTANDERS:
        return [*instances[:_MOST_BYSTANDERS], _GAP]
    return entries if len(entries) <= _MOST_SIBLINGS else [_GAP, *entries[-_MOST_SIBLINGS:]]


def gist(roots: list[TreeEntry]) -> str:
    """The first telling term on the deciding path, and the instances and rounds that lead to it."""
    known = {entry.text for entry in roots if entry.role is Role.INPUT}
    entries, context = roots, []
    while (entry := _next(entries)) and entry.role in _LEADS_INSIDE:
        if entry.role is Role.INSTANCE:
            context.append(f"for {entry.text}")
        elif entry.role is Role.ROUND:
            context.append(f"in {entry.text}" if entry.text.startswith("round") else entry.text)
        entries = entry.children()
    parts = [", ".join(context), _fact(entry, known, context) if entry else ""]
    return printable(shorten(": ".join(filter(None, parts)), _GIST_WIDTH))


def _next(entries: list[TreeEntry]) -> TreeEntry | None:
    return next((entry for entry in reversed(entries) if entry.deciding), None)


def _fact(entry: TreeEntry, known: set[str], context: list[str]) -> str:
    """What the entry adds to the `known` inputs and to the instances and rounds in `context`."""
    if entry.value == ERROR or entry.is_missing or entry.role not in (Role.TERM, Role.CALL):
        return ""
    if entry.role is Role.CALL or entry.value not in ("true", "false"):
        return f"{entry.text} is {entry.value}"
    told = " ".join(context)
    operands = [
        operand
        for operand in entry.children()
        if operand.value not in ("", operand.text) and not operand.is_missing
        if operand.text not in known and f" {operand.text} = " not in told
    ]
    differences = [operand for operand in operands if operand.role is Role.DIFFERENCE]
    computed = [operand for operand in operands if operand.role is not Role.VARIABLE]
    return ", ".join(f"{each.text} is {each.value}" for each in differences or computed or operands)
