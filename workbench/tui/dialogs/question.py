"""A question with a few answers, each of which has its first letter as its key."""

from collections.abc import Sequence

from rich.text import Text
from textual import events

from workbench.tui.dialogs.dialog import Dialog
from workbench.tui.views.footer import Hint
from workbench.tui.views.text import Row, clickable, note, styled
from workbench.tui.widgets.rows import Rows


class QuestionDialog(Dialog[str]):
    HINTS = (Hint("↑↓", "Move"), Hint("enter", "Choose"))

    def __init__(self, title: str, question: str, answers: Sequence[str]) -> None:
        self._rows = Rows(self, fits=True)
        super().__init__(title, self._rows)
        self._question, self._answers = question, answers

    def on_mount(self) -> None:
        rows = [note(self._question, style="none"), Row(Text())]
        for answer in self._answers:
            text = styled(f" {answer[0].lower()} ", "key") + styled(f" {answer}")
            rows.append(Row(clickable(text, answer), answer))
        self._rows.show_rows([*rows, Row(Text())], self._answers[0])

    def chosen(self) -> None:
        self.finish(str(self._rows.key))

    def clicked(self, target: object) -> None:
        if target in self._answers:
            self.chosen()

    def on_key(self, event: events.Key) -> None:
        for answer in self._answers:
            if answer[0].lower() == event.key.lower():
                self.finish(answer)
