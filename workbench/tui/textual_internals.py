"""All that reaches into Textual's private parts, each with the reason why it must.

tests/tui/test_textual_internals.py lists these parts, and names the one that a new Textual has
changed. It also keeps the rest of the workbench from using any.
"""

import math
import os
import signal
import sys
import time
from contextlib import AbstractContextManager
from encodings import utf_8
from functools import partial
from string import ascii_lowercase
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

from textual import events
from textual.app import App
from textual.screen import Screen
from textual.widgets import TextArea
from textual.widgets.text_area import Document, WrappedDocument

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class AppBase(App[None]):
    """An app that tries a key's bindings itself, and that a signal handler can end."""

    @property
    def is_exiting(self) -> bool:
        return self._exit

    def as_active_app(self) -> AbstractContextManager[None]:
        """Lets widgets be made before the app runs, for some look for the active app at once."""
        return self._context()

    def end_soon(self, status: int) -> bool:
        """Ends the app from a signal handler. Gives False if it isn't running, and so can't end."""
        if self._loop and self.is_running:
            self._loop.call_soon_threadsafe(self.exit, None, status)
        return self.is_running

    async def run_binding(self, key: str) -> bool:
        """Runs the action that a widget has bound to the key, and says whether there was one."""
        return await self._check_bindings(key)

    async def _on_key(self, event: events.Key) -> None:
        """Keeps Textual from trying the bindings again when a key has bubbled up to the app."""
        event.prevent_default()


class ScreenBase(Screen[None]):
    """A screen that stays blank until it sets `may_paint`.

    Textual would paint the empty panes twice before they have a size to be filled to.
    """

    may_paint = False

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        if not self.may_paint:  # each widget has only just got its styles
            event.refresh_styles = False

    def _compositor_refresh(self) -> None:
        if self.may_paint:
            super()._compositor_refresh()

    def paint_now(self) -> None:
        """Paints what has changed before the next tick, unless anything has to move."""
        widgets = self._compositor.visible_widgets
        if not any(widget._layout_required or widget._scroll_required for widget in widgets):
            self._dirty_widgets.update(widget for widget in widgets if widget._repaint_regions)
            self._on_timer_update()


class TextAreaBase(TextArea):
    """A text area that tells of each change at once, and that survives any undo."""

    def text_changed(self) -> None:
        """Is called within each edit, undo and redo. Textual's message would come a frame late."""

    def _build_highlight_map(self) -> None:
        super()._build_highlight_map()
        self.text_changed()

    def _recompute_cursor_offset(self) -> None:
        """Clamps the cursor: an undo resizes the view while it may be on a line that is gone."""
        location = self.clamp_visitable(self.cursor_location)
        self._cursor_offset = self.wrapped_document.location_to_offset(location)


class WrappedDocumentBase(WrappedDocument):
    """A wrapped document that says itself where its lines break. Textual has no hook for that, so
    its function is replaced for all text areas, of which the editor is the only one."""

    def __init__(self, document: Document) -> None:
        vars(sys.modules[WrappedDocument.__module__])["compute_wrap_offsets"] = (
            lambda line, width, *_, **__: self.row_starts(line, width)
        )
        super().__init__(document)

    @staticmethod
    def row_starts(line: str, width: int) -> list[int]:
        """Gives the columns at which the line's further rows start."""
        raise NotImplementedError

    @property
    def width(self) -> int:
        return self._width


class _KeyDecoder(utf_8.IncrementalDecoder):
    burst_at = -math.inf

    def decode(self, input: "ReadableBuffer", final: bool = False) -> str:
        if not input:
            os.kill(os.getpid(), signal.SIGHUP)
        text = super().decode(input, final)
        if len(text) > 1 and not text.startswith("\x1b"):  # which begins the sequence of one key
            _KeyDecoder.burst_at = time.monotonic()
        return text


def last_burst_of_keys() -> float:
    """Gives the time at which several keys were last read at once. Another thread posts them one
    by one, so the app's queue may be empty though more are on their way."""
    return _KeyDecoder.burst_at


def guard_input() -> None:
    """Replaces the decoder with which Textual's driver reads the terminal.

    Textual's own ends the app at a byte that isn't UTF-8, as `é` is on a Latin-1 terminal; ours
    skips the byte. And if the terminal closes without a signal, Textual reads nothing for ever;
    ours takes an empty read for a hang-up.

    It also names the sequences for Alt with a letter. Textual knows one only by the pause after
    it, and would type `^r` for an Alt+R that an arrow key follows in the same burst.
    """
    from textual._ansi_sequences import ANSI_SEQUENCES_KEYS
    from textual.drivers import linux_driver

    sequences = cast(dict[str, Any], ANSI_SEQUENCES_KEYS)
    for letter in ascii_lowercase:
        sequences.setdefault(f"\x1b{letter}", (SimpleNamespace(value=f"alt+{letter}"),))
    vars(linux_driver)["getincrementaldecoder"] = lambda _: partial(_KeyDecoder, "ignore")
