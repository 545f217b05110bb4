"""Changing the layout, and moving its borders by key."""

from workbench.tui.flows.flow import Flow


class Arranging(Flow):
    def do_layout(self) -> None:
        self.board.arrangement.choose_next()
        self.board.place_and_focus()

    def do_pin(self) -> None:
        self.board.toggle_scripts()

    def do_zoom(self) -> None:
        self.board.arrangement.is_zoomed = not self.board.arrangement.is_zoomed
        self.board.place_panes()

    def do_border_left(self) -> None:
        self._move_border(-1, 0)

    def do_border_right(self) -> None:
        self._move_border(1, 0)

    def do_border_up(self) -> None:
        self._move_border(0, -1)

    def do_border_down(self) -> None:
        self._move_border(0, 1)

    def _move_border(self, right: int, down: int) -> None:
        if self.board.arrangement.move_border(right, down):
            self.board.place_panes()
        else:
            self.app.clear_notifications()  # a key that is held down would pile them up
            self.tell(f"This pane has the whole {'height' if down else 'width'} already.")

    def do_reset_borders(self) -> None:
        self.board.arrangement.reset_borders()
        self.board.place_panes()
