"""Respelling a text in Unicode or in ASCII. Its tokens, comments and strings stay as they are."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from workbench.language.edits import TextEdit
from workbench.language.lexer import ASCII_SPELLING, TEMPORAL_SPELLING, Token, code_tokens, scan
from workbench.language.source import Span
from workbench.language.syntax import Syntax

_VERBATIM = ("COMMENT", "OPEN_COMMENT", "STRING", "ERROR")
_BINDERS = frozenset("∀∃∑∏")
_INFIX_WORDS = frozenset("∈⊆∩∪×")
_LAST_WORD_OR_SIGN = re.compile(r"\w+\Z|.\Z")
_REACH = 200  # characters before an edit, in which the start of a word is looked for


def to_ascii(text: str) -> str:
    """The text with each symbol in ASCII, except for `∉`, which has no such spelling."""
    return _respelt(text, _ascii_word, _ascii_gap)


def to_unicode(text: str) -> str:
    """The ASCII for LTL changes only in a declaration that parses, since `a[b[i]]` has it too."""
    return _respelt(_with_temporal_symbols(text), _unicode_word, _unicode_gap)


def spaced_spelling(symbol: str) -> str:
    """The ASCII for a symbol, with the spaces that keep it apart from any names around it."""
    word = ASCII_SPELLING[symbol]
    if symbol in _INFIX_WORDS:
        return f" {word} "
    return f"{word} " if symbol in _BINDERS or symbol in "⋂⋃" else word


def _ascii_word(token: Token, _following: str) -> str:
    if token.kind in ("NAME", "NUMBER"):
        return token.text
    return ASCII_SPELLING.get(token.kind) or TEMPORAL_SPELLING.get(token.kind, token.kind)


def _unicode_word(token: Token, following: str) -> str:
    is_empty_block = token.kind == "∅" and following != "["
    return token.kind if token.kind in ASCII_SPELLING and not is_empty_block else token.text


def _ascii_gap(gap: str, left: Token, right: Token) -> str:
    if gap:
        return re.sub(r"[^\x00-\x7f]", " ", gap)
    becomes_word = left.text in _BINDERS | _INFIX_WORDS or right.text in _INFIX_WORDS
    return " " if becomes_word or left.kind == "○" else ""


def _unicode_gap(gap: str, left: Token, _right: Token) -> str:
    return "" if gap == " " and left.kind in _BINDERS and left.text.isascii() else gap


def _with_temporal_symbols(text: str) -> str:
    if "ltl" not in text:
        return text
    from workbench.language.parser import parse  # the workbench starts without it

    for parsed in reversed(parse(text)):
        for span, symbol in sorted(_temporal_symbols(parsed.tree, parsed.text), reverse=True):
            start, end = span.moved(parsed.span.start)
            if "".join(text[start:end].split()) == TEMPORAL_SPELLING[symbol]:  # and no comment
                if symbol == "○" and text.startswith(" ", end):  # only the word needed the space
                    end += 1
                text = text[:start] + symbol + text[end:]
    return text


def _temporal_symbols(tree: Syntax | None, text: str) -> Iterator[tuple[Span, str]]:
    """Where each symbol of LTL stands in a declaration, however it is spelt."""

    def tokens_between(start: int, end: int) -> Span:
        tokens = code_tokens(text[start:end])
        return Span(tokens[0].start, tokens[-1].end).moved(start)

    pending = [tree] if tree else []
    while pending:
        node = pending.pop()
        pending += node.parts
        if node.kind == "state_formula":
            yield tokens_between(node.start, node.parts[0].start), "⟦"
            yield tokens_between(node.parts[0].end, node.end), "⟧"
        elif node.kind == "unary" and node.word in TEMPORAL_SPELLING:
            yield tokens_between(node.start, node.parts[0].start), node.word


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
    """Whether two pieces of code are read differently if nothing stands between them."""
    return any(token.start < len(left) < token.end for token in scan(left + right))


def kept_apart(text: str, edit: TextEdit) -> TextEdit:
    """The edit of a text, with a space wherever two tokens would otherwise run together."""
    start, end = edit.span
    before = _LAST_WORD_OR_SIGN.search(text, max(start - _REACH, 0), start)
    left, right = before[0] if before else "", text[end : end + 1]
    new = f" {edit.text}" if would_merge(left, edit.text or right) else edit.text
    return TextEdit(edit.span, f"{new} " if would_merge(new, right) else new)
