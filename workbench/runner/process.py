"""One worker process, as the main process sees it."""

import contextlib
import os
import signal

from workbench.runner.channel import Channel
from workbench.runner.outline import Version
from workbench.runner.protocol import Perform, Task
from workbench.runner.settings import Limits
from workbench.runner.shortage import memory_cap
from workbench.runner.spawning import Template


class WorkerProcess:
    """Making one has the template fork the process, which sends `Forked` and then `Ready`."""

    def __init__(self, template: Template) -> None:
        self._template = template
        self.connection = Channel(template.fork())
        self.pid: int | None = None
        self.is_ready = False
        self.is_warm = False  # whether it has loaded all that it was to load in advance
        self.version: Version | None = None

    @property
    def is_orphan(self) -> bool:
        """Whether its template has ended. It is then dying, even if its connection is open."""
        return self._template.has_ended

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # its death shows when we next read
            self.connection.send(message)

    def run(self, task: Task, version: Version, limits: Limits) -> None:
        self.send(Perform(task, None if version == self.version else version, limits))
        self.version = version

    def kill(self) -> None:
        if self.pid and not self.is_orphan:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)

    def end(self) -> str:
        """Ends it if it still lives, and says how it ended."""
        self.kill()
        self.connection.close()
        # If it has never said a word, the template has failed.
        status = self._template.status_of(self.pid) if self.pid else self._template.end()
        if status == -signal.SIGKILL:
            return f"the worker was killed, maybe for want of memory{memory_cap()}"
        if status < 0:
            return f"the worker crashed ({signal.strsignal(-status)})"
        if status == 0:  # the system has dropped the status, as the caller ignores SIGCHLD
            return "the worker ended unexpectedly"
        return f"the worker ended with status {status}"
