"""Syntax colours, a line at a time, for RISCAL and for SMT-LIB."""

import re
from functools import lru_cache

from rich.text import Span, Text

from workbench.language.lexer import ASCII_SPELLING, KEYWORDS, TEMPORAL_SPELLING
from workbench.language.source import printable
from workbench.tui.state.lexing import CONTEXTUAL, TOP_LEVEL, Context, line_tokens

_ROLES = {
    **dict.fromkeys([*ASCII_SPELLING, *"= < > + - / % ^ \\ ∉ # .. -> |".split()], "symbol"),
    **dict.fromkeys(TEMPORAL_SPELLING, "symbol"),
    **dict.fromkeys([*KEYWORDS, CONTEXTUAL, *"∀∃∑∏□◇○"], "keyword"),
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
_LONGEST_TOKEN = 200
_MOST_COLOURED = 2_000  # characters of one line


@lru_cache(maxsize=4096)
def _riscal_spans(line: str, context: Context) -> list[Span]:
    return [
        Span(token.start, token.end, _ROLES[token.kind])
        for token in line_tokens(line[:_MOST_COLOURED], context)
        if token.kind in _ROLES and token.end > 0
    ]


def riscal(line: str, context: Context = TOP_LEVEL) -> Text:
    return Text(printable(line), end="", no_wrap=True, spans=list(_riscal_spans(line, context)))


def smtlib(line: str, start: int, width: int) -> Text:
    """Colours only the part of the line that is in view, since a line may be megabytes long."""
    lead = min(start, _LONGEST_TOKEN)  # a token may begin left of the view
    part = printable(line[start - lead : start + width])
    spans = [Span(*match.span(), match.lastgroup or "none") for match in _SMT.finditer(part)]
    return Text(part, spans=spans)[lead:] if len(part) > lead else Text()
