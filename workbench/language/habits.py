"""Hints for the spellings that other languages have."""

from collections.abc import Callable, Sequence

from workbench.language.diagnostics import Hint
from workbench.language.edits import Fix, TextEdit
from workbench.language.lexer import Token
from workbench.language.source import Span

_MEANINGS = {
    "=": "equality is `=`",
    "∧": "“and” is `∧` or `/\\`",
    "∨": "“or” is `∨` or `\\/`",
    "¬": "negation is `¬` or `~`",
    "⇔": "equivalence is `⇔` or `<=>`",
    "⇒": "implication is `⇒` or `=>`",
    "≠": "“not equal” is `≠` or `~=`",
    "^": "a power is `a^b`",
    "..": "a range is `a..b`",
    "%": "the remainder is `%`",
    "/": "the quotient is `/`",
}
_SIGNS = {
    "==": "=", "&&": "∧", "||": "∨", "<->": "⇔", "↔": "⇔", "->": "⇒", "→": "⇒", "!=": "≠",
    "<>": "≠", "**": "^", "&": "∧", "…": "..",
}  # fmt: skip
_WORDS = {"and": "∧", "or": "∨", "implies": "⇒", "mod": "%", "div": "/"}
_UPDATES = {"++": "x+1", "+=": "x+e", "-=": "x-e"}
_BEFORE_ASSIGNMENT = (";", "{", "}", "then", "else", "do", "->")


def habit(
    tokens: Sequence[Token], index: int, text: str, accepts: Callable[[str], bool]
) -> Hint | None:
    """The hint for the token at `index`, at which the parser is stuck, if it is such a habit."""
    found, before = tokens[index], tokens[index - 1] if index else None
    starts = [before.start, found.start] if before and before.end == found.start else [found.start]
    for start in starts:
        for sign in (*_SIGNS, *_UPDATES):
            if text.startswith(sign, start) and start + len(sign) > found.start:
                span = Span(start, start + len(sign))
                if sign in _SIGNS:
                    return _respelling(f"`{sign}` is not RISCAL here", span, _SIGNS[sign])
                message = f"`{sign}` is not RISCAL here: write `x ≔ {_UPDATES[sign]}`"
                return Hint(message, _assignment(tokens, span, text))
    if found.kind == "!" and accepts("¬"):
        return _respelling("`!` before a formula is not RISCAL", found.span, "¬")
    if before and before.text == "not" and found.kind == "NAME":
        return _respelling("`not` is not RISCAL", Span(before.start, found.start), "¬")
    if found.text in _WORDS and accepts("∧"):
        return _respelling(f"`{found.text}` is not RISCAL here", found.span, _WORDS[found.text])
    return None


def _respelling(problem: str, span: Span, symbol: str) -> Hint:
    return Hint(f"{problem}: {_MEANINGS[symbol]}", (Fix.replacing(span, symbol),))


def _assignment(tokens: Sequence[Token], sign: Span, text: str) -> tuple[Fix, ...]:
    """The assignment for `x++`, `x += e` or `x -= e`, if that is a whole command."""
    before = [token for token in tokens if token.end <= sign.start]
    after = [token for token in tokens if token.start >= sign.end]
    first = max((i + 1 for i, t in enumerate(before) if t.kind in _BEFORE_ASSIGNMENT), default=0)
    length = next((i for i, token in enumerate(after) if token.kind in (";", "do")), None)
    operator, is_increment = text[sign.start], text.startswith("++", sign.start)
    is_command = 0 < first < len(before) and before[first].kind == "NAME"
    if not is_command or length is None or (length == 0) != is_increment:
        return ()
    target, value = text[before[first].start : before[-1].end], after[:length]
    operand = text[value[0].start : value[-1].end] if value else "1"
    if operator == "-" and length > 1:
        operand = f"({operand})"
    span = Span(before[-1].end, value[-1].end if value else sign.end)
    return (Fix("Write it out with `≔`", (TextEdit(span, f" ≔ {target}{operator}{operand}"),)),)
