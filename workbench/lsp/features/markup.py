"""Text for an editor's pop-ups. All of it stands in code blocks, so none is read as Markdown."""

import re
from collections.abc import Iterable, Sequence
from itertools import starmap
from typing import NamedTuple

from lsprotocol import types

from workbench.language.source import printable


class FencedText(NamedTuple):
    language: str  # `riscal` or `text`
    lines: Sequence[str]


def declaration(comment: str, *lines: str) -> FencedText:
    """Lines of RISCAL under their comment."""
    return FencedText("riscal", [*(f"// {line}".rstrip() for line in comment.splitlines()), *lines])


def markup(
    blocks: Iterable[FencedText], formats: Sequence[str] | None
) -> types.MarkupContent | None:
    """The blocks that have lines, in one of the `formats` that the editor can show."""
    texts = [(b.language, "\n".join(map(printable, b.lines))) for b in blocks if b.lines]
    if not texts:
        return None
    if types.MarkupKind.Markdown in (formats or ()):
        return types.MarkupContent(types.MarkupKind.Markdown, "\n".join(starmap(_fenced, texts)))
    return types.MarkupContent(types.MarkupKind.PlainText, "\n\n".join(text for _, text in texts))


def _fenced(language: str, text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"
