"""Says of each token what it is, for highlighting."""

from workbench.language.lexer import KEYWORDS, scan
from workbench.language.readings import CONTEXTUAL_WORDS
from workbench.language.source import Span
from workbench.services.answers import ClassifiedToken, TokenClass
from workbench.services.document import Document

_CLASSES: dict[str, TokenClass] = {
    **dict.fromkeys([*KEYWORDS, *"∀∃∑∏"], "keyword"),
    **dict.fromkeys("ℕ ℤ Bool Unit Set Tuple Record Map Array".split(), "builtin_type"),
    **dict.fromkeys("( ) [ ] { } ⟨ ⟩ , ; : . _".split(), "punctuation"),
    **dict.fromkeys(["⊤", "⊥"], "truth"),
    **dict.fromkeys(["COMMENT", "OPEN_COMMENT"], "comment"),
    **dict.fromkeys(["NAME", "ERROR"], "unknown"),
    "NUMBER": "number",
    "STRING": "string",
}
_CLASSES_OF_ROLES: dict[str, TokenClass] = {
    **dict.fromkeys(CONTEXTUAL_WORDS.values(), "keyword"),
    "EMPTY_BLOCK": "punctuation",
}


def lexical_class(kind: str) -> TokenClass:
    """What a token of this kind is, as far as one can tell without its context."""
    return _CLASSES.get(kind, "operator")


def classify(document: Document, within: Span | None = None) -> list[ClassifiedToken]:
    """All tokens in the order of the text, or those that overlap `within`."""
    start, end = within or Span(0, len(document.text))
    first, last = document.index_at(start), document.index_at(end)
    known: dict[int, ClassifiedToken] = {}
    for index in range(max(first, 0), last + 1):
        known |= {token.span.start: token for token in _in_context(document, index)}
    found = []
    for token in scan(document.text, document.spans[first].start if first >= 0 else 0):
        if token.start >= end:
            break
        if token.end > start:
            lexical = ClassifiedToken(token.span, lexical_class(token.kind))
            found.append(known.get(token.start, lexical))
    return found


def _in_context(document: Document, index: int) -> list[ClassifiedToken]:
    """The tokens of a declaration whose class depends on their place."""
    start, parsed = document.spans[index].start, document.chunks[index].parsed
    found = [
        ClassifiedToken(token.span.moved(start), _CLASSES_OF_ROLES[role])
        for token, role in zip(parsed.tokens, parsed.roles, strict=True)
        if role in _CLASSES_OF_ROLES
    ]
    for placed in document.occurrences(index):
        if symbol := placed.occurrence.symbol:
            is_declaration = placed.occurrence.access == "declaration"
            found.append(ClassifiedToken(placed.span, symbol.kind, is_declaration))
        elif placed.occurrence.space == "fairness":
            found.append(ClassifiedToken(placed.span, "keyword"))
    return found
