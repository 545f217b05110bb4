"""A scrolling list whose items may wrap. Only the items in view are ever measured or drawn."""

from collections.abc import Callable, Sequence

from rich.text import Text

from workbench.tui.widgets.lines import Lines, Listener


class TallLines(Lines):
    """The cursor and the scroll position count items, so no item above the view is looked at."""

    def __init__(self, listener: Listener, blurred_style: str | None = None) -> None:
        super().__init__(listener, blurred_style)
        self._height_of: Callable[[int], int] = lambda _: 1
        self._draw_item: Callable[[int], Sequence[Text]] = lambda _: ()
        self._view: list[tuple[int, Text]] = []  # for each line on the screen, with its item
        self._view_is_for: tuple[int, int] | None = None  # a scroll position and a height

    def show_items(
        self, count: int, height_of: Callable[[int], int], draw: Callable[[int], Sequence[Text]]
    ) -> None:
        """Shows `count` items. `draw` gives as many lines for an item as `height_of` says."""
        self._height_of, self._draw_item = height_of, draw
        self.show(count, lambda index: draw(index)[0])

    def repaint(self) -> None:
        self._view_is_for = None
        super().repaint()

    @property
    def items_in_view(self) -> range:
        view = self._in_view()
        return range(view[0][0], view[-1][0] + 1) if view else range(0)

    def _in_view(self) -> list[tuple[int, Text]]:
        index, height = self.scroll_offset.y, self.size.height
        if self._view_is_for != (index, height):
            self._view_is_for, self._view = (index, height), []
            while index < self.count and len(self._view) < height:
                self._view += [(index, line) for line in self._draw_item(index)]
                index += 1
        return self._view

    def item_at(self, y: int) -> tuple[int, Text] | None:
        view = self._in_view()
        return view[y] if y < len(view) else None

    def top_showing(self, last: int) -> int:
        if not self.count:
            return 0
        top = min(last, self.count - 1)
        room = self.size.height - self._height_of(top)
        while top > 0 and (room := room - self._height_of(top - 1)) >= 0:
            top -= 1
        return top

    def action_page(self, direction: int) -> None:
        self.action_step(direction * max(len(self.items_in_view) - 1, 1))
