"""A list that narrows as the user types: for commands, symbols, themes and files."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from rich.text import Text
from textual.fuzzy import FuzzySearch

from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row, fitted, note, styled
from workbench.tui.widgets.prompt import Field
from workbench.tui.widgets.rows import Rows

_Value = TypeVar("_Value")
_MOST_LINES = 16
_LONGEST_FUZZY = 12  # characters; its search grows steeply with the query


class Choice(NamedTuple, Generic[_Value]):
    value: _Value
    title: str
    remark: str = ""


class Picker(Dialog[_Value]):
    HINTS = (Hint("↑↓", "Move"), Hint("enter", "Choose"))

    def __init__(
        self,
        title: str,
        choices: Sequence[Choice[_Value]],
        for_other_text: Callable[[str], Choice[_Value]] | None = None,
    ) -> None:
        self._field = Field("type to search")
        self._rows = Rows(self, blurred_style="selected")
        self._rows.can_focus = False
        self._rows.styles.height = min(len(choices) + bool(for_other_text), _MOST_LINES)
        super().__init__(title, self._field, self._rows)
        self._choices, self._for_other_text = choices, for_other_text
        self._shown: list[Choice[_Value]] = []

    def on_mount(self) -> None:
        self._field.typed = self._narrow
        self._field.stepped = self._rows.action_step
        self._field.entered = lambda _: self.chosen()
        self._narrow("")

    def _narrow(self, query: str) -> None:
        self._shown = _matching(self._choices, query.strip(), is_fuzzy=not self._for_other_text)
        if self._for_other_text and query.strip():
            self._shown.append(self._for_other_text(query))
        room = max((len(choice.title) for choice in self._shown), default=0) + 3
        rows = [Row(partial(_line, choice, room), n) for n, choice in enumerate(self._shown)]
        self._rows.show_rows(rows or [note("Nothing matches.")], 0)

    def chosen(self) -> None:
        if self._shown and isinstance(self._rows.key, int):
            self.finish(self._shown[self._rows.key].value)

    def clicked(self, target: object) -> None:
        self.chosen()


def _line(choice: Choice[_Value], room: int, width: int) -> Text:
    return styled(fitted(choice.title, min(room, width))) + styled(choice.remark, "muted")


def _matching(
    choices: Sequence[Choice[_Value]], query: str, is_fuzzy: bool
) -> list[Choice[_Value]]:
    """Those that have each word, the earlier in the title the better; or else its letters."""
    words = query.lower().split()
    found = [c for c in choices if all(w in f"{c.title} {c.remark}".lower() for w in words)]
    if found or not is_fuzzy or len(query) > _LONGEST_FUZZY:
        return sorted(found, key=lambda choice: choice.title.lower().find(query.lower()) % 1000)
    search = FuzzySearch()
    scores = [(search.match(query, choice.title)[0], choice) for choice in choices]
    return [choice for score, choice in sorted(scores, key=lambda pair: -pair[0]) if score]
