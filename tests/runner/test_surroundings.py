"""Workers do their job whatever state the calling process is in."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import workbench
from tests.runner.test_faults import FACTORING
from tests.support import command, descendants, eventually

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
CALLER = """
import os, resource, signal, socket, sys, time, workbench
from workbench.runner.session import Session
{}
model = workbench.load(text="theorem t(x:ℕ[3]) ⇔ x < 3;")
assert workbench.check(model, engine="z3", jobs=1).results[0].verdict == "invalid"
with Session(1) as session:
    session.analyse("", dict()).result()
    workers = session.worker_pids()
    time.sleep(0.1)  # so that the worker has to wait on an empty socket
    session.analyse("val c = 1;", dict()).result()
    assert session.worker_pids() == workers
"""
MANY_FILES = """
resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
"""


@pytest.mark.parametrize(
    "state",
    [
        "socket.setdefaulttimeout(30)",
        "signal.signal(signal.SIGCHLD, signal.SIG_IGN)",
        "os.close(0); os.close(1)",
        "resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))",
        pytest.param(MANY_FILES, id="many open files"),
    ],
)
def test_the_state_of_the_caller(state):
    done = subprocess.run([sys.executable, "-c", CALLER.format(state)], stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr.decode()) == (0, "")


def process_state(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]


@linux_only
def test_a_suspended_program_pauses_its_solver_and_the_goal_keeps_its_time(tmp_path):
    model = tmp_path / "hard.txt"
    model.write_text(FACTORING, encoding="utf-8")
    words = command("check", model, "--engine", "z3", "--jobs", "1", "--timeout", "2", "--json")
    with subprocess.Popen(words, stdout=subprocess.PIPE) as program:
        *_, solver = eventually(lambda: len(found := descendants(program.pid)) == 3 and found)
        program.send_signal(signal.SIGSTOP)
        try:
            eventually(lambda: process_state(solver) == "T")
            time.sleep(2.5)
        finally:
            program.send_signal(signal.SIGCONT)
        eventually(lambda: process_state(solver) == "R")
        (result,) = json.loads(program.communicate()[0])["models"][0]["results"]
    assert result["verdict"] == "timeout"
    assert result["translate_ms"] + result["decide_ms"] < 3000  # none of the suspended time


def test_a_solver_that_does_not_load_is_named(tmp_path, monkeypatch):
    (tmp_path / "z3.py").write_text("raise RuntimeError('libz3 not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    model = workbench.load(text="theorem t(x:ℕ[3]) ⇔ x < 3;")
    (result,) = workbench.check(model, engine="z3", jobs=1).results
    assert result.verdict == "crashed"
    assert result.message == "a library can't be loaded: libz3 not found"
