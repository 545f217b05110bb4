"""Which panes are on the screen, where they are, and which of them has the focus."""

from typing import Literal, NamedTuple

from workbench.tui.state.bench import PaneName

LayoutName = Literal["all", "writing", "scripts"]
Border = Literal["rows", "upper", "lower"]  # between the two rows, or within one of them
PaneRow = tuple[PaneName, ...]


class Layout(NamedTuple):
    """Two rows of one or two panes each."""

    upper: PaneRow
    lower: PaneRow
    upper_share: float  # of the height, until the user moves the border


class PaneBox(NamedTuple):
    x: int
    y: int
    width: int
    height: int


LAYOUTS: dict[LayoutName, Layout] = {
    "all": Layout(("source", "theorems"), ("script", "timing"), 0.6),
    "writing": Layout(("source",), ("theorems",), 0.66),
    "scripts": Layout(("pinned", "script"), ("timing",), 0.66),
}
_ONLY_GUESTS = "why", "table", "trace"  # no layout has them
_LARGE_WIDTH, _LARGE_HEIGHT = 100, 30  # of a terminal that has room for four panes
_ROOM_BESIDE = 120  # columns that a guest needs to stand beside another pane
_SHARE_ABOVE_GUEST = 0.52
_WIDEST_THEOREMS = 92
_LEAST_WIDTH, _LEAST_HEIGHT = 20, 4
_COLUMN_STEP = 4


