"""Small pieces of styled text that several views use."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.style import Style
from rich.text import Text

from workbench.language.source import printable

FOLD = "fold"  # the target of a click on a row's arrow


class Row(NamedTuple):
    """An entry of a list.

    A `Text` is wrapped to as many lines as it needs. A function gives one line for a width, and
    is called only while that line is in view.
    """

    content: Text | Callable[[int], Text]
    key: Hashable = None  # the cursor stops at the first row of each key
    hang: int = 0  # the indent of a wrapped text's further lines


def styled(words: str, style: str = "none") -> Text:
    """Makes one line of any text, even a user's: control characters and markup have no effect."""
    text = Text(printable(words).expandtabs(4).replace("\n", " "))
    text.stylize(style)
    return text


def fitted(words: str, width: int, kept_end: int = 0) -> str:
    """Pads or cuts to exactly `width` cells. A cut spares the last `kept_end` characters."""
    if cell_len(words) > width > 0:
        end = words[len(words) - min(kept_end, width * 2 // 5) :]
        return set_cell_size(words, width - 1 - cell_len(end)) + "…" + end
    return set_cell_size(words, max(width, 0))


def clickable(text: Text, target: Hashable) -> Text:
    """Marks the text so that a click on it reports `target`, such as the id of a command."""
    text.stylize(_target_style(target))
    return text


@lru_cache(maxsize=512)
def _target_style(target: Hashable) -> Style:
    return Style(meta={"target": target})


def arrow(can_unfold: bool, is_unfolded: bool) -> Text:
    if not can_unfold:
        return Text("  ")
    return clickable(styled("▾ " if is_unfolded else "▸ ", "muted"), FOLD)


def note(words: str, indent: int = 0, style: str = "muted", key: Hashable = None) -> Row:
    return Row(styled(" " * indent + words, style), key, indent)


def dimmed(row: Row) -> Row:
    """Takes a text's colours away. What can be clicked in it stays so."""
    if not isinstance(row.content, Text):
        return row
    targets = [span for span in row.content.spans if isinstance(span.style, Style)]
    text = Text(row.content.plain, spans=targets)
    text.stylize("muted")
    return row._replace(content=text)
