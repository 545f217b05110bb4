"""What changes the text: renaming, quick fixes and formatting. The editor makes the changes."""

from collections.abc import Iterable, Iterator

from lsprotocol import types

from workbench.language.edits import TextEdit
from workbench.language.formatting import Unformattable, format_text
from workbench.language.lexer import scan
from workbench.language.source import Span, printable
from workbench.lsp import diagnostics
from workbench.lsp.connection import RequestFailed
from workbench.lsp.model import OpenModel
from workbench.services import renaming
from workbench.services.answers import RenameRefused
from workbench.services.fixes import quick_fixes

ACTIONS = types.CodeActionOptions([types.CodeActionKind.QuickFix])


def prepare_rename(model: OpenModel, params: types.PrepareRenameParams) -> types.Range:
    try:
        span = renaming.renamable(model.document, model.buffer.offset(params.position))
    except RenameRefused as refusal:
        raise RequestFailed(printable(str(refusal))) from None
    return model.buffer.range(span)


def rename(model: OpenModel, params: types.RenameParams) -> types.WorkspaceEdit:
    offset = model.buffer.offset(params.position)
    try:
        return _workspace_edit(model, renaming.rename(model.document, offset, params.new_name))
    except RenameRefused as refusal:
        raise RequestFailed(printable(str(refusal))) from None


async def code_actions(model: OpenModel, params: types.CodeActionParams) -> list[types.CodeAction]:
    """The fixes for the diagnostics on the lines of the range, where the cursor may be anywhere."""
    wanted = params.context.only
    if wanted and types.CodeActionKind.QuickFix not in wanted:
        return []
    draft = await model.draft()
    actions = []
    for diagnostic in draft.diagnostics if draft else ():
        sent = diagnostics.of_language(diagnostic, model.buffer)
        start, end = sent.range.start.line, sent.range.end.line
        if start <= params.range.end.line and params.range.start.line <= end:
            actions += [
                types.CodeAction(
                    printable(fix.title),
                    types.CodeActionKind.QuickFix,
                    [sent],
                    is_preferred=rank == 0,
                    edit=_workspace_edit(model, fix.edits),
                )
                for rank, fix in enumerate(quick_fixes(model.document, diagnostic))
            ]
    return actions


def formatting(model: OpenModel, _: types.DocumentFormattingParams) -> list[types.TextEdit]:
    return model.buffer.edits(_layout_edits(model))


def range_formatting(
    model: OpenModel, params: types.DocumentRangeFormattingParams
) -> list[types.TextEdit]:
    """The edits of the whole text's layout that end within the range."""
    start, end = model.buffer.span(params.range)
    return model.buffer.edits(e for e in _layout_edits(model) if start <= e.span.end < end)


def _layout_edits(model: OpenModel) -> list[TextEdit]:
    """Only the white space that differs is replaced, so that the cursor and marks stay put."""
    text = model.buffer.text
    try:
        formatted = format_text(text)
    except Unformattable as refusal:
        line = model.buffer.position(refusal.errors[0].span.start).line + 1
        raise RequestFailed(printable(f"not formatted: line {line}: {refusal}")) from None
    gaps = zip(_gaps(text), _gaps(formatted), strict=True)
    edits = (TextEdit(old, formatted[new.start : new.end]) for old, new in gaps)
    return [edit for edit in edits if edit.text != text[edit.span.start : edit.span.end]]


def _gaps(text: str) -> Iterator[Span]:
    """What lies before, between and after the tokens and comments."""
    end = 0
    for token in scan(text):
        yield Span(end, token.start)
        end = token.end
    yield Span(end, len(text))


def _workspace_edit(model: OpenModel, edits: Iterable[TextEdit]) -> types.WorkspaceEdit:
    """If the editor can check it, the edit names the version of the text that it is for."""
    changes = model.buffer.edits(edits)
    if not model.connection.capability("workspace.workspace_edit.document_changes"):
        return types.WorkspaceEdit({model.uri: changes})
    text = types.OptionalVersionedTextDocumentIdentifier(model.uri, model.version)
    return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(text, changes)])
