"""Starting a worker process. It imports little, so that a front can do this before all else."""

import contextlib
import fcntl
import os
import socket
import subprocess
import sys

from workbench import clock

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
    """A new worker, and our end of the connection to it."""
    return _started_early.pop() if _started_early else _start()


def socket_pair() -> tuple[socket.socket, socket.socket]:
    """Two connected sockets that block, whatever default timeout a caller of the API has set.

    Neither takes the number of a closed standard stream, which a worker would lose as it starts.
    """

    def plain(end: socket.socket) -> socket.socket:
        with end:
            copy = socket.socket(fileno=fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3))
        copy.setblocking(True)
        return copy

    first, second = socket.socketpair()
    return plain(first), plain(second)


def _start() -> Spawned:
    """Start a worker as the leader of its own process group.

    So the terminal's signals miss it, and killing the group ends its solver as well.
    """
    ours, theirs = socket_pair()
    inherited = [theirs.fileno(), *clock.descriptors()]
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, root, *map(str, inherited)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=inherited,
            start_new_session=True,
            env=os.environ | {"MALLOC_ARENA_MAX": "1"},
        )
    return process, ours
