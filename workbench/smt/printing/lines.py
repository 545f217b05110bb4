"""S-expressions, and how they are broken into lines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from workbench.language.source import Span, printable, shorten
from workbench.smt import terms

WIDTH = 96
_DEEPEST_INDENT = 48

Line = tuple[str, Span]


class Form(NamedTuple):
    """`(head items…)`. `flat` is all of it on one line, if that is short enough."""

    head: str
    items: Sequence[Form | str]
    span: Span | None
    flat: str | None


Doc = Form | str


def form(head: str, items: Sequence[Doc], span: Span | None = None) -> Form:
    texts, length = [head] if head else [], len(head)
    for item in items:
        text = item if isinstance(item, str) else item.flat
        if text is None or (length := length + len(text) + 1) > WIDTH:
            return Form(head, items, span, None)
        texts.append(text)
    return Form(head, items, span, f"({' '.join(texts)})")


def comment(text: str) -> str:
    return "; " + shorten(printable(" ".join(text.split())), WIDTH)


def lay_out(doc: Doc, span: Span, lines: list[Line], indent: int = 0) -> None:
    """Append the lines of an S-expression, each with the source that it is for."""
    terms.store().budget.tick()
    margin = " " * min(indent, _DEEPEST_INDENT)
    if isinstance(doc, str):
        lines.append((margin + doc, span))
        return
    span = doc.span or span
    if doc.flat and len(margin) + len(doc.flat) <= WIDTH:
        lines.append((margin + doc.flat, span))
        return
    lines.append((f"{margin}({doc.head}", span))
    first = len(lines)
    if all(isinstance(item, str) for item in doc.items):
        _fill(margin + " ", doc.items, span, lines)
    else:
        for position, item in enumerate(doc.items):
            # A chain of `let`s, or of `else` branches, reads as a list and not as a staircase.
            chained = doc.head in ("let", "ite") and position == len(doc.items) - 1
            chained = chained and isinstance(item, Form) and item.head == doc.head
            step = 2 if doc.head else 1
            lay_out(item, span, lines, indent if chained else indent + step)
    if not doc.head:
        lines[first - 1 : first + 1] = [(f"{margin}({lines[first][0].lstrip()}", lines[first][1])]
    lines[-1] = (lines[-1][0] + ")", lines[-1][1])


def _fill(margin: str, words: Sequence[Doc], span: Span, lines: list[Line]) -> None:
    """Append the words, as many on each line as fit."""
    each = max((WIDTH - len(margin)) // (max(map(len, words)) + 1), 1)
    for start in range(0, len(words), each):
        terms.store().budget.tick()
        lines.append((f"{margin} {' '.join(map(str, words[start : start + each]))}", span))
