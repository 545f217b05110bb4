"""Text to scroll through."""

from collections.abc import Iterable

from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row
from workbench.tui.widgets.rows import Rows


class Reader(Dialog[None]):
    HINTS = (Hint("↑↓", "Scroll"),)

    def __init__(self, title: str, rows: Iterable[Row]) -> None:
        self._rows, self._content = Rows(self), rows
        super().__init__(title, self._rows, is_large=True)

    def on_mount(self) -> None:
        self._rows.show_rows(self._content, None)

    def chosen(self) -> None:
        self.finish(None)
