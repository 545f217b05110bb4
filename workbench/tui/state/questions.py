"""What the editor asks of the language services. Importing this loads the parser."""

import sys
from collections.abc import Sequence

from workbench.language.diagnostics import Diagnostic
from workbench.language.edits import Fix, TextEdit
from workbench.language.formatting import Unformattable, format_text
from workbench.language.lexer import scan
from workbench.language.source import Source, Span
from workbench.runner.results import JobFailed
from workbench.services import completion, description, fixes, navigation, outline, renaming
from workbench.services.answers import (
    CallHelp,
    Candidate,
    Description,
    OutlineItem,
    RenameRefused,
    Use,
)
from workbench.services.document import Document


class Questions:
    """The questions about one text. A refusal is a `JobFailed`, whose message is for the user."""

    def __init__(self, text: str, earlier: "Questions | None") -> None:
        self.text = text
        self.document: Document = Document(text, earlier.document if earlier else None)

    def candidates(self, offset: int) -> list[Candidate]:
        return completion.complete(self.document, offset).candidates

    def subject(self, offset: int, prefers_call: bool) -> Description | CallHelp | None:
        """Gives what stands at the cursor, or the call that it is in."""
        found = description.describe(self.document, offset)
        if found and found.kind != "expression" and not prefers_call:
            return found
        return description.enclosing_call(self.document, offset) or found

    def definition(self, offset: int) -> Span | None:
        return navigation.definition(self.document, offset)

    def uses(self, offset: int) -> list[Use]:
        return navigation.uses(self.document, offset)

    def outline(self) -> list[OutlineItem]:
        return outline.outline(self.document)

    def renamable(self, offset: int) -> Span:
        try:
            return renaming.renamable(self.document, offset)
        except RenameRefused as refusal:
            raise JobFailed(str(refusal)) from None

    def renaming(self, offset: int, name: str) -> list[TextEdit]:
        try:
            return renaming.rename(self.document, offset, name)
        except RenameRefused as refusal:
            raise JobFailed(str(refusal)) from None

    def fixes(self, diagnostics: Sequence[Diagnostic]) -> list[Fix]:
        """Gives the fixes of the first diagnostic that has any."""
        return next(filter(None, (fixes.quick_fixes(self.document, d) for d in diagnostics)), [])

    def formatted(self, offset: int) -> tuple[str, int]:
        """Gives the text laid out, and the cursor's offset in that."""
        usual_depth = sys.getrecursionlimit()
        try:
            text = format_text(self.text)
        except Unformattable as refusal:
            line, _ = Source(self.text).position(refusal.errors[0].span.start)
            raise JobFailed(f"the text is left as it is; line {line}: {refusal}") from None
        finally:
            sys.setrecursionlimit(usual_depth)  # a deep model raises it, too far for other threads
        return text, _at_same_token(self.text, offset, text)


def _at_same_token(old: str, offset: int, new: str) -> int:
    """Finds a place in another layout of the same tokens.

    Between two of them it keeps to the next, unless it touches the last or is at its line's end.
    """
    last_end = moved_end = 0
    for token, moved in zip(scan(old), scan(new), strict=True):
        if offset < token.start and last_end:
            is_behind = "\n" not in old[last_end:offset] and "\n" in old[offset : token.start]
            return moved_end if offset == last_end or is_behind else moved.start
        if offset < token.end:
            return moved.start + max(offset - token.start, 0)
        last_end, moved_end = token.end, moved.end
    return len(new) if "\n" in old[last_end:offset] else moved_end
