"""The layout of commands. A brace stands on a line of its own, below the annotations."""

from collections.abc import Sequence

from workbench.language.formatting.document import (
    HARD_END,
    LINE,
    NEW_LINE,
    PARAGRAPH,
    SPACE,
    Document,
    Group,
    Indented,
    hanging,
    joined,
)
from workbench.language.formatting.expressions import (
    alternatives,
    braced,
    definition,
    expression,
    phrase,
)
from workbench.language.formatting.pieces import Piece

_LOOPS = ("choose_loop", "for_each", "for_loop", "while_loop", "do_loop")
_COMPOUND = (*_LOOPS, "if_command", "choose_or_else", "match_command")


def command(piece: Piece) -> Document:
    if is_block(piece):
        return block(piece, may_share_line=True)
    if piece.kind in _LOOPS:
        return _loop(piece)
    match piece.kind:
        case "simple":
            return [assignment(piece.parts[0].parts), piece.parts[1]]
        case "if_command" | "choose_or_else":
            return alternatives(piece, headed)
        case "match_command":
            return [phrase(piece.parts[:3]), SPACE, braced(piece.parts[3:], _case, False)]
    return phrase(piece.parts)


def is_block(piece: Piece) -> bool:
    return piece.kind == "block" and piece.parts[0].kind != ";"


def block(piece: Piece, may_share_line: bool) -> Document:
    """A block of simple commands may stay on the one line that the author gave it."""
    is_simple = not any(part.kind in _COMPOUND for part in piece.parts)
    return braced(piece.parts, command, may_share_line and is_simple)


def headed(head: Document, body: Piece) -> Document:
    """A command after a head such as `if F then`."""
    if is_block(body):
        return Group([head, LINE, command(body)])
    if body.kind in _COMPOUND:
        return [head, Indented([NEW_LINE, command(body)])]
    return hanging(head, command(body))


def _case(piece: Piece) -> Document:
    return headed(phrase(piece.parts[:2]), piece.parts[2])


def assignment(parts: Sequence[Piece]) -> Document:
    """An assignment, or the declaration of a variable, which may have no value."""
    keyword: Document = []
    if parts[0].kind in ("var", "val"):
        keyword, parts = [parts[0], SPACE], parts[1:]
    if parts[-2].kind not in ("≔", "="):
        return [keyword, *map(expression, parts)]
    *target, sign, value = parts
    return definition([keyword, *map(expression, target), SPACE, sign], value)


def _loop(piece: Piece) -> Document:
    end = [part.kind for part in piece.parts].index("do") + 1
    head, rest = _loop_head(piece.parts[:end]), list(piece.parts[end:])
    annotations = rest.pop(0).parts if rest[0].kind == "spec" else ()
    body, *condition = rest
    if annotations:
        lines = joined([phrase(annotation.parts) for annotation in annotations], PARAGRAPH)
        head = [head, Indented([NEW_LINE, lines])]
    if is_block(body):
        loop: Document = [head, HARD_END if annotations else NEW_LINE, block(body, False)]
    elif annotations or condition:
        loop = [head, Indented([NEW_LINE, command(body)])]
    else:
        loop = headed(head, body)
    return [loop, NEW_LINE, phrase(condition)] if condition else loop


def _loop_head(parts: Sequence[Piece]) -> Document:
    """A loop up to its `do`. Later lines are indented more deeply than the annotations below."""
    sections: list[list[Document]] = [[]]
    for part in parts:
        section = sections[-1]
        if section and (part.kind != ";" or part is parts[1]):
            section.append(SPACE)
        is_step = part.kind == "loop_part"
        section.append(assignment(part.parts[0].parts) if is_step else phrase([part]))
        if part.kind == ";":
            sections.append([])
    return Indented(Group([sections[0], Indented([[LINE, later] for later in sections[1:]])]))
