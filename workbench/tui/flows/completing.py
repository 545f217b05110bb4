"""The menu of completions at the cursor, and the Tab key."""

from workbench.services.answers import Candidate
from workbench.tui.flows.flow import Desk, Flow
from workbench.tui.state.indentation import INDENT
from workbench.tui.state.menu import Menu, TypedWord, menu_of
from workbench.tui.state.requests import Debounced, RequestSlot
from workbench.tui.state.symbols import can_only_be_symbol
from workbench.tui.views.footer import Hint
from workbench.tui.widgets.editor import Cause
from workbench.tui.widgets.menu_box import MenuBox

_PAUSE = 0.04  # seconds; keys that come in a burst, as from a paste, ask for nothing


class Completing(Flow):
    def __init__(self, desk: Desk, suggests: bool) -> None:
        """Without `suggests`, the menu opens only when it is asked for."""
        super().__init__(desk)
        self.menu: Menu | None = None
        self.box = MenuBox(self._choose)
        self._suggests = suggests
        self._request = RequestSlot(self.controller.loop.post)
        self._pause = Debounced(self.controller.loop.set_timer, self._suggest)
        self._is_asked_for = False
        self.editor.followers.append(self._follow)

    @property
    def _word(self) -> TypedWord:
        return TypedWord.before(self.editor.document.lines, self.editor.cursor_location)

    def _show(self, menu: Menu | None) -> None:
        if menu or self.menu:
            self.menu = menu
            self.bench.changed()

    def redraw(self) -> None:
        word = self.editor.screen_offset_of(self.menu.word.start) if self.menu else None
        if self.menu and word is not None:
            self.box.show_menu(self.menu, word)
        else:
            self.box.display = False

    def close(self) -> None:
        self._pause.cancel()
        self._request.cancel()
        self._is_asked_for = False
        self._show(None)

    def _follow(self, cause: Cause) -> None:
        """Drops any answer that is under way, so that none outlives its text or its cursor."""
        menu, word = self.menu, self._word
        if cause != "other" and menu and word.start == menu.word.start:
            self._request.cancel()
            self._show(menu.narrowed(word))
            self._is_asked_for = menu.is_asked_for
            self._pause.after(_PAUSE)
        else:
            self.close()
            if cause == "typed" and self._suggests and word.invites_suggestions:
                self._pause.after(_PAUSE)

    def _suggest(self) -> None:
        def answered(candidates: list[Candidate]) -> None:
            old, fresh = self.menu, menu_of(self._word, candidates, self._is_asked_for)
            if self.editor.has_focus:
                self._show(old.renewed(fresh) if old and fresh else fresh)

        offset = self.source.cursor_offset
        future = self.assistant.ask(self.editor.text, lambda about: about.candidates(offset))
        self._request.ask(future, answered, lambda _: self.close())

    def do_complete(self) -> None:
        def answered(candidates: list[Candidate]) -> None:
            self._show(menu_of(self._word, candidates, is_asked_for=True))
            if not self.menu:
                self.tell("Nothing that is known fits here.")

        self.board.go_to(self.source)
        self.editor.move_cursor(self.editor.cursor_location)
        offset = self.source.cursor_offset
        self.consult(lambda about: about.candidates(offset), answered)

    def take_key(self, key: str) -> bool:
        """Deals with a key in the editor if it is for the menu, and says whether it was."""
        menu = self.menu
        if menu is None:
            return key == "tab" and not self.keymap.command(key, True) and self._complete_unseen()
        if key == "tab" or (key == "enter" and menu.takes_enter):
            self.editor.put(menu.change())
        elif key == "down" or (key == "up" and menu.takes_enter):
            menu.step(1 if key == "down" else -1)
            self._show(menu)
        elif key == "escape":
            self.close()
        else:
            return False
        return True

    def _choose(self, candidate: Candidate) -> None:
        """Completes with a candidate that was clicked.

        The box is drawn some time after a key, which may have ruled the candidate out.
        """
        if (menu := self.menu) and candidate in menu.candidates:
            menu.index = menu.candidates.index(candidate)
            self.editor.put(menu.change())

    def _complete_unseen(self) -> bool:
        """Has Tab do what it would with the menu, for a user who is faster than that."""
        word, offset = self._word, self.source.cursor_offset
        if not (word.text and word.invites_suggestions and self.editor.selection.is_empty):
            return False

        def answered(candidates: list[Candidate]) -> None:
            if menu := menu_of(word, candidates, is_asked_for=False):
                self.editor.put(menu.change())
            else:
                self.editor.type(INDENT)

        self.close()
        if can_only_be_symbol(word.text, self.editor.text):
            answered([])
        else:
            self.consult(lambda about: about.candidates(offset), answered)
        return True

    def hints(self) -> list[Hint]:
        """Gives the footer's keys for the menu, or else for a symbol that Tab would make."""
        if menu := self.menu:
            take, move = ("tab enter", "↑↓") if menu.takes_enter else ("tab", "down")
            return [Hint(take, "Complete"), Hint(move, "Choose"), Hint("esc", "Close")]
        found = self.editor.symbol
        return [Hint("tab", found.symbol)] if found else []
