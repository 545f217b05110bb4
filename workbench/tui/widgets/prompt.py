"""A line in which the user types an answer."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import Input

from workbench.language.source import printable
from workbench.tui.state.symbols import completion
from workbench.tui.views.footer import Hint

_HINTS = Hint("enter", "Accept"), Hint("esc", "Cancel", "back")


def _ignore(_: object) -> None:
    pass


class TextField(Input):
    """A line of input. It calls back at once, so the next key meets the outcome of the last."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "complete"),
        Binding("up", "step(-1)"),
        Binding("down", "step(1)"),
        Binding("pageup", "step(-10)"),
        Binding("pagedown", "step(10)"),
    ]

    def __init__(self, placeholder: str = "") -> None:
        self.typed: Callable[[str], object] = _ignore
        self.entered: Callable[[str], object] = _ignore
        self.stepped: Callable[[int], object] = _ignore
        super().__init__(placeholder=placeholder, compact=True)
        self.cursor_blink = False

    def watch_value(self, value: str) -> None:
        self.typed(value)

    async def action_submit(self) -> None:
        self.entered(self.value)

    def action_step(self, step: int) -> None:
        self.stepped(step)

    def action_complete(self) -> None:
        end = self.cursor_position
        if found := completion(self.value[:end]):
            self.replace(found.symbol, end - found.length, end)


class Prompt(TextField):
    """Lies above the footer while it has the focus, and gives the focus back when it closes."""

    def __init__(self) -> None:
        super().__init__()
        self.display, self.title = False, ""
        self.hints: Sequence[Hint] = _HINTS  # for the footer
        self._on_closing: Callable[[bool], object] = _ignore

    def open(
        self,
        title: str,
        entered: Callable[[str], object],
        value: str = "",
        typed: Callable[[str], object] = _ignore,
        stepped: Callable[[int], object] = _ignore,
        closed: Callable[[bool], object] = _ignore,
        hints: Sequence[Hint] = _HINTS,
    ) -> None:
        """Asks for a line of text.

        Enter closes the prompt, unless `entered` returns a complaint, which becomes the title.
        `closed` is told whether the user has cancelled.
        """
        self.close(is_cancelled=True)
        before = self.screen.focused

        def closing(is_cancelled: bool) -> None:
            if self.screen.focused is self:
                self.screen.set_focus(before, scroll_visible=False)
            closed(is_cancelled)

        def submit(answer: str) -> None:
            if isinstance(complaint := entered(answer), str):
                self.retitle(complaint)
            elif self.entered is submit:  # it may have gone on to another question
                self.close()

        self.value, self.hints = value, hints
        self.typed, self.entered, self.stepped, self._on_closing = typed, submit, stepped, closing
        self.retitle(title)
        self.display = True
        self.app.clear_notifications()  # they would lie over it
        self.screen.set_focus(self)
        self.select_all()

    def retitle(self, title: str) -> None:
        self.title, self.border_title = title, Content(printable(title))

    def close(self, is_cancelled: bool = False) -> None:
        closed, self._on_closing, self.typed = self._on_closing, _ignore, _ignore
        closed(is_cancelled)
        self.display = False

    def on_blur(self) -> None:
        if self.screen.focused is not self and self.screen.is_current and self.app.app_focus:
            self.close()
