"""A list that is filtered as the user types: for commands, symbols, themes and files."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from rich.text import Span, Text
from textual.fuzzy import FuzzySearch

from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row, fitted, note, styled
from workbench.tui.widgets.prompt import TextField
from workbench.tui.widgets.rows import Rows

_Value = TypeVar("_Value")
_MOST_LINES = 16
_LONGEST_FUZZY = 12  # characters; its search grows steeply with the query


class PickerItem(NamedTuple, Generic[_Value]):
    value: _Value
    title: str
    remark: str = ""
    spans: Sequence[Span] = ()  # the styles of the title


class Picker(Dialog[_Value]):
    HINTS = (Hint("↑↓", "Move"), Hint("enter", "Choose"))

    def __init__(
        self,
        title: str,
        items: Sequence[PickerItem[_Value]],
        for_other_text: Callable[[str], PickerItem[_Value]] | None = None,
        first: int = 0,
    ) -> None:
        """`for_other_text` makes a last item of whatever has been typed, such as a path.

        The cursor starts on the item with the index `first`.
        """
        self._field = TextField("type to search")
        self._rows = Rows(self, blurred_style="selected")
        self._rows.can_focus = False
        self._rows.styles.height = min(len(items) + (1 if for_other_text else 0), _MOST_LINES)
        super().__init__(title, self._field, self._rows)
        self._items, self._for_other_text, self._first = items, for_other_text, first
        self._shown: list[PickerItem[_Value]] = []

    def on_mount(self) -> None:
        self._field.typed = self._filter
        self._field.stepped = self._rows.action_step
        self._field.entered = lambda _: self.chosen()
        self._filter("")

    def _filter(self, query: str) -> None:
        self._shown = _matching(self._items, query.strip(), is_fuzzy=not self._for_other_text)
        if self._for_other_text and query.strip():
            self._shown.append(self._for_other_text(query))
        room = max((len(item.title) for item in self._shown), default=0) + 3
        rows = [Row(partial(_line, item, room), n) for n, item in enumerate(self._shown)]
        self._rows.show_rows(rows or [note("Nothing matches.")], 0 if query else self._first)

    def chosen(self) -> None:
        if self._shown and isinstance(self._rows.key, int):
            self.finish(self._shown[self._rows.key].value)

    def clicked(self, target: object) -> None:
        self.chosen()


def _line(item: PickerItem[_Value], room: int, width: int) -> Text:
    title = styled(fitted(item.title, min(room, width)))
    for start, end, style in item.spans:
        title.stylize(style, start, end)
    return title + styled(item.remark, "muted")


def _matching(
    items: Sequence[PickerItem[_Value]], query: str, is_fuzzy: bool
) -> list[PickerItem[_Value]]:
    """Gives the items that have each word of the query, or failing that its letters in order."""

    def place_in_title(item: PickerItem[_Value]) -> float:
        index = item.title.lower().find(query.lower())
        return math.inf if index < 0 else index

    words = query.lower().split()
    found = [c for c in items if all(w in f"{c.title} {c.remark}".lower() for w in words)]
    if found or not is_fuzzy or len(query) > _LONGEST_FUZZY:
        return sorted(found, key=place_in_title)
    search = FuzzySearch()
    scores = [(search.match(query, item.title)[0], item) for item in items]
    return [item for score, item in sorted(scores, key=lambda pair: -pair[0]) if score]
