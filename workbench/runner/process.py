"""One worker process, as the main process sees it."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
from multiprocessing.connection import Connection
from pathlib import Path

from workbench.runner.outline import Version
from workbench.runner.protocol import Run, Task
from workbench.runner.settings import Limits

# The path is spelt out, and `-P` keeps the current folder off it: a `lark.py` that lies beside a
# student's model must not be run.
_START = """
import sys
sys.path.append(sys.argv[1])
from workbench.runner.worker.loop import main
main()
"""


class WorkerProcess:
    """It leads a process group, so the terminal's signals miss it and its solver dies with it."""

    def __init__(self) -> None:
        ours, theirs = socket.socketpair()
        root = str(Path(__file__).parents[2])
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, root, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                env=os.environ | {"MALLOC_ARENA_MAX": "1"},
            )
        self.connection = Connection(ours.detach())
        self.is_ready = False
        self.version: Version | None = None

    @property
    def pid(self) -> int:
        return self._process.pid

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # its death shows when we next read
            self.connection.send(message)

    def run(self, task: Task, version: Version, limits: Limits) -> None:
        self.send(Run(task, None if version == self.version else version, limits))
        self.version = version

    def kill(self) -> str:
        """Ends it if it still lives, and says how it ended."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        status = self._process.wait()
        self.connection.close()
        if status == -signal.SIGKILL:
            return "the worker was killed, maybe for want of memory"
        if status < 0:
            return f"the worker crashed ({signal.strsignal(-status)})"
        return f"the worker ended with status {status}"
