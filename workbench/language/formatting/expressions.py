"""The layout of expressions, types and binders.

An expression is one group, and its operands are groups within it. So a long formula breaks at its
loosest connective first.
"""

from collections.abc import Callable, Sequence

from workbench.language.formatting.document import (
    END,
    HARD_END,
    ITEM_LINE,
    LINE,
    SOFT_END,
    SOFT_LINE,
    SPACE,
    TIGHT,
    Document,
    Group,
    Indented,
    Layout,
    filled,
    hanging,
    joined,
)
from workbench.language.formatting.operators import ARROWS, JUNCTIONS, binary, compact
from workbench.language.formatting.pieces import Piece
from workbench.language.formatting.spacing import is_open, is_plain, is_short, operator_of

_SCOPES = ("let", "choose", "assertion", "print_in")
_BLOCK_LIKE = ("match", "set", "tuple", "record")


def expression(piece: Piece) -> Document:
    """An expression or a part of one. A form without a layout of its own has no spaces."""
    if not piece.parts:
        return piece
    layout = _LAYOUTS.get(piece.kind)
    return layout(piece) if layout else [expression(part) for part in piece.parts]


def phrase(parts: Sequence[Piece]) -> Document:
    """Words and expressions with spaces between them, whose later lines are indented."""
    documents: list[Document] = []
    for part in parts:
        if documents and part.kind not in (",", ";"):
            documents.append(SPACE)
        documents.append(Indented(expression(part)) if _is_flush(part) else expression(part))
    return documents


def definition(head: Document, value: Piece) -> Document:
    """A head such as `val c =` with its value. Braces may open on that line."""
    if value.kind in _BLOCK_LIKE and not value.before.has_break:
        return [head, SPACE, expression(value)]
    return [head, hanging([], expression(value))]


def alternatives(piece: Piece, branch: Callable[[Document, Piece], Document]) -> Document:
    """An `if` with all its `else if`s, each of which starts a line if one does."""
    branches: list[Document] = []
    before: list[Piece] = []
    while True:
        branches.append(branch(Indented(phrase([*before, *piece.parts[:3]])), piece.parts[3]))
        if len(piece.parts) == 4:
            break
        *before, last = piece.parts[4:]
        if last.kind != piece.kind:
            branches.append(branch(before[0], last))
            break
        piece = last
    return Group(joined(branches, LINE), as_written=True) if branches[1:] else branches


def braced(parts: Sequence[Piece], layout: Layout, may_share_line: bool) -> Document:
    """Cases or commands between braces. Each gets a line, unless all may share one, and did so."""
    if len(parts) == 1:  # `{}` is one token
        return parts[0]
    opening, *items, closing = parts
    _, *later = (token for part in parts for token in part.tokens())
    on_one_line = may_share_line and not any(token.before.has_break for token in later)
    inside: Document = Indented([LINE, joined(map(layout, items), ITEM_LINE)]) if items else []
    return Group([opening, inside, END if on_one_line else HARD_END, closing])


def _is_flush(piece: Piece) -> bool:
    """Whether some of its later lines may start as far left as its first."""
    if operator_of(piece) in ARROWS:
        return _is_flush(piece.parts[0])
    return operator_of(piece) in JUNCTIONS or piece.kind in ("conditional", *_SCOPES)


def _prefix(token: Piece) -> Document:
    return [token, SPACE] if token.text.isascii() and token.text.isalpha() else token


def _unary(piece: Piece) -> Document:
    *signs, operand = piece.parts  # `[]` and `<>` are two tokens
    return [*map(_prefix, signs), expression(operand)]


def _state_formula(piece: Piece) -> Document:
    middle = len(piece.parts) // 2  # `[[` and `]]` are two tokens
    inside = Indented(expression(piece.parts[middle]), by=None)
    return [*piece.parts[:middle], SPACE, inside, SPACE, *piece.parts[middle + 1 :]]


def _enclosed(piece: Piece) -> Document:
    opening, inside, closing = piece.parts
    return [opening, Indented(expression(inside), by=None), closing]


def _listing(piece: Piece, item: Layout = expression) -> Document:
    """A form that ends in a list between brackets, such as a call."""
    start = next(i for i, part in enumerate(piece.parts) if part.kind in ("(", "[", "{", "⟨"))
    head = [expression(part) for part in piece.parts[:start]]
    opening, *inside, closing = piece.parts[start:]
    if not inside:
        return [*head, opening, closing]
    items: list[Document] = [
        [item(inside[i]), *inside[i + 1 : i + 2]] for i in range(0, len(inside), 2)
    ]
    separator = SOFT_LINE if all(map(is_plain, inside)) else LINE
    is_column = all(part.before.has_break for part in inside[2::2])
    if all(map(is_short, inside)) and not is_column:
        listed = Group(filled(items, separator))
    else:
        listed = Group(joined(items, separator), as_written=True)
    brackets = Group([opening, Indented([SOFT_LINE, listed]), SOFT_END, closing], as_written=True)
    return [*head, brackets]


