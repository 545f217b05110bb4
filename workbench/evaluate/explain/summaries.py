"""An explanation in short: unfolded along what decides, or as one line."""

from collections.abc import Iterator
from itertools import islice

from workbench.evaluate.explain.frames import ERROR
from workbench.evaluate.explain.nodes import Node, Role
from workbench.goals.explanation import Line
from workbench.language.source import printable, shorten

_MOST_LINES = 60
_DEEPEST = 16
_MOST_BYSTANDERS = 4  # among the instances of one binder
_MOST_SIBLINGS = 20
_GAP = Node("…")
_GIST_WIDTH = 100
_LEADS_INSIDE = (Role.CONNECTIVE, Role.INSTANCE, Role.LOOP, Role.ROUND)


def outline(roots: list[Node], witnesses: bool) -> list[tuple[int, Line]]:
    """With `witnesses`, the first few instances of a true `∀` are unfolded to theirs."""
    shown = [node for node in roots if node.role is not Role.INPUT]
    # If there is no room for everything, the way to the failure comes first.
    for also in (Role.INSTANCE if witnesses else Role.LOOP, None):
        lines = list(islice(_unfolded(shown, 0, also), _MOST_LINES + 1))
        if len(lines) <= _MOST_LINES:
            return lines
    return [*lines[:-1], (lines[-1][0], _GAP.line())]


def _unfolded(nodes: list[Node], depth: int, also: Role | None) -> Iterator[tuple[int, Line]]:
    """Unfolds the deciding nodes and those of one more role."""
    for node in _thinned(nodes):
        yield depth, node.line()
        is_witness = also is node.role is Role.INSTANCE and node.deciding
        if (node.deciding or node.role is also) and not is_witness and depth < _DEEPEST:
            yield from _unfolded(node.children(), depth + 1, also)


def _thinned(nodes: list[Node]) -> list[Node]:
    """Without what only serves to browse. Of a long list the end stays, where the failure is."""
    instances = [node for node in nodes if node.role is Role.INSTANCE]
    if deciding := [node for node in instances if node.deciding]:
        return deciding
    if len(instances) > _MOST_BYSTANDERS:
        return [*instances[:_MOST_BYSTANDERS], _GAP]
    return nodes if len(nodes) <= _MOST_SIBLINGS else [_GAP, *nodes[-_MOST_SIBLINGS:]]


def gist(roots: list[Node]) -> str:
    """The first telling term on the deciding path, and the instances and rounds that lead to it."""
    known = {node.text for node in roots if node.role is Role.INPUT}
    nodes, context = roots, []
    while (node := _next(nodes)) and node.role in _LEADS_INSIDE:
        if node.role is Role.INSTANCE:
            context.append(f"for {node.text}")
        elif node.role is Role.ROUND:
            context.append(f"in {node.text}" if node.text.startswith("round") else node.text)
        nodes = node.children()
    parts = [", ".join(context), _fact(node, known, context) if node else ""]
    return printable(shorten(": ".join(filter(None, parts)), _GIST_WIDTH))


def _next(nodes: list[Node]) -> Node | None:
    return next((node for node in reversed(nodes) if node.deciding), None)


def _fact(node: Node, known: set[str], context: list[str]) -> str:
    if node.value == ERROR or node.role not in (Role.TERM, Role.CALL):
        return ""
    if node.role is Role.TERM and node.value in ("true", "false"):
        told = " ".join(context)
        operands = [
            operand
            for operand in node.children()
            if operand.value and operand.text not in known and f" {operand.text} = " not in told
        ]
        telling = [operand for operand in operands if operand.role is not Role.VARIABLE]
        return ", ".join(f"{n.text} is {n.value}" for n in telling or operands)
    return f"{node.text} is {node.value}"
