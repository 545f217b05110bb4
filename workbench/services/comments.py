"""Finds the comment that speaks of a declaration."""

from collections.abc import Sequence
from itertools import takewhile

from workbench.language import parameters
from workbench.language.lexer import Token
from workbench.services.document import Document, Placed


def comment_on(document: Document, declaration: Placed | None) -> str:
    """The comments just above a declaration that starts its line, or else the one that follows it
    on its last line. They come without their marks."""
    if declaration is None or declaration.occurrence.extent is None:
        return ""
    start, end = declaration.occurrence.extent.moved(declaration.start)
    index = document.index_at(start)
    tokens = list(document.tokens_around(index))
    symbol = declaration.occurrence.symbol
    if symbol and symbol.space != "member" and not symbol.is_local:
        start = document.spans[index].start  # with `multiple`, `enumtype` or `rectype(n)`
    before = list(takewhile(lambda token: token.start < start, tokens))
    if before and before[-1].kind == "|":  # it leads the line of a constructor
        start = before.pop().start
    after = [token for token in tokens if token.start >= end]
    comments = _above(document.text, before, start) or _trailing(document.text, after, end)
    return "\n".join(_without_marks(c.text) for c in comments if not parameters.is_directive(c))


def _above(text: str, before: Sequence[Token], start: int) -> list[Token]:
    found: list[Token] = []
    for token in reversed(before):
        line_start = text.rfind("\n", 0, token.start) + 1
        is_alone = not text[line_start : token.start].strip()
        if token.kind != "COMMENT" or not is_alone or text.count("\n", token.end, start) > 1:
            break
        found.insert(0, token)
        start = token.start
    return [] if all(map(parameters.is_directive, found)) else found


def _trailing(text: str, after: Sequence[Token], end: int) -> list[Token]:
    for token in after[:2]:
        if token.kind == "COMMENT" and "\n" not in text[end : token.start]:
            return [token]
        if token.kind not in (";", ",", "|"):
            break
    return []


def _without_marks(comment: str) -> str:
    if comment.startswith("//"):
        return comment.lstrip("/").strip()
    lines = comment[2:-2].strip("*").splitlines()
    return "\n".join(line.strip().removeprefix("*").strip() for line in lines).strip()
