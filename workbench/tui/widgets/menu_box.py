"""The menu of completions. It lies over the panes, and never has the focus."""

from collections.abc import Callable, Sequence
from functools import partial

from textual.geometry import Offset

from workbench.services.answers import Candidate
from workbench.tui.state.menu import Menu
from workbench.tui.views.assistance import MOST_MENU_LINES, NAME_COLUMN, menu_lines
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.drawing import spelt_for

_ENOUGH_LINES = 6  # below the cursor, where the menu hides nothing that has just been written


class MenuBox(Caption):
    def __init__(self, chosen: Callable[[Candidate], object]) -> None:
        """`chosen` is given a candidate that is clicked."""
        super().__init__(self._clicked_on, 0)
        self._chosen = chosen
        self._shown: Sequence[Candidate] = ()
        self.display = False

    def _clicked_on(self, target: str) -> None:
        if int(target) < len(self._shown):  # the screen may be a frame behind
            self._chosen(self._shown[int(target)])

    def show_menu(self, menu: Menu, word: Offset) -> None:
        """Puts it under the word at that place of the screen, or if need be above it."""
        width, height = self.screen.size
        below = height - word.y - 2  # the footer has the menu's keys
        wanted = min(len(menu.candidates) + 2, MOST_MENU_LINES)
        is_below = below >= min(wanted, _ENOUGH_LINES, word.y)
        room = min(wanted, below if is_below else word.y)
        lines = menu_lines(menu, width, room, partial(spelt_for, self))
        left = max(min(word.x - NAME_COLUMN, width - lines[0].cell_len), 0)
        self.styles.offset = left, word.y + 1 if is_below else word.y - len(lines)
        self.styles.width, self.display = lines[0].cell_len, True
        self._shown = menu.candidates
        self.show(lines)
