"""Turns any text into tokens. What makes no sense becomes an `ERROR` token."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from workbench.language.source import Span

ASCII_SPELLING = {
    "ℕ": "Nat", "ℤ": "Int", "⊤": "true", "⊥": "false", "≔": ":=",
    "¬": "~", "∧": "/\\", "∨": "\\/", "⇒": "=>", "⇔": "<=>", "∀": "forall", "∃": "exists",
    "≠": "~=", "≤": "<=", "≥": ">=", "⋅": "*", "∑": "sum", "∏": "product", "×": "times",
    "∅": "{}", "∈": "isin", "⊆": "subseteq", "∩": "intersect", "∪": "union",
    "⋂": "Intersect", "⋃": "Union", "⟨": "<<", "⟩": ">>",
}  # fmt: skip

TEMPORAL_SPELLING = {"⟦": "[[", "⟧": "]]", "□": "[]", "◇": "<>", "○": "Next"}
"""The ASCII for the symbols of LTL. It has this meaning only in an `ltl` clause."""

# What a symbol turns into on slides and in PDF files.
_LOOKALIKES = {
    "∑": ["Σ"], "∏": ["Π"], "⟨": ["\u2329", "\u3008"], "⟩": ["\u232a", "\u3009"],
    "⋅": ["·", "∙", "∗"], "-": ["\u2212", "\u2010", "\u2011", "\u2013"],
    "≤": ["⩽", "≦"], "≥": ["⩾", "≧"], "⇒": ["⟹", "=⇒"], "⇔": ["⟺", "⇐⇒"],
    "≠": ["=\u0338", "\u0338="], "∉": ["∈\u0338", "\u0338∈"], "∈": ["∊"],
    "|": ["∣"], "\\": ["∖"], ":": ["∶"], "^": ["ˆ"], "¬": ["∼", "˜"],
    "⟦": ["〚"], "⟧": ["〛"], "□": ["◻", "☐"], "◇": ["◊", "⋄", "♢"], "○": ["◯"],
}  # fmt: skip

KEYWORDS = frozenset(
    """val var type enumtype rectype and fun pred proc theorem multiple requires ensures decreases
    modular invariant return with in choose min max if then else match let letpar assert print
    check while do for Bool Unit Set Tuple Record Map Array""".split()
)
_PUNCTUATION = "( ) [ ] { } , ; : . .. ! | # + - / % ^ \\ = < > -> _ ∉".split()
_BRACE_STEPS = {"{": 1, "}": -1}

_KINDS = {
    **{word: word for word in (*KEYWORDS, *_PUNCTUATION, *ASCII_SPELLING, *TEMPORAL_SPELLING)},
    **{spelling: symbol for symbol, spelling in ASCII_SPELLING.items()},
    **{other: symbol for symbol, others in _LOOKALIKES.items() for other in others},
}
_SYMBOLS = sorted((s for s in _KINDS if not (s.isascii() and s.isalpha())), key=len, reverse=True)
_LETTER = "a-zA-Z\ufb00-\ufb06\u210e\U0001d400-\U0001d6a3"  # with ligatures and italics
_TOKEN = re.compile(
    "[\\s\u200b-\u200f\u2060\ufeff\xad\x1a]*(?:"
    f"(?P<NAME>[{_LETTER}][{_LETTER}0-9_]*)"
    r"|(?P<COMMENT>//[^\n]*|/\*.*?\*/)"
    r"|(?P<OPEN_COMMENT>/\*.*)"
    f"|(?P<SYMBOL>{'|'.join(map(re.escape, _SYMBOLS))})"
    r"|(?P<NUMBER>[0-9]+)"
    r'|(?P<STRING>"[^"\n]*"|“[^”\n]*”)'
    r"|(?P<ERROR>.)|\Z)",
    re.DOTALL,
)


class Token(NamedTuple):
    """`kind` is a keyword, a symbol in its Unicode spelling, or one of `NAME`, `NUMBER`,
    `STRING`, `COMMENT`, `OPEN_COMMENT` and `ERROR`."""

    kind: str
    text: str
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def brace_step(self) -> int:
        """How it changes the number of open braces."""
        return _BRACE_STEPS.get(self.kind, 0)


def scan(text: str, offset: int = 0) -> Iterator[Token]:
    """All tokens from this offset on, comments too."""
    for match in _TOKEN.finditer(text, offset):
        kind = match.lastgroup
        if kind is None:
            return
        word = match[kind]
        start, end = match.span(kind)
        if kind == "NAME" and not word.isascii():
            word = unicodedata.normalize("NFKC", word)
        yield Token(_KINDS.get(word, kind), word, start, end)


def code_tokens(text: str) -> list[Token]:
    return [token for token in scan(text) if token.kind != "COMMENT"]
