"""Finds the comment that speaks of a declaration."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import islice, takewhile

from workbench.language import directives
from workbench.language.lexer import Token, scan
from workbench.services.document import Document, Placed


def comment_on(document: Document, declaration: Placed | None) -> str:
    """The comments just above a declaration that starts its line, or else the one that follows it
    on its last line. They come without their marks."""
    if declaration is None or declaration.occurrence.extent is None:
        return ""
    start, end = declaration.occurrence.extent.moved(declaration.start)
    index = document.index_at(start)
    symbol = declaration.occurrence.symbol
    if symbol and symbol.space != "member" and not symbol.is_local:
        start = document.spans[index].start  # with `multiple`, `enumtype` or `rectype(n)`
    before = _tokens_before(document, index, start)
    if before and before[-1].kind == "|":  # it leads the line of a constructor
        start = before[-1].start
        before = _tokens_before(document, index, start)
    comments = _above(document.text, before, start) or _trailing(document.text, end)
    return "\n".join(_without_marks(c.text) for c in comments if not directives.is_directive(c))


def _tokens_before(document: Document, index: int, offset: int) -> list[Token]:
    """The previous token of a declaration, if there is one, and the comments since."""
    base, tokens = document.spans[index].start, document.chunks[index].tokens
    previous = bisect_left(tokens, offset - base, key=lambda token: token.start) - 1
    gap = document.spans[index - 1].end if index else 0
    start = base + tokens[previous].start if previous >= 0 else gap
    return list(takewhile(lambda token: token.start < offset, scan(document.text, start)))


def _above(text: str, before: Sequence[Token], start: int) -> list[Token]:
    found: list[Token] = []
    for token in reversed(before):
        line_start = text.rfind("\n", 0, token.start) + 1
        is_alone = not text[line_start : token.start].strip()
        if token.kind != "COMMENT" or not is_alone or text.count("\n", token.end, start) > 1:
            break
        found.insert(0, token)
        start = token.start
    return [] if all(map(directives.is_directive, found)) else found


def _trailing(text: str, end: int) -> list[Token]:
    for token in islice(scan(text, end), 2):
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
