"""Texts with a mark for the cursor."""

from workbench.services.document import Document

CURSOR = "▮"


def at_cursor(text):
    """The document without the mark, and the mark's offset."""
    return Document(text.replace(CURSOR, "")), text.index(CURSOR)


def bracketed(text, spans):
    """The text with each span in «»."""
    for start, end in sorted(spans, reverse=True):
        text = f"{text[:start]}«{text[start:end]}»{text[end:]}"
    return text
