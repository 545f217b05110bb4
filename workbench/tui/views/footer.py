"""The line of keys at the bottom: as many as fit, the most useful first."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.text import Text

from workbench.tui.views.text import clickable, styled


class Hint(NamedTuple):
    key: str
    label: str
    command: str | None = None  # that a click runs


def hint_line(hints: Iterable[Hint], width: int, always: Sequence[Hint] = ()) -> Text:
    """Lays out as many hints as fit from the left, and those of `always` at the right."""
    right = Text().join(_shown(hint) for hint in always if hint.key)
    left = Text()
    for text in (_shown(hint) for hint in hints if hint.key):
        if left.cell_len + text.cell_len + right.cell_len <= width:
            left += text
    left.pad_right(max(0, width - left.cell_len - right.cell_len))
    return left + right


def _shown(hint: Hint) -> Text:
    text = styled(f" {hint.key} ", "key") + styled(f"{hint.label} ")
    return clickable(text, hint.command) if hint.command else text
