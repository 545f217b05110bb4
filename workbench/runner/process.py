"""One worker process, as the main process sees it."""

import contextlib
import os
import signal
from multiprocessing.connection import Connection

from workbench.runner.outline import Version
from workbench.runner.protocol import Perform, Task
from workbench.runner.settings import Limits
from workbench.runner.shortage import memory_cap
from workbench.runner.spawning import spawn


class WorkerProcess:
    """Making one starts the process, which sends `Ready` once it has loaded."""

    def __init__(self) -> None:
        self._process, ours = spawn()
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
        self.send(Perform(task, None if version == self.version else version, limits))
        self.version = version

    def kill(self) -> str:
        """Ends it if it still lives, and says how it ended."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        status = self._process.wait()
        self.connection.close()
        if status == -signal.SIGKILL:
            return f"the worker was killed, maybe for want of memory{memory_cap()}"
        if status < 0:
            return f"the worker crashed ({signal.strsignal(-status)})"
        if status == 0:  # the system has dropped the status, as the caller ignores SIGCHLD
            return "the worker ended unexpectedly"
        return f"the worker ended with status {status}"
