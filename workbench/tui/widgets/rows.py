"""A list of items that may take several lines each. The cursor keeps to its item's key."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable
from functools import cache

from rich.text import Text

from workbench.tui.views.text import Row
from workbench.tui.widgets.drawing import wrapped
from workbench.tui.widgets.lines import Lines, Listener


class Rows(Lines):
    def __init__(
        self,
        listener: Listener,
        blurred_style: str | None = "selected_elsewhere",
        fits: bool = False,
    ) -> None:
        """With `fits`, the list is as high as its lines, and otherwise it fills the room it has."""
        super().__init__(listener, blurred_style)
        if fits:
            self.styles.height, self.styles.max_height = "auto", "80vh"
        self.key: Hashable = None
        self._rows: list[Row] = []
        self._keys: list[Hashable] = []  # of each line
        self._stops: dict[Hashable, int] = {}

    def show_rows(self, rows: Iterable[Row], key: Hashable) -> None:
        """Shows the rows, with the cursor on `key`. If that was in view, it stays so."""
        self._rows, width = list(rows), self.width
        before, top = self._item_lines(), self.scroll_offset.y
        was_in_view = bool(before) and top <= before.start < top + self.size.height
        contents: list[Text | Callable[[int], Text]] = []
        self._keys, self._stops = [], {}
        for content, row_key, hang in self._rows:
            if row_key is not None:
                self._stops.setdefault(row_key, len(contents))
            lines = wrapped(self, content, width, hang) if isinstance(content, Text) else [content]
            contents += lines
            self._keys += [row_key] * len(lines)

        @cache  # a line that has changed is asked for again when it is painted
        def draw(index: int) -> Text:
            content = contents[index]
            return content if isinstance(content, Text) else content(width)

        has_moved = key != self.key or self.cursor is None
        self.key, self.cursor = key, self._stops.get(key)
        self.show(len(contents), draw)
        if has_moved or (was_in_view and self._item_lines() != before):
            self._reveal_item()

    def on_resize(self) -> None:
        self.show_rows(self._rows, self.key)
        self._reveal_item()

    def _item_lines(self) -> range:
        if self.cursor is None:
            return range(0)
        end = self.cursor + 1
        while end < self.count and self._keys[end] == self._keys[self.cursor]:
            end += 1
        return range(self.cursor, end)

    def _reveal_item(self) -> None:
        """Scrolls to the cursor's item. For the first item, what stands above it is shown too."""
        if lines := self._item_lines():
            is_first = lines.start == next(iter(self._stops.values()))
            self.reveal(0 if is_first and lines[-1] < self.size.height else lines[0], lines[-1])

    def move_to(self, index: int, direction: int = 0) -> None:
        """Moves to the next item in that direction, or with none to the item on that line."""
        stops = list(self._stops.values())
        position = bisect_left(stops, index) if direction > 0 else bisect_right(stops, index) - 1
        if direction and not 0 <= position < len(stops) and self._is_at_end(stops, direction):
            self.scroll_to(y=self.scroll_y + index - (self.cursor or 0), animate=False, force=True)
        elif stops:
            self.cursor = stops[min(max(position, 0), len(stops) - 1)]
            self.key = self._keys[self.cursor]
            self._reveal_item()
            self.repaint()
            self.listener.moved()

    def _is_at_end(self, stops: list[int], direction: int) -> bool:
        """Whether no item lies that way. The keys then scroll, since more text may follow."""
        return not stops or self.cursor == stops[-1 if direction > 0 else 0]
