"""Changes to a text, as data."""

from collections.abc import Iterable
from typing import NamedTuple

from workbench.language.source import Span


class TextEdit(NamedTuple):
    """Puts `text` in the place of `span`. With an empty span it inserts."""

    span: Span
    text: str

    @classmethod
    def insertion(cls, offset: int, text: str) -> "TextEdit":
        return cls(Span(offset, offset), text)

    def moved(self, shift: int) -> "TextEdit":
        return TextEdit(self.span.moved(shift), self.text)


class Fix(NamedTuple):
    """A way to mend what a diagnostic reports. Its edits don't overlap.

    It spells symbols in Unicode; `services.quick_fixes` gives it the spelling of the file.
    """

    title: str
    edits: tuple[TextEdit, ...]

    @classmethod
    def replacing(cls, span: Span, text: str) -> "Fix":
        return cls(f"Change to `{text}`", (TextEdit(span, text),))

    @classmethod
    def inserting(cls, offset: int, text: str) -> "Fix":
        return cls(f"Insert `{text.strip()}`", (TextEdit.insertion(offset, text),))

    @classmethod
    def parenthesizing(cls, span: Span, title: str) -> "Fix":
        return cls(title, parentheses_around(span))

    def moved(self, shift: int) -> "Fix":
        return Fix(self.title, tuple(edit.moved(shift) for edit in self.edits))


def parentheses_around(span: Span) -> tuple[TextEdit, TextEdit]:
    return TextEdit.insertion(span.start, "("), TextEdit.insertion(span.end, ")")


def in_order(edits: Iterable[TextEdit]) -> list[TextEdit]:
    """From the first to the last. Insertions at one place keep their order, and come before a
    replacement that starts there."""
    return sorted(edits, key=lambda edit: edit.span)


def edited(text: str, edits: Iterable[TextEdit]) -> str:
    """The text after edits that don't overlap. All their offsets are those of `text`."""
    pieces, done = [], 0
    for edit in in_order(edits):
        pieces += [text[done : edit.span.start], edit.text]
        done = edit.span.end
    return "".join(pieces) + text[done:]
