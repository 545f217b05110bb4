"""The layout of a shared system."""

from collections.abc import Sequence

from workbench.language.formatting.commands import assignment, block
from workbench.language.formatting.document import (
    END,
    LINE,
    NEW_LINE,
    Document,
    Group,
    Indented,
)
from workbench.language.formatting.expressions import braced, expression, phrase
from workbench.language.formatting.pieces import Piece


def system(parts: Sequence[Piece]) -> Document:
    end = len(parts) - 1 if parts[-1].kind == ";" else len(parts)
    return [phrase(parts[:3]), NEW_LINE, braced(parts[3:end], _part, False), *parts[end:]]


def _part(piece: Piece) -> Document:
    parts = piece.parts
    match piece.kind:
        case "state_variable":
            return [assignment(parts[:-1]), parts[-1]]
        case "fair_property":
            return [*parts[:3], phrase(parts[3:])]
        case "init" | "action":
            return _action(parts)
    return phrase(parts)


def _action(parts: Sequence[Piece]) -> Document:
    """An action or an `init`. It takes one line if it can. Otherwise the body goes below the head,
    and a head that is still too long gets a line for each clause."""
    kinds = [part.kind for part in parts]
    parameters, body = kinds.index("parameters"), kinds.index("block")
    clauses: list[Document] = [[LINE, phrase(c.parts)] for c in parts[parameters + 1 : body]]
    head: Document = [phrase(parts[:parameters]), expression(parts[parameters]), Indented(clauses)]
    lines: Document = [Group(head, as_written=True), END, block(parts[body], may_share_line=True)]
    return [Group(lines, as_written=True), *parts[body + 1 :]]
