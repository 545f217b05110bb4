"""Says what stands at the cursor: in one line by itself, and in full when asked."""

from workbench.services.answers import CallHelp, Description
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state.requests import Debounced, RequestSlot
from workbench.tui.widgets.editor import Cause

_PAUSE = 0.1  # seconds that the cursor rests before the services are asked


class Describing(Flow):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._request = RequestSlot(self.controller.loop.post)
        self._pause = Debounced(self.controller.loop.set_timer, self._look)
        self._is_typing = False
        self.editor.followers.append(self._follow)

    def _follow(self, cause: Cause) -> None:
        self._request.cancel()
        self._is_typing = cause != "other"
        self.fold()
        if self.editor.cursor_location == (0, 0):  # as at the start, which mustn't load a parser
            self._pause.cancel()
            self._show(None)
        else:
            self._pause.after(_PAUSE)

    def _look(self) -> None:
        offset, is_typing = self.source.cursor_offset, self._is_typing
        text = self.editor.text
        future = self.assistant.ask(text, lambda about: about.subject(offset, is_typing))
        self._request.ask(future, self._show, lambda _: self._show(None))

    def _show(self, subject: Description | CallHelp | None) -> None:
        if subject != self.source.subject:
            self.source.subject = subject
            self.bench.changed()

    def fold(self) -> bool:
        """Takes the full description away, and says whether there was one."""
        was_shown, self.source.shows_card = self.source.shows_card, False
        if was_shown:
            self.bench.changed()
        return was_shown

    def do_describe(self) -> None:
        def answered(subject: Description | CallHelp | None) -> None:
            self.source.subject, self.source.shows_card = subject, subject is not None
            self.bench.changed()
            if subject is None:
                self.tell("The cursor is not on a name, nor in a call.")

        if not self.fold():
            self.board.go_to(self.source)
            self._pause.cancel()
            self._request.cancel()
            offset, is_typing = self.source.cursor_offset, self._is_typing
            self.consult(lambda about: about.subject(offset, is_typing), answered)
