"""Mathematical symbols from any keyboard."""

import re
from typing import NamedTuple

from workbench.language.lexer import ASCII_SPELLING, KEYWORDS, TEMPORAL_SPELLING

MEANINGS = {
    "∀": "for all", "∃": "there exists", "¬": "not", "∧": "and", "∨": "or", "⇒": "implies",
    "⇔": "if and only if", "⊤": "true", "⊥": "false", "≠": "not equal", "≤": "at most",
    "≥": "at least", "⋅": "multiplied by", "∑": "sum", "∏": "product", "ℕ": "natural numbers",
    "ℤ": "integers", "∈": "element of", "∉": "not an element of", "⊆": "subset of",
    "∅": "empty set", "∩": "intersection", "∪": "union", "⋂": "intersection of a set of sets",
    "⋃": "union of a set of sets", "×": "Cartesian product", "⟨": "opens a tuple or record",
    "⟩": "closes a tuple or record", "≔": "assignment",
    "⟦": "opens a formula about a state", "⟧": "closes a formula about a state", "□": "always",
    "◇": "eventually", "○": "in the next state",
}  # fmt: skip
_HABITS = {
    "in": "∈", "notin": "∉", "not": "¬", "and": "∧", "or": "∨", "implies": "⇒", "iff": "⇔",
    "!=": "≠", "&&": "∧", "||": "∨",
}  # fmt: skip
_SYMBOLS = {word: symbol for symbol, word in (ASCII_SPELLING | TEMPORAL_SPELLING).items()} | _HABITS
_SHORTEST_PREFIX = 3


class Completion(NamedTuple):
    """A symbol that Tab would make of the text before the cursor."""

    length: int  # of the text before the cursor that the symbol replaces
    spelling: str  # which that text is, or begins

    @property
    def symbol(self) -> str:
        return _SYMBOLS[self.spelling]

    @property
    def is_guess(self) -> bool:
        return self.length < len(self.spelling)


def spelling(symbol: str) -> str:
    """Gives the word or sign that Tab turns into the symbol."""
    return next(word for word, meant in _SYMBOLS.items() if meant == symbol)


def completion(before_cursor: str) -> Completion | None:
    """Completes a symbol's spelling, or three or more letters that begin no other and are no
    keyword."""
    if match := re.search(r"(?<![a-zA-Z0-9_])[a-zA-Z]+$", before_cursor[-20:]):
        word = match[0]
        if word in _SYMBOLS:
            return Completion(len(word), word)
        fitting = [other for other in _SYMBOLS if other.startswith(word)]
        if len(fitting) != 1 or len(word) < _SHORTEST_PREFIX or word in KEYWORDS:
            return None
        return Completion(len(word), fitting[0])
    signs = [sign for sign in _SYMBOLS if not sign.isalpha() and before_cursor.endswith(sign)]
    sign = max(signs, key=len, default="")
    if sign == "]]" and before_cursor.count("]") < before_cursor.count("[") + len(sign):
        return None  # as in `a[b[i]]`
    return Completion(len(sign), sign) if sign else None


def can_only_be_symbol(word: str, text: str) -> bool:
    """Whether a word in the text begins a symbol's spelling, and no other word there or keyword."""
    known = " ".join([text, *KEYWORDS, *_SYMBOLS])
    begun = re.findall(rf"\b{re.escape(word)}", known, re.IGNORECASE | re.ASCII)
    return completion(word) is not None and len(begun) == 2  # itself, and the spelling
