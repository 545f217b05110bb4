"""A few lines that don't scroll."""

from collections.abc import Callable, Sequence

from rich.text import Text
from textual import events
from textual.strip import Strip
from textual.widget import Widget

from workbench.tui.widgets.drawing import strip_of, target_of


class Caption(Widget):
    ALLOW_SELECT = False

    def __init__(
        self, clicked: Callable[[str], object], height: int, id: str | None = None
    ) -> None:
        """`height` is the number of lines that it will show: knowing it spares a second layout."""
        super().__init__(id=id)
        self.auto_links = False
        self.styles.height = height
        self._clicked = clicked
        self._lines: Sequence[Text] = [Text()] * height

    def show(self, lines: Sequence[Text]) -> None:
        if len(lines) != len(self._lines):
            self.styles.height = len(lines)
        if lines != self._lines:
            self._lines = lines
            self.refresh()

    def render_line(self, y: int) -> Strip:
        return strip_of(self, self._lines[y] if y < len(self._lines) else Text(), self.size.width)

    def on_click(self, click: events.Click) -> None:
        if isinstance(target := target_of(click), str):
            self._clicked(target)
