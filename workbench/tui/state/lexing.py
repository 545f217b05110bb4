"""Reading RISCAL a line at a time, so that an edit costs little however long the text is."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from workbench.language.lexer import Token, scan

CONTEXTUAL = "CONTEXTUAL"  # the kind of a name that is a keyword where it stands
_OPENING = "/* "
_BEFORE_PART = (";", "{", "}", "∅")
_BRACES, _BRACKETS = {"{": 1, "}": -1}, {"[": 1, "]": -1, "⟦": 1, "⟧": -1}
_NO_TOKEN = Token("", "", 0, 0)


class Context(NamedTuple):
    """What the reading of a line depends on. Only `in_comment` is kept up outside a system."""

    in_comment: bool = False
    braces: int | None = None  # those that are open in a system
    brackets: int | None = None  # those that are open in an `ltl` clause
    last: str = ";"  # the kind of the last token


TOP_LEVEL = Context()


def contexts(lines: Sequence[str]) -> list[Context]:
    """Gives the context in which each line starts."""
    found, context = [], TOP_LEVEL
    for line in lines:
        found.append(context)
        if context != TOP_LEVEL or "/*" in line or "system" in line:
            context = _read(line, context)[1]
    return found


def line_tokens(line: str, context: Context = TOP_LEVEL) -> Sequence[Token]:
    """Gives a line's tokens, with its comments and the rest of one that began above."""
    return _read(line, context)[0]


def line_code(line: str, context: Context) -> list[Token]:
    return [token for token in line_tokens(line, context) if "COMMENT" not in token.kind]


@lru_cache(maxsize=8192)
def _read(line: str, context: Context) -> tuple[list[Token], Context]:
    """Gives the line's tokens, and the context of the next line."""
    shift = len(_OPENING) if context.in_comment else 0
    tokens = [
        token._replace(start=max(token.start - shift, 0), end=token.end - shift)
        for token in scan(_OPENING[:shift] + line)
    ]
    code = [index for index, token in enumerate(tokens) if "COMMENT" not in token.kind]
    padded = [_NO_TOKEN, *(tokens[index] for index in code), _NO_TOKEN]
    for index, before, token, after in zip(code, padded, padded[1:], padded[2:], strict=False):
        if token.kind == "NAME" and _is_keyword(token.text, before, after, context):
            tokens[index] = token._replace(kind=CONTEXTUAL)
        context = _past(tokens[index], context)
    context = TOP_LEVEL if context.braces is None else context
    return tokens, context._replace(in_comment=bool(tokens) and tokens[-1].kind == "OPEN_COMMENT")


def _is_keyword(word: str, before: Token, after: Token, context: Context) -> bool:
    starts_part = context.last in _BEFORE_PART
    match word:
        case "axiom":
            return starts_part and after.kind == "NAME"
        case "shared" | "distributed":
            return starts_part and after.text == "system"
        case "system":
            return context.last == CONTEXTUAL and before.text in ("shared", "distributed")
        case "init" | "action" | "ltl":
            return starts_part and context.braces == 1
        case "fairness" if context.brackets is None:
            return context.braces == 1 and after.kind == "NAME" and after.text != word
        case "fairness":
            return context.brackets == 1 and before.kind == "[" and after.kind == "]"
        case "U" | "W":
            return context.brackets == 0 and context.last in ("⟧", "]", ")")
        case "Next":
            return context.brackets == 0 and after.kind not in (":", ".", ",", "∈", "in", "with")
    return context.last == CONTEXTUAL and before.text == "fairness"


def _past(token: Token, context: Context) -> Context:
    _, braces, brackets, _ = context
    keyword = token.text if token.kind == CONTEXTUAL else ""
    if keyword == "system":
        braces = 0
    elif braces is not None and token.kind in _BEFORE_PART:
        braces = max(braces + _BRACES.get(token.kind, 0), 0) or None
    if keyword == "ltl":
        brackets = 0
    elif brackets is not None:
        brackets += _BRACKETS.get(token.kind, 0)
    is_over = token.kind == ";" and braces == 1
    return Context(False, braces, None if is_over else brackets, token.kind)
