"""Syntax colours, a line at a time, for RISCAL and for SMT-LIB."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rich.text import Span, Text

from workbench.language.lexer import ASCII_SPELLING, KEYWORDS, Token, scan
from workbench.language.source import printable

_ROLES = {
    **dict.fromkeys([*ASCII_SPELLING, *"= < > + - / % ^ \\ ∉ # .. -> |".split()], "symbol"),
    **dict.fromkeys([*KEYWORDS, *"∀∃∑∏"], "keyword"),
    **dict.fromkeys("ℕ ℤ Bool Unit Set Tuple Record Map Array".split(), "type"),
    **dict.fromkeys(["NUMBER", "⊤", "⊥"], "number"),
    **dict.fromkeys(["COMMENT", "OPEN_COMMENT"], "comment"),
    "STRING": "string",
}
_SMT = re.compile(
    r"(?P<none>\|[^|]*\|)|(?P<comment>;.*)"
    r"|(?<![^\s(])(?:(?P<number>#[bx]\w+|\d+|true|false)"
    r"|(?P<keyword>assert|check-sat|(?:declare|define|set|get)-[a-z]+|forall|exists|let)"
    r"|(?P<type>Bool|BitVec)"
    r"|(?P<symbol>and|or|not|xor|ite|distinct|=>?|bv[a-z]+|concat|extract|\w+_extend))(?![^\s)])"
)
_OPENING = "/* "
_LONGEST_TOKEN = 200
_MOST_COLOURED = 2_000  # characters of one line


def _tokens(line: str, in_comment: bool) -> list[Token]:
    """Scans one line. Inside a block comment, the comment is first opened again."""
    return list(scan(_OPENING + line if in_comment else line))


@lru_cache(maxsize=4096)
def _riscal_spans(line: str, in_comment: bool) -> list[Span]:
    shift = len(_OPENING) if in_comment else 0
    return [
        Span(max(token.start - shift, 0), token.end - shift, _ROLES[token.kind])
        for token in _tokens(line[:_MOST_COLOURED], in_comment)
        if token.kind in _ROLES and token.end > shift
    ]


@lru_cache(maxsize=4096)
def _ends_in_comment(line: str, in_comment: bool) -> bool:
    return any(token.kind == "OPEN_COMMENT" for token in _tokens(line, in_comment))


def comment_states(lines: Sequence[str]) -> list[bool]:
    """Says for each line whether it starts inside a block comment."""
    states, inside = [], False
    for line in lines:
        states.append(inside)
        if ("*/" if inside else "/*") in line:
            inside = _ends_in_comment(line, inside)
    return states


def riscal(line: str, in_comment: bool = False) -> Text:
    return Text(printable(line), end="", no_wrap=True, spans=list(_riscal_spans(line, in_comment)))


def smtlib(line: str, start: int, width: int) -> Text:
    """Colours only the part of the line that is in view, since a line may be megabytes long."""
    lead = min(start, _LONGEST_TOKEN)  # a token may begin left of the view
    part = printable(line[start - lead : start + width])
    spans = [Span(*match.span(), match.lastgroup or "none") for match in _SMT.finditer(part)]
    return Text(part, spans=spans)[lead:] if len(part) > lead else Text()
