"""The Textual app: the theme, the order of keys, and the main screen."""

import asyncio
import contextlib
import os
from collections.abc import Sequence

from rich.theme import Theme as RichTheme
from textual import events
from textual.filter import LineFilter
from textual.screen import Screen

from workbench.runner.session import Session
from workbench.runner.settings import Settings
from workbench.tui.config import Config
from workbench.tui.flows.flow import tell
from workbench.tui.screen import MainScreen
from workbench.tui.storage.model_file import ModelFile
from workbench.tui.textual_internals import AppBase
from workbench.tui.themes import PLAIN, Look, default_theme, load_look, theme_files
from workbench.tui.widgets.characters import ASCII_CLASS, Printable

_LONGEST_KEY = 2.0  # seconds that the next key waits for the last


class Workbench(AppBase, inherit_bindings=False):
    TITLE = "riscal-tui"
    CSS_PATH = "workbench.tcss"
    ENABLE_COMMAND_PALETTE = False  # ours shows the keys, and needs neither colour nor Unicode

    def __init__(
        self, session: Session, settings: Settings, config: Config, file: ModelFile | None
    ) -> None:
        self._printable = Printable(config.ascii)
        has_no_colour = bool(os.environ.get("NO_COLOR"))
        # Without `ansi_color`, Textual meets NO_COLOR with shades of grey.
        super().__init__(ansi_color=has_no_colour or None)
        self.animation_level = "none"
        self.set_class(config.ascii, ASCII_CLASS, update=False)
        self._problems = list(config.problems)
        self._apply_look(
            load_look(PLAIN if has_no_colour else config.theme or default_theme(), self._problems)
        )
        self.stylesheet.set_variables(self.get_css_variables())
        with self.as_active_app():
            self.main = MainScreen(session, settings, config, file)

    def get_default_screen(self) -> Screen[None]:
        return self.main

    def on_mount(self) -> None:
        self.main.editor.restyle(self.theme)
        self._report_problems()

    def refresh_css(self, animate: bool = True) -> None:
        """Restyles the app, but not before its first frame.

        Textual would parse and apply all styles again for the theme that they began with.
        """
        if self.main.may_paint:
            super().refresh_css(animate)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), self._printable]

    def _apply_look(self, look: Look) -> None:
        self.console.push_theme(RichTheme(look.styles))
        self.register_theme(look.textual_theme())
        self.theme = look.name

    def _report_problems(self) -> None:
        if self._problems:
            tell(self, "\n".join(self._problems), "warning")
        self._problems.clear()

    def do_theme(self) -> None:
        from workbench.tui.dialogs.picker import Picker, PickerItem

        def change(name: str | None) -> None:
            if name:
                self.console.pop_theme()
                self._apply_look(load_look(name, self._problems))
                self.main.editor.restyle(self.theme)
                self._report_problems()

        if self.no_color:
            tell(self, "Themes have no effect while NO_COLOR is set.")
            return
        items = [
            PickerItem(name, name, "in use" if name == self.theme else "") for name in theme_files()
        ]
        self.push_screen(Picker("Theme", items), change)

    async def on_event(self, event: events.Event) -> None:
        """Deals with each key to its end before it takes the next.

        Textual lets a typed letter overtake a bound key, so over a slow connection, where keys
        come in bursts, `a`, backspace, `b` would leave `a`.
        """
        if (
            not isinstance(event, events.Key | events.Paste)
            or event.is_forwarded
            or not self.screen_stack
        ):
            await super().on_event(event)
            return
        self.app_focus = True
        if not (isinstance(event, events.Key) and await self._run_bound(event)):
            await super().on_event(event)
        await self._settle()

    async def _run_bound(self, event: events.Key) -> bool:
        """Runs the command or binding that the key has, and says whether it had one."""
        is_plain = event.is_printable and not event.key.startswith(("ctrl+", "alt+", "space"))
        key = event.character if is_plain and event.character else event.key
        if self.screen is self.main and self.main.take_key(key):
            return True
        if self.main.keymap.command(key, is_typing=True) == "quit":
            self.screen.dismiss(None)
            self.main.run("quit")
            return True
        return await self.run_binding(event.key)

    async def _settle(self) -> None:
        """Waits for each widget that the key bubbles through, and for a dialog that it opens."""
        for receiver in (self.focused or self.screen).ancestors_with_self[:-1]:
            done = asyncio.Event()
            if self.screen_stack and not self.is_exiting and receiver.call_later(done.set):
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(done.wait(), _LONGEST_KEY)
