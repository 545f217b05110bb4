"""The lists of places to jump to: the uses of a name, and the outline."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich.text import Text

from workbench.language.source import Source, Span
from workbench.services.answers import OutlineItem, Use
from workbench.tui.views.assistance import kind_word
from workbench.tui.views.highlighting import riscal
from workbench.tui.views.text import styled

_SHOWN_CHARACTERS = 50  # of a line with a use
_ACCESS = {"declaration": "declared", "write": "assigned", "read": ""}


class PlaceRow(NamedTuple):
    """An entry in a list of places to jump to, such as the outline."""

    target: Span
    start: int  # of the text that it stands for
    title: Text
    remark: str


def use_entry(source: Source, use: Use) -> PlaceRow:
    """Gives the use's line, or the part of it around the use."""
    number, column = source.position(use.span.start)
    start, end = use.span.moved(column - 1 - use.span.start)
    line = riscal(source.line(number).replace("\t", " "))
    line.stylize("highlight", start, end)
    indent = len(line) - len(line.plain.lstrip())
    if end - indent < _SHOWN_CHARACTERS:
        shown = line[indent:]
    else:
        shown = Text("…") + line[max(start - _SHOWN_CHARACTERS // 2, 0) :]
    shown.truncate(_SHOWN_CHARACTERS, overflow="ellipsis")
    place = styled(f"{number}:{column} ".ljust(8), "muted")
    return PlaceRow(use.span, use.span.start, place + shown, _ACCESS[use.access])


def outline_entries(items: Sequence[OutlineItem], indent: str = "") -> Iterator[PlaceRow]:
    for item in items:
        kind = styled(f"{indent}{kind_word(item.kind):7} ", "keyword")
        yield PlaceRow(item.span, item.extent.start, kind + styled(item.name), item.detail)
        yield from outline_entries(item.children, indent + "  ")
