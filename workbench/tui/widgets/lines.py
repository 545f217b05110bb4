"""A scrolling list that draws only the lines in view, and repaints only those that change."""

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from workbench.tui.widgets.drawing import strip_of, target_of

_FAR = 10**9


class Listener:
    """Is told what the user does in a list. By default it ignores all of it."""

    def moved(self) -> None:
        """The user has moved the cursor to another line."""

    def chosen(self) -> None:
        """The user has pressed Enter, or clicked twice."""

    def sideways(self, step: int) -> None:
        """The user has pressed Left (-1) or Right (1)."""

    def clicked(self, target: object) -> None:
        """The user has clicked on a line, and the cursor has gone there already."""


class Lines(ScrollView, can_focus=True, inherit_bindings=False):
    DEFAULT_CSS = "Lines { height: 1fr; overflow: hidden scroll; scrollbar-size: 0 1; }"
    ALLOW_SELECT = False
    CURSOR_STYLE: ClassVar[str | None] = "selected"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "step(-1)"),
        Binding("down", "step(1)"),
        Binding("pageup", "page(-1)"),
        Binding("pagedown", "page(1)"),
        Binding("home", f"step(-{_FAR})"),
        Binding("end", f"step({_FAR})"),
        Binding("left", "sideways(-1)"),
        Binding("right", "sideways(1)"),
        Binding("enter", "choose"),
    ]

    def __init__(
        self, listener: Listener, blurred_style: str | None = "selected_elsewhere"
    ) -> None:
        super().__init__()
        self.auto_links = False
        self.listener = listener
        self.cursor: int | None = None
        self.count = 0
        self._blurred_style = blurred_style
        self._draw: Callable[[int], Text] = lambda _: Text()
        self._drawn: dict[int, tuple[Text, str | None]] = {}

    @property
    def width(self) -> int:
        return self.scrollable_content_region.width

    def show(self, count: int, draw: Callable[[int], Text]) -> None:
        """Shows `count` lines, of which `draw` is asked for those in view."""
        if count != self.count and self.styles.height and self.styles.height.is_auto:
            self.refresh(layout=True)
        self.count, self._draw = count, draw
        top = self.top_showing(count - 1)
        height = top + self.size.height if top > 0 else count
        self.set_reactive(Lines.virtual_size, Size(0, height))  # assigning lays out the screen anew
        self.vertical_scrollbar.window_virtual_size = height
        if self.scroll_y > self.max_scroll_y:
            self.scroll_to(y=self.max_scroll_y, animate=False, force=True)
        self.repaint()

    def item_at(self, y: int) -> tuple[int, Text] | None:
        """Gives the index and the text of what a line of the view shows."""
        index = self.scroll_offset.y + y
        return (index, self._draw(index)) if index < self.count else None

    def top_showing(self, last: int) -> int:
        """Gives the least scroll position at which that index is in view. It may be negative."""
        return last + 1 - self.size.height

    def repaint(self) -> None:
        for y in range(self.size.height):
            if self._drawn.get(y) != self._line(y):
                self.refresh_line(self.scroll_offset.y + y)

    def _line(self, y: int) -> tuple[Text, str | None]:
        if (item := self.item_at(y)) is None:
            return Text(), None
        cursor_style = self.CURSOR_STYLE if self.has_focus else self._blurred_style
        return item[1], cursor_style if item[0] == self.cursor else None

    def render_line(self, y: int) -> Strip:
        self._drawn[y] = text, style = self._line(y)
        return strip_of(self, text, self.width, style)

    def reveal(self, first: int, last: int) -> None:
        """Scrolls just enough to show those lines. If they don't fit, the first is at the top."""
        if self.size.height:
            top = min(max(self.scroll_offset.y, self.top_showing(last)), first)
            self.scroll_to(y=top, animate=False, force=True)

    def move_to(self, index: int, direction: int = 0) -> None:
        """Moves the cursor on behalf of the user, and so tells the listener."""
        if self.count:
            self.cursor = min(max(index, 0), self.count - 1)
            self.reveal(self.cursor, self.cursor)
            self.repaint()
            self.listener.moved()

    def action_step(self, step: int) -> None:
        self.move_to((self.cursor or 0) + step, 1 if step > 0 else -1)

    def action_page(self, direction: int) -> None:
        self.action_step(direction * max(self.size.height - 1, 1))

    def action_sideways(self, step: int) -> None:
        self.listener.sideways(step)

    def action_choose(self) -> None:
        self.listener.chosen()

    def on_click(self, click: events.Click) -> None:
        if (item := self.item_at(click.y)) is None:
            return
        self.move_to(item[0])
        target = target_of(click)
        if click.chain == 2 and target is None:
            self.listener.chosen()
        else:
            self.listener.clicked(target)
