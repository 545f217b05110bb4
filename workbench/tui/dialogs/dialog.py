"""A bordered box over the panes, with its keys on its last line."""

from collections.abc import Sequence
from typing import ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget

from workbench.tui.views.footer import Hint, hint_line
from workbench.tui.widgets.caption import Caption
from workbench.tui.widgets.lines import Listener

_Result = TypeVar("_Result")


class Dialog(ModalScreen[_Result | None], Listener):
    """The base of all dialogs. Escape, or a click beside the box, closes one with None."""

    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,ctrl+c", "cancel")]
    HINTS: ClassVar[tuple[Hint, ...]] = ()  # their commands are actions of the dialog

    def __init__(self, title: str, *parts: Widget, is_large: bool = False) -> None:
        """Stacks the parts in the box. The last one that can have the focus gets it."""
        super().__init__(classes="large" if is_large else "")
        self._parts = parts
        self._keys = Caption(lambda action: self.call_later(self.run_action, action), 1)
        self._box = Vertical(*parts, self._keys, id="box")
        self._box.border_title = Content(title)

    def compose(self) -> ComposeResult:
        yield self._box

    def on_mount(self) -> None:
        self.set_focus(next(part for part in reversed(self._parts) if part.can_focus))
        line = hint_line([*self.hints(), Hint("esc", "Close", "cancel")], 200)
        line.rstrip()
        self._keys.show([line[1:]])

    def hints(self) -> Sequence[Hint]:
        return self.HINTS

    def finish(self, result: _Result | None) -> None:
        if self.is_active:
            self.dismiss(result)

    def action_cancel(self) -> None:
        self.finish(None)

    def on_click(self, click: events.Click) -> None:
        if not self._box.region.contains_point(click.screen_offset):
            self.finish(None)
