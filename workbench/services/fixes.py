"""The fixes that a diagnostic knows, spelt as the text spells its symbols."""

import re

from workbench.language.diagnostics import Diagnostic
from workbench.language.edits import Fix, TextEdit
from workbench.language.lexer import scan
from workbench.services.document import Document

_QUOTED = re.compile("`([^`]*)`")


def quick_fixes(document: Document, diagnostic: Diagnostic) -> list[Fix]:
    return [
        Fix(
            _QUOTED.sub(lambda code: f"`{document.spelt(code[1])}`", fix.title),
            tuple(_fitted(document, edit) for edit in fix.edits),
        )
        for fix in diagnostic.fixes
    ]


def _fitted(document: Document, edit: TextEdit) -> TextEdit:
    """The edit in the text's spelling, with a space where it would run into a neighbour."""
    text, (start, end) = document.spelt(edit.text), edit.span
    if not text:
        return edit
    before, after = document.text[max(start - 1, 0) : start], document.text[end : end + 1]
    lead = " " if _run_together(before, text) else ""
    return TextEdit(edit.span, lead + text + (" " if _run_together(text, after) else ""))


def _run_together(left: str, right: str) -> bool:
    return any(token.start < len(left) < token.end for token in scan(left + right))
