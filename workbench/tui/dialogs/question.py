"""A question with a few answers, each of which has its first letter as its key."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType

from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row, clickable, note, styled
from workbench.tui.widgets.lines import Listener
from workbench.tui.widgets.rows import Rows

_AROUND = 8  # lines for the border, the question, the keys and the space between them


class _Answers(Rows):
    """Leaves the page keys to the dialog."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("pageup", "screen.page(-1)"),
        Binding("pagedown", "screen.page(1)"),
    ]


class QuestionDialog(Dialog[str]):
    HINTS = (Hint("↑↓", "Move"), Hint("enter", "Choose"))

    def __init__(
        self, title: str, question: str, answers: Sequence[str], details: Sequence[Row] = ()
    ) -> None:
        """The `details` stand above the question, and scroll with the page keys."""
        self._rows, self._details = _Answers(self, fits=True), Rows(Listener(), fits=True)
        self._details.can_focus, self._details.display = False, bool(details)
        super().__init__(title, self._details, self._rows)
        self.set_class(bool(details), "wide")
        self._question, self._answers, self._detail_rows = question, answers, details

    def on_mount(self) -> None:
        rows = [note(self._question, style="none"), Row(Text())]
        for answer in self._answers:
            text = styled(f" {answer[0].lower()} ", "key") + styled(f" {answer}")
            rows.append(Row(clickable(text, answer), answer))
        self._rows.show_rows([*rows, Row(Text())], self._answers[0])
        self.show_details(self._detail_rows)

    def show_details(self, details: Sequence[Row]) -> None:
        self._detail_rows = details
        if self.is_running:
            self._details.show_rows(details, None)

    def on_resize(self) -> None:
        self._details.styles.max_height = max(self.size.height - _AROUND - len(self._answers), 1)

    def hints(self) -> Sequence[Hint]:
        return (*self.HINTS, Hint("pgup pgdn", "Scroll")) if self._detail_rows else self.HINTS

    def action_page(self, direction: int) -> None:
        self._details.action_page(direction)

    def chosen(self) -> None:
        self.finish(str(self._rows.key))

    def clicked(self, target: object) -> None:
        if target in self._answers:
            self.chosen()

    def on_key(self, event: events.Key) -> None:
        for answer in self._answers:
            if answer[0].lower() == event.key.lower():
                self.finish(answer)
