"""Respelling a text in Unicode or in ASCII. Its tokens, comments and strings stay as they are."""

import re
from collections.abc import Callable
from itertools import pairwise

from workbench.language.lexer import ASCII_SPELLING, Token, scan

_VERBATIM = ("COMMENT", "OPEN_COMMENT", "STRING", "ERROR")
_BINDERS = frozenset("∀∃∑∏")
_INFIX_WORDS = frozenset("∈⊆∩∪×")


def to_ascii(text: str) -> str:
    """The text with each symbol in ASCII, except for `∉`, which has no such spelling."""
    return _respelt(text, _ascii_word, _ascii_gap)


def to_unicode(text: str) -> str:
    return _respelt(text, _unicode_word, _unicode_gap)


def spaced_spelling(symbol: str) -> str:
    """The ASCII for a symbol, with the spaces that keep it apart from any names around it."""
    word = ASCII_SPELLING[symbol]
    if symbol in _INFIX_WORDS:
        return f" {word} "
    return f"{word} " if symbol in _BINDERS or symbol in "⋂⋃" else word


def _ascii_word(token: Token, _following: str) -> str:
    if token.kind in ("NAME", "NUMBER"):
        return token.text
    return ASCII_SPELLING.get(token.kind, token.kind)


def _unicode_word(token: Token, following: str) -> str:
    is_empty_block = token.kind == "∅" and following != "["
    return token.kind if token.kind in ASCII_SPELLING and not is_empty_block else token.text


def _ascii_gap(gap: str, left: Token, right: Token) -> str:
    if gap:
        return re.sub(r"[^\x00-\x7f]", " ", gap)
    becomes_word = left.text in _BINDERS | _INFIX_WORDS or right.text in _INFIX_WORDS
    return " " if becomes_word else ""


def _unicode_gap(gap: str, left: Token, _right: Token) -> str:
    return "" if gap == " " and left.kind in _BINDERS and left.text.isascii() else gap


def _respelt(
    text: str, word_for: Callable[[Token, str], str], gap_for: Callable[[str, Token, Token], str]
) -> str:
    tokens = list(scan(text))
    code = [token for token in tokens if token.kind != "COMMENT"]
    following = {token: after.kind for token, after in pairwise(code)}
    pieces: list[str] = []
    last: Token | None = None
    for token in tokens:
        word = token.text if token.kind in _VERBATIM else word_for(token, following.get(token, ""))
        if last is None:
            gap = text[: token.start]
        else:
            gap = gap_for(text[last.end : token.start], last, token)
            if not gap and would_merge(pieces[-1], word):
                gap = " "
        pieces += [gap, word]
        last = token
    return "".join(pieces) + text[last.end if last else 0 :]


def would_merge(left: str, right: str) -> bool:
    """Whether two tokens are read differently if nothing stands between them."""
    return next(scan(left + right)).end != len(left)
