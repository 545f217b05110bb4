"""When the screen is redrawn: at once for what the user waits for, and sparingly for the rest."""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack

from workbench.tui.state.bench import Bench
from workbench.tui.state.requests import Debounced
from workbench.tui.textual_internals import ScreenBase, last_burst_of_keys
from workbench.tui.views.status import TICK

_FRAME = 0.03  # seconds between redraws, at least
_BUSY_FRAME = 0.1  # while results pour in, which need the processor more than we do
_REST = 4  # a busy frame is at least this many times the last redraw: thousands of goals are slow
_KEY = 0.005  # to deal with a key that is queued
_HOLD = 0.1  # the longest that the frame after a save waits for its verdict


class Pacer:
    """Decides when to redraw. It reads the bench, and has no say in what is checked."""

    def __init__(self, screen: ScreenBase, bench: Bench, redraw: Callable[[], None]) -> None:
        self._screen, self._bench, self._redraw = screen, bench, redraw
        self._next = Debounced(screen.set_timer, self.changed)
        self._hold = ExitStack()
        self._drawn_at = self._cost = 0.0
        self._drawn: object = None
        self._due_since = math.inf  # when the present redraw was first put off for a key
        self._drawn_save = bench.texts.saved_at

    def hurry(self) -> None:
        """Has the next redraw come without the usual wait, since the user has done something."""
        self._drawn = None
        self._bench.changed()

    def changed(self) -> None:
        """Redraws now, or sets a timer to look again."""
        bench, now = self._bench, time.monotonic()
        goal = bench.selected
        result = goal and bench.result(goal)
        # A change in any of these is what the user waits for, and is drawn at once.
        awaited = bench.texts.text, bench.selected_name, bench.texts.draft is None, result
        busy_frame = max(_BUSY_FRAME, _REST * self._cost)
        frame = busy_frame if bench.results.unfinished else _FRAME
        is_deciding = bench.texts.is_loading or (goal and not result and not bench.texts.is_halted)
        are_keys_due = self._screen.app.message_queue_size or now < last_burst_of_keys() + _KEY
        if is_deciding and now < bench.texts.saved_at + _HOLD:
            # The new text and its verdict then come in one frame, with no flicker of "stale".
            self._hold_for(bench.texts.saved_at + _HOLD - now)
        elif are_keys_due and now < self._due_since + busy_frame:
            self._due_since = min(self._due_since, now)  # keys that are queued go first
            self._hold_for(_KEY)
        elif awaited == self._drawn and now < self._drawn_at + frame:
            self._next.after(self._drawn_at + frame - now)
        else:
            self._next.cancel()
            self._redraw()
            self._drawn_at, self._drawn = time.monotonic(), awaited
            self._cost = self._drawn_at - now
            self._due_since = math.inf
            self._hold.close()
            if self._drawn_save != bench.texts.saved_at:
                self._drawn_save = bench.texts.saved_at
                self._screen.paint_now()
            self._screen.check_idle()
            if bench.results.unfinished:
                self._next.after(TICK)

    def _hold_for(self, seconds: float) -> None:
        """Holds back all painting, even the editor's, so that no frame is half old and half new."""
        self._hold.enter_context(self._screen.app.batch_update())
        self._next.after(seconds)