class Arrangement:
    """A layout, as the user has adjusted it.

    A pane that the layout lacks is shown on request as its *guest*. A guest takes the lower row,
    or shares it if there is room. A trace then shares it with Why, and so does a table once Why
    has been asked for one of its rows.
    """

    def __init__(self) -> None:
        self.chosen: LayoutName | None = None  # None leaves it to the terminal's size
        self.shares: dict[str, float] = {}  # where moved borders are, by keys like `all.rows`
        self.current: PaneName = "source"
        self.guest: PaneName | None = None
        self.is_zoomed = False
        self.dragged: Border | None = None
        self._explains_table = False  # whether Why stands beside the guest, if that is the table
        self._grip = 0  # how far the pointer is from the position of the dragged border
        self._width = self._height = 0
        self._usual: LayoutName = "all"
        self._before_scripts: tuple[LayoutName | None, PaneName] = None, "source"

    @property
    def name(self) -> LayoutName:
        return self.chosen or self._usual

    def resize(self, width: int, height: int, terminal_height: int) -> None:
        """Takes the terminal's new size.

        The panes have `height`, which changes when a prompt opens. That changes no layout.
        """
        self._width, self._height = width, height
        is_large = width >= _LARGE_WIDTH and terminal_height >= _LARGE_HEIGHT
        self._usual = "all" if is_large else "writing"
        if self.guest and self._is_in_layout(self.guest):
            self.guest = None
        self.go_to(self.current)

    # Which panes are shown.

    def choose(self, name: LayoutName | None) -> None:
        """Changes the layout. The focus stays, or returns to where it was before the scripts."""
        if name == "scripts" and self.name != "scripts":
            self._before_scripts = self.chosen, self.current
            self.current = "script"
        elif name != "scripts" and self.name == "scripts":
            self.current = self._before_scripts[1]
        self.chosen, self.is_zoomed = name, False
        if self.guest not in _ONLY_GUESTS or name == "scripts":
            self.guest = None
        if self.current not in _ONLY_GUESTS and not self._is_in_layout(self.current):
            self.current = "theorems"
        self.go_to(self.current)

    def choose_next(self) -> None:
        names = list(LAYOUTS)
        name = names[(names.index(self.name) + 1) % len(names)]
        self.choose(None if name == self._usual else name)

    def toggle_scripts(self) -> None:
        self.choose(self._before_scripts[0] if self.name == "scripts" else "scripts")

    def go_to(self, pane: PaneName) -> None:
        if pane not in self.reachable():
            self.guest = None if self._is_in_layout(pane) else pane
            self._explains_table = False
        self.current = pane

    def go_to_why_of_table(self) -> None:
        self._explains_table = True
        self.go_to("why")

    def dismiss_guest(self) -> None:
        self.guest = None
        self.current = "timing" if self.name == "scripts" else "theorems"

    def reachable(self) -> PaneRow:
        """Gives the panes that the focus goes round. A zoom hides some until it gets there."""
        upper, lower = self._rows()
        return upper + lower

    def _is_in_layout(self, pane: PaneName) -> bool:
        return pane in LAYOUTS[self.name].upper + LAYOUTS[self.name].lower

    def _rows(self) -> tuple[PaneRow, PaneRow]:
        upper, lower, _ = LAYOUTS[self.name]
        if self.guest is None:
            return upper, lower
        if self._width < _ROOM_BESIDE:
            return upper, (self.guest,)
        if self.guest == "trace" or (self.guest == "table" and self._explains_table):
            return upper, (self.guest, "why")
        return upper, (*lower, self.guest) if len(lower) == 1 else (self.guest,)

    # Where they are.

    def boxes(self) -> dict[PaneName, PaneBox]:
        """Gives the place of each pane that is shown. Two scripts are zoomed together."""
        upper, lower = self._rows()
        if self.is_zoomed:
            is_pair = self.name == "scripts" and self.current in upper
            return self._row_boxes(upper if is_pair else (self.current,), "upper", 0, self._height)
        y = self._position("rows")
        above = self._row_boxes(upper, "upper", 0, y)
        return above | self._row_boxes(lower, "lower", y, self._height - y)

    def _row_boxes(
        self, row: PaneRow, border: Border, y: int, height: int
    ) -> dict[PaneName, PaneBox]:
        if len(row) == 1:
            return {row[0]: PaneBox(0, y, self._width, height)}
        x = self._position(border)
        return {row[0]: PaneBox(0, y, x, height), row[1]: PaneBox(x, y, self._width - x, height)}

    def _position(self, border: Border) -> int:
        """Gives the first row below a border, or the first column to the right of it."""
        share = self.shares.get(f"{self.name}.{border}", self._usual_share(border))
        return self._within_limits(border, round(share * self._extent(border)))

    def _usual_share(self, border: Border) -> float:
        if border == "rows":
            share = LAYOUTS[self.name].upper_share
            return _SHARE_ABOVE_GUEST if self.guest and self.name != "all" else share
        if (self.name, border) == ("all", "upper"):
            return max(0.5, 1 - _WIDEST_THEOREMS / max(self._width, 1))
        return 0.5

    def _extent(self, border: Border) -> int:
        return self._height if border == "rows" else self._width

    def _within_limits(self, border: Border, position: int) -> int:
        extent = self._extent(border)
        least = min(_LEAST_HEIGHT if border == "rows" else _LEAST_WIDTH, extent // 2)
        return min(max(position, least), extent - least)

    # Moving borders.

    def move_border(self, right: int, down: int) -> bool:
        """Moves a border of the current pane by steps, and says whether it has such a border."""
        boxes = self.boxes()
        own = boxes[self.current]
        if down:
            if self.is_zoomed:
                return False
            self._place("rows", self._position("rows") + down)
            return True
        if own.width == self._width:
            return False
        border: Border = "lower" if own.y else "upper"
        self._place(border, self._position(border) + right * _COLUMN_STEP)
        return True

    def grab(self, x: int, y: int) -> bool:
        """Takes hold of the border at that cell, and says whether there is one."""
        self.dragged = None
        for box in self.boxes().values():
            if box.y and y in (box.y - 1, box.y):
                self.dragged, self._grip = "rows", box.y - y
                break
            if box.x and x in (box.x - 1, box.x) and box.y < y < box.y + box.height - 1:
                self.dragged, self._grip = "lower" if box.y else "upper", box.x - x
        return self.dragged is not None

    def drag(self, x: int, y: int) -> None:
        if self.dragged:
            self._place(self.dragged, (y if self.dragged == "rows" else x) + self._grip)

    def reset_borders(self) -> None:
        prefix = f"{self.name}."
        self.shares = {key: s for key, s in self.shares.items() if not key.startswith(prefix)}

    def _place(self, border: Border, position: int) -> None:
        if extent := self._extent(border):
            share = self._within_limits(border, position) / extent
            self.shares[f"{self.name}.{border}"] = round(share, 4)
