"""The fixes that a diagnostic knows, spelt as the text spells its symbols."""

import re
from itertools import pairwise

from workbench.language.diagnostics import Diagnostic
from workbench.language.edits import Fix, TextEdit
from workbench.language.lexer import scan
from workbench.language.spelling import kept_apart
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
    """The edit in the text's spelling, after the comments that it would otherwise delete."""
    text, (start, end) = document.text, edit.span
    old, new = text[start:end], document.spelt(edit.text)
    comments = "".join(
        old[token.start : following.start if following else None]
        for token, following in pairwise([*scan(old), None])
        if token and token.kind == "COMMENT" and token.text not in new
    )
    lead = " " if comments and not text[start - 1 : start].isspace() else ""
    return kept_apart(text, TextEdit(edit.span, lead + comments + new))
