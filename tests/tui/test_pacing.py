"""Thousands of goals leave the processor to the keys."""

from concurrent.futures import Future
from unittest.mock import MagicMock

import pytest

from workbench.runner.session import Wanted
from workbench.tui import pacing, textual_internals
from workbench.tui.state.requests import Debounced
from workbench.tui.state.results import Results


def test_unfinished_results_are_counted_without_asking_each(monkeypatch):
    futures, arrived, session = [Future() for _ in range(4)], [], MagicMock()
    results = Results(session, arrived.append)
    for wanted in (futures, futures[:3]):
        session.check.return_value = wanted
        results.want(None, [Wanted(MagicMock(), None) for _ in wanted], finished_only=False)
    futures[0].set_result(None)
    futures[1].cancel()
    monkeypatch.delattr(Future, "done")
    assert (results.unfinished, arrived) == (1, futures[:2])


def test_a_slow_redraw_is_followed_by_a_longer_rest(monkeypatch):
    clock, screen, bench = MagicMock(now=100.0), MagicMock(), MagicMock()
    clock.monotonic = lambda: clock.now
    monkeypatch.setattr(pacing, "time", clock)
    monkeypatch.setattr(pacing, "last_burst_of_keys", lambda: 0)
    screen.app.message_queue_size = bench.texts.saved_at = 0
    drawn = []

    def redraw():
        drawn.append(clock.now)
        clock.now += 0.25

    pacer = pacing.Pacer(screen, bench, redraw)
    for _ in range(4):
        pacer.changed()
        clock.now += 0.5
    assert drawn == [100, 101.25]


@pytest.mark.parametrize(
    ("read", "is_drawn"), [(b"1\x13", False), ("∀".encode(), True), (b"\x1b[A", True)]
)
def test_no_frame_is_drawn_between_keys_that_were_read_at_once(monkeypatch, read, is_drawn):
    clock, screen, bench, redraw = (MagicMock() for _ in range(4))
    clock.monotonic = lambda: 100.0
    for module in (pacing, textual_internals):
        monkeypatch.setattr(module, "time", clock)
    monkeypatch.setattr(textual_internals._KeyDecoder, "burst_at", 0)
    screen.app.message_queue_size = bench.texts.saved_at = 0
    textual_internals._KeyDecoder().decode(read)
    pacing.Pacer(screen, bench, redraw).changed()
    assert redraw.called == is_drawn


def test_a_pause_that_is_called_off_does_nothing_even_if_its_timer_has_gone_off():
    queued, action = [], MagicMock()
    pause = Debounced(lambda _, call: queued.append(call) or MagicMock(), action)
    pause.after(1)
    pause.cancel()
    pause.after(1)
    queued[0]()
    assert (action.call_count, pause.is_pending) == (0, True)
    queued[1]()
    assert (action.call_count, pause.is_pending) == (1, False)