def _optional_listing(piece: Piece) -> Document:
    return _listing(piece) if piece.parts[-1].kind == ")" else piece


def _record(piece: Piece) -> Document:
    values = [field.parts[2] for field in piece.parts[1::2]]
    space = TIGHT if all(is_plain(v) and v.kind != "unary" for v in values) else SPACE
    return _listing(piece, lambda field: [*field.parts[:2], space, phrase(field.parts[2:])])


def _type(piece: Piece) -> Document:
    if piece.parts[0].kind == "Record":
        return _listing(piece)
    return [compact(part, expression) for part in piece.parts]


def _set_builder(piece: Piece) -> Document:
    opening, element, bar, binder, closing = piece.parts
    inside: Document = [phrase([element, bar]), LINE, expression(binder)]
    return Group([opening, SPACE, Indented(inside, by=None), SPACE, closing], as_written=True)


def _binder(piece: Piece) -> Document:
    has_filter = len(piece.parts) > 2 and piece.parts[-2].kind == "with"
    parts = piece.parts[:-2] if has_filter else piece.parts
    first, *rest = filled([phrase(parts[i : i + 2]) for i in range(0, len(parts), 2)], LINE)
    ranges: Document = Group([first, Indented(rest)])
    if has_filter:
        return hanging([ranges, SPACE, piece.parts[-2]], expression(piece.parts[-1]))
    return ranges


def _range(piece: Piece) -> Document:
    name, sign, over = piece.parts
    space = SPACE if sign.text.isalpha() or is_open(over) else TIGHT
    return [name, space, sign, space, compact(over, expression)]


def _quantifier(piece: Piece) -> Document:
    """Quantifiers that follow each other share a line, and have one body."""
    heads: list[Document] = []
    kind = piece.kind
    while piece.kind == kind:
        sign, binder, dot, piece = piece.parts
        heads.append([_prefix(sign), Indented(expression(binder)), dot])
    return hanging(Group(filled(heads, LINE)), expression(piece))


def _scope(piece: Piece) -> Document:
    """A `let`, or another form whose body may follow an `in`."""
    kinds = [part.kind for part in piece.parts]
    if "in" not in kinds:
        return phrase(piece.parts)
    end = kinds.index("in") + 1
    head, (body, *otherwise) = piece.parts[:end], piece.parts[end:]
    if piece.kind == "let" and end > 3:
        items = [phrase(head[i : i + 2]) for i in range(1, end, 2)]
        listed = Indented(Group(joined(items, LINE), as_written=True), by=None)
        lines: list[Document] = [[head[0], SPACE, listed], expression(body)]
    else:
        lines = [phrase(head), expression(body), *([phrase(otherwise)] if otherwise else [])]
    return Group(joined(lines, LINE), as_written=True)


def _update(piece: Piece) -> Document:
    updates: list[Document] = []
    while piece.kind == "update":
        updates = [LINE, phrase(piece.parts[1:]), *updates]
        piece = piece.parts[0]
    return Group([expression(piece), Indented(updates)], as_written=True)


def _conditional(piece: Piece) -> Document:
    return alternatives(piece, lambda head, value: hanging(head, expression(value)))


def _match(piece: Piece) -> Document:
    cases = braced(piece.parts[3:], _case, may_share_line=True)
    return [phrase(piece.parts[:3]), SPACE, cases]


def _case(piece: Piece) -> Document:
    return [definition(phrase(piece.parts[:2]), piece.parts[2]), piece.parts[3]]


_LAYOUTS: dict[str, Layout] = {
    "binary": lambda piece: binary(piece, expression),
    **dict.fromkeys(("unary", "count"), _unary),
    **dict.fromkeys(("group", "size"), _enclosed),
    **dict.fromkeys(("call", "set", "tuple", "fill", "subsets", "parameters"), _listing),
    **dict.fromkeys(("construct", "pattern"), _optional_listing),
    "state_formula": _state_formula,
    "record": _record,
    **dict.fromkeys(("type", "map_type", "selector"), _type),
    "set_builder": _set_builder,
    "binder": _binder,
    "range": _range,
    **dict.fromkeys(("quantifier", "fold"), _quantifier),
    **dict.fromkeys((*_SCOPES, "print_value", "check"), _scope),
    "definition": lambda piece: definition(phrase(piece.parts[:2]), piece.parts[2]),
    "update": _update,
    "conditional": _conditional,
    "match": _match,
}
