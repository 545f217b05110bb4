"""From a name to its definition and to its uses."""

from workbench.language.source import Span
from workbench.services.answers import Use
from workbench.services.document import Document


def definition(document: Document, offset: int) -> Span | None:
    """Where the name at the cursor is defined. That of `old_x` is the one of `x`, and any other
    implicit name leads to the form that provides it."""
    here = document.occurrence_at(offset)
    if here is None or (symbol := here.occurrence.symbol) is None:
        return None
    if symbol.home:
        return symbol.home.moved(here.start)
    declaration = document.declaration_of(symbol, here)
    return declaration.span if declaration else None


def uses(document: Document, offset: int) -> list[Use]:
    """All places of the name at the cursor, its declarations too, in the order of the text."""
    here = document.occurrence_at(offset)
    if here is None or (symbol := here.occurrence.symbol) is None:
        return []
    return [Use(p.span, p.occurrence.access) for p in document.occurrences_of(symbol, here)]
