"""Highlighting, through semantic tokens."""

from collections.abc import Iterator

from lsprotocol import types

from workbench.language.source import Span
from workbench.lsp.buffer import Buffer
from workbench.lsp.features.kinds import kinds_of
from workbench.lsp.model import OpenModel
from workbench.services.classification import classify

_TYPES = {kind: number for number, kind in enumerate(types.SemanticTokenTypes)}
_DECLARATION, _READONLY = 1, 2  # the bits of the legend's modifiers
LEGEND = types.SemanticTokensLegend([kind.value for kind in _TYPES], ["declaration", "readonly"])


def all_tokens(model: OpenModel, _: types.SemanticTokensParams) -> types.SemanticTokens:
    return _tokens(model, None)


def tokens_in_range(
    model: OpenModel, params: types.SemanticTokensRangeParams
) -> types.SemanticTokens:
    return _tokens(model, model.buffer.span(params.range))


def _tokens(model: OpenModel, within: Span | None) -> types.SemanticTokens:
    """Five numbers for each token. Its place is relative to the token before it."""
    data: list[int] = []
    last = types.Position(0, 0)
    for token in classify(model.document, within):
        kinds = kinds_of(token.kind)
        if kinds.token is None:
            continue
        modifiers = _DECLARATION if token.is_declaration else 0
        if kinds.is_readonly:
            modifiers |= _READONLY
        for piece in _line_by_line(model.buffer, token.span):
            start, lines = piece.start, piece.start.line - last.line
            columns = start.character - (0 if lines else last.character)
            length = piece.end.character - start.character
            data += [lines, columns, length, _TYPES[kinds.token], modifiers]
            last = start
    return types.SemanticTokens(data)


def _line_by_line(buffer: Buffer, span: Span) -> Iterator[types.Range]:
    """Few editors take a token of several lines."""
    start = span.start
    for line in buffer.text[span.start : span.end].split("\n"):
        if line:
            yield buffer.range(Span(start, start + len(line)))
        start += len(line) + 1
