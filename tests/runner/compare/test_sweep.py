import os
import threading
import time

import pytest

from tests.runner.compare.samples import ENDLESS, MODEL
from workbench.runner.compare.methods import labelled
from workbench.runner.settings import Settings
from workbench.runner.sweep import Sweep


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def sweep_of(text, goal, parameter="N", on_change=lambda: None):
    methods = [labelled("eval-py"), labelled("z3-S")]
    return Sweep(text, Settings(jobs=1), goal, parameter, range(6), methods, on_change)


def test_a_sweep_reports_each_point_and_finds_the_least_failure():
    changes = threading.Semaphore(0)
    sweep = sweep_of(MODEL.replace("N-1", "N"), "small", on_change=changes.release)
    assert all(changes.acquire(timeout=30) for _ in range(12 + 1))
    assert sweep.done
    assert sweep.answers().least_failure() == (3, "fails at N=3 (x = 3), and at no smaller value")
    assert [answer.value for answer in sweep.answers().reach().values()] == [5, 5]
    assert [len(line) for line in sweep.chart().lines.values()] == [6, 6]


def test_cancelling_ends_the_workers():
    sweep = sweep_of(MODEL + ENDLESS, "endless")
    wait_until(sweep.running)
    assert sweep.running() == ["eval-py at N=1"]
    (worker,) = sweep._session.worker_pids()
    sweep.cancel()
    wait_until(lambda: sweep.done)
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


@pytest.mark.parametrize(
    ("text", "goal", "parameter", "cause"),
    [
        (MODEL, "small", "M", "no parameter `M`"),
        (MODEL.replace("N-1", "N"), "large", "N", "no theorem, operation or condition `large`"),
        ("theorem small ⇔ y;", "small", "N", "`y`"),
    ],
)
def test_a_sweep_that_measures_nothing_says_why(text, goal, parameter, cause):
    sweep = sweep_of(text, goal, parameter)
    wait_until(lambda: sweep.done)
    assert cause in sweep.error
