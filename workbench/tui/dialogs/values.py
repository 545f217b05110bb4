"""The values at a line of Why, whole and as grids."""

from workbench.goals.explanation import Inspection
from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.views.footer import Hint
from workbench.tui.views.values import MARKED, inspection_rows
from workbench.tui.widgets.rows import Rows


class ValuesDialog(Dialog[None]):
    HINTS = (Hint("↑↓", "Scroll"),)

    def __init__(self, inspection: Inspection) -> None:
        self._rows, self._inspection = Rows(self), inspection
        super().__init__("Values", self._rows, is_large=True)

    def on_resize(self) -> None:
        self.call_after_refresh(self._show)

    def _show(self) -> None:
        """Lays the grids out for the width that there is, and scrolls to the marked cell."""
        rows = list(inspection_rows(self._inspection, self._rows.width))
        self._rows.show_rows([row._replace(key=None) for row in rows], None)
        if marked := [index for index, row in enumerate(rows) if row.key == MARKED]:
            self._rows.reveal(marked[0], marked[0] + 2)

    def chosen(self) -> None:
        self.finish(None)
