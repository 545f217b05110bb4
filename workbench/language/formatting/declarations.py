"""The layout of declarations."""

from collections.abc import Sequence

from workbench.language.formatting.commands import block
from workbench.language.formatting.document import (
    END,
    HARD_END,
    ITEM_LINE,
    LINE,
    NEW_LINE,
    SPACE,
    Document,
    Group,
    Indented,
    filled,
    hanging,
    joined,
)
from workbench.language.formatting.expressions import definition, expression, phrase
from workbench.language.formatting.pieces import Piece
from workbench.language.formatting.systems import system

_DEFINING = ("=", "⇔")


def declaration(piece: Piece) -> Document:
    match piece.kind:
        case "multiple":
            return [piece.parts[0], SPACE, declaration(piece.parts[1])]
        case "enumeration" | "recursive_types":
            return _datatypes(piece.parts)
        case "type_definition":
            return _type_definition(piece.parts)
        case "system":
            return system(piece.parts)
        case "distributed_system":
            return piece
    return _named(piece.parts)


def _named(parts: Sequence[Piece]) -> Document:
    """A constant or an operation: its heading, its clauses, and its body."""
    ends = (*_DEFINING, "clauses", "procedure_body", ";")
    end = next((i for i, part in enumerate(parts) if part.kind in ends), len(parts))
    heading, rest = _heading(parts[:end]), list(parts[end:])
    clauses = rest.pop(0).parts if rest and rest[0].kind == "clauses" else ()
    lines = joined([phrase(clause.parts) for clause in clauses], ITEM_LINE)
    contract: Document = Indented([LINE if len(clauses) == 1 else NEW_LINE, lines]) if lines else []
    if rest and rest[0].kind == "procedure_body":
        body = block(rest[0], may_share_line=False)
        return [heading, contract, HARD_END if clauses else NEW_LINE, body, *rest[1:]]
    if not rest or rest[0].kind not in _DEFINING:
        return [heading, Group([contract, *rest], as_written=True)]
    sign, value, semicolon = rest
    if not clauses:
        return [definition([heading, SPACE, sign], value), semicolon]
    lined_up = Indented(expression(value), by=len(sign.text) + 1)
    defined: Document = [contract, END, sign, SPACE, lined_up]
    is_broken = clauses[0].before.has_break or sign.before.has_break
    return [heading, defined if is_broken else Group(defined), semicolon]


def _heading(parts: Sequence[Piece]) -> Document:
    """A declaration up to its clauses or its body, such as `fun f(x:T): U`."""
    keyword, *rest = parts
    documents: list[Document] = [[p, SPACE] if p.kind == ":" else expression(p) for p in rest]
    return [keyword, SPACE, documents]


def _type_definition(parts: Sequence[Piece]) -> Document:
    if parts[4].kind == "with":
        return [definition(phrase(parts[:5]), parts[5]), parts[6]]
    return phrase(parts)


def _datatypes(parts: Sequence[Piece]) -> Document:
    first = next(i for i, part in enumerate(parts) if part.kind == "datatype")
    documents = [expression(part) for part in parts[:first]]
    for part in parts[first:-1]:
        documents += [NEW_LINE, part] if part.kind == "and" else [SPACE, _datatype(part.parts)]
    return [*documents, parts[-1]]


def _datatype(parts: Sequence[Piece]) -> Document:
    """Constructors fill their lines, unless the author gave each its own."""
    constructors = [phrase(parts[i : i + 2]) for i in range(2, len(parts), 2)]
    is_column = all(parts[i].before.has_break for i in range(2, len(parts), 2))
    listed = joined(constructors, LINE) if is_column else Group(filled(constructors, LINE))
    return hanging(phrase(parts[:2]), listed)
