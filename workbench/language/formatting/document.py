"""A text whose line breaks are still open, after Wadler's "A prettier printer".

Two tokens touch unless a `Separator` stands between them.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from workbench.language.formatting.pieces import Piece

STEP = 2  # of indentation


@dataclass(frozen=True)
class Separator:
    flat: str  # what it is where the line goes on
    breaks: Literal["never", "with its group", "always"]
    keeps_blank_line: bool = False
    ends_list: bool = False  # its comments belong to the indented lines above


TIGHT = Separator("", "never")
SPACE = Separator(" ", "never")
SOFT_LINE = Separator("", "with its group")
LINE = Separator(" ", "with its group")
NEW_LINE = Separator(" ", "always")
ITEM_LINE = Separator(" ", "with its group", keeps_blank_line=True)
PARAGRAPH = Separator(" ", "always", keeps_blank_line=True)
SOFT_END = Separator("", "with its group", ends_list=True)
END = Separator(" ", "with its group", ends_list=True)
HARD_END = Separator(" ", "always", ends_list=True)


@dataclass(frozen=True)
class Group:
    """A part that stays on one line if it can. Otherwise all its own separators break."""

    content: "Document"
    as_written: bool = False
    """It also breaks if the author broke it everywhere, and the group around it is broken."""


@dataclass(frozen=True)
class Indented:
    content: "Document"
    by: int | None = STEP  # or None, to line up with where it starts


Document: TypeAlias = Piece | Separator | Group | Indented | list["Document"]
Layout: TypeAlias = Callable[[Piece], Document]


def joined(documents: Iterable[Document], separator: Separator) -> list[Document]:
    return [part for document in documents for part in (separator, document)][1:]


def filled(documents: Sequence[Document], separator: Separator) -> list[Document]:
    """The documents, with as many to a line as fit."""
    return [*documents[:1], *(Group([separator, document]) for document in documents[1:])]


def hanging(head: Document, body: Document) -> Group:
    """The body follows the head on its line, or else is indented below it."""
    return Group([head, Indented([LINE, body])], as_written=True)
