"""The layout of binary expressions, given the one that their operands get."""

from collections.abc import Sequence
from functools import partial

from workbench.language.formatting import spacing
from workbench.language.formatting.document import (
    LINE,
    SOFT_LINE,
    SPACE,
    TIGHT,
    Document,
    Group,
    Indented,
    Layout,
    Separator,
    filled,
)
from workbench.language.formatting.pieces import Piece
from workbench.language.formatting.spacing import operator_of

JUNCTIONS = ("∧", "∨")
ARROWS = ("⇒", "⇔", "U", "W")
_SET_OPERATORS = ("∩", "∪", "\\", "×")


def binary(piece: Piece, layout: Layout) -> Document:
    operator = operator_of(piece)
    if operator in spacing.ARITHMETIC:
        return _arithmetic(piece, layout, is_tight=False)
    if operator in _SET_OPERATORS:
        return _filled_chain(*_chain(piece, (operator,)), layout, SPACE, LINE)
    return _connected(piece, layout) if operator in JUNCTIONS + ARROWS else _relation(piece, layout)


def compact(piece: Piece, layout: Layout) -> Document:
    """An index, a bound or an operand of tight arithmetic."""
    if operator_of(piece) in spacing.ARITHMETIC:
        return _arithmetic(piece, layout, is_tight=True)
    return layout(piece)


def _connected(piece: Piece, layout: Layout) -> Document:
    """A connective ends its line, unless a comment does, or the author starts a line with each."""
    is_arrow, operators = operator_of(piece) in ARROWS, piece.parts[1::2]
    first, *operands = (
        Indented(layout(part)) if operator_of(part) in JUNCTIONS and not is_arrow else layout(part)
        for part in piece.parts[::2]
    )
    all_lead = all(operator.before.has_break for operator in operators)
    rest: list[Document] = []
    for operator, operand in zip(operators, operands, strict=True):
        before, after = (LINE, SPACE) if all_lead or operator.before.needs_break else (SPACE, LINE)
        rest += [before, operator, after, operand]
    return Group([first, Indented(rest) if is_arrow else rest], as_written=True)


def _relation(piece: Piece, layout: Layout) -> Document:
    left, relation, right = piece.parts
    *_, last = left.tokens()
    head: Document = [layout(left), SPACE, relation]
    if last.kind == "!" and relation.kind == "=" and relation.before.is_empty:
        # `a != b` is warned of, as a factorial that was hardly meant. It has to stay so.
        is_all = left.kind == "factorial"
        head = [[layout(left.parts[0]), SPACE, last] if is_all else layout(left), relation]
    return Group([head, Indented([LINE, layout(right)])])


def _arithmetic(piece: Piece, layout: Layout, is_tight: bool) -> Document:
    operator = operator_of(piece)
    is_sum = operator in spacing.SUMS
    operands, between = _chain(piece, tuple(spacing.SUMS) if is_sum else (operator,))
    if spacing.is_open(piece) or (is_sum and not is_tight and spacing.sum_needs_air(operands)):
        return _filled_chain(operands, between, layout, SPACE, LINE)
    return _filled_chain(operands, between, partial(compact, layout=layout), TIGHT, SOFT_LINE)


def _chain(piece: Piece, operators: Sequence[str]) -> tuple[list[Piece], list[list[Piece]]]:
    """The operands of a run of such operators, and the tokens between each two of them."""
    if operator_of(piece) not in operators:
        return [piece], []
    if operator_of(piece) == "..":
        return [piece.parts[0], piece.parts[-1]], [list(piece.parts[1:-1])]
    operands, between = _chain(piece.parts[0], operators)
    for operator, operand in zip(piece.parts[1::2], piece.parts[2::2], strict=True):
        later_operands, later_between = _chain(operand, operators)
        operands += later_operands
        between += [[operator], *later_between]
    return operands, between


def _filled_chain(
    operands: Sequence[Piece],
    between: Sequence[Sequence[Piece]],
    layout: Layout,
    before: Separator,
    after: Separator,
) -> Document:
    items: list[Document] = [
        [layout(operand), before, *tokens]
        for operand, tokens in zip(operands, between, strict=False)
    ]
    first, *rest = filled([*items, layout(operands[-1])], after)
    return Group([first, Indented(rest)])
