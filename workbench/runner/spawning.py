"""Starting a worker process. It imports little, so that a front can do this before all else."""

import contextlib
import os
import socket
import subprocess
import sys

# The path is spelt out, and `-P` keeps the current folder off it: a `lark.py` that lies beside a
# student's model must not be run. What the imports allocate stays, so collecting it is wasted.
_START = """
import gc, sys
gc.disable()
sys.path.append(sys.argv[1])
from workbench.runner.worker.loop import main
main()
"""

Spawned = tuple["subprocess.Popen[bytes]", socket.socket]
_started_early: list[Spawned] = []


def start_early() -> None:
    """Let the next session's first worker load while this process does. Call it on the main
    thread: a worker dies with the thread that started it."""
    with contextlib.suppress(OSError):  # the session will try again, and report it
        _started_early.append(_start())


def spawn() -> Spawned:
    return _started_early.pop() if _started_early else _start()


def _start() -> Spawned:
    """It leads a process group, so the terminal's signals miss it and its solver dies with it."""
    ours, theirs = socket.socketpair()
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, root, str(theirs.fileno())],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
            env=os.environ | {"MALLOC_ARENA_MAX": "1"},
        )
    return process, ours
