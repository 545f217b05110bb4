"""The template: a process that loads what every worker needs, and forks the workers from itself.

So the loading is done once, and a second worker, or one that replaces another, is there at once.
This is the main process's side of it, and `worker.template` the other.
"""

import contextlib
import importlib
import os
import signal
import socket
import sys
from functools import partial
from itertools import pairwise
from typing import NoReturn

from workbench import clock
from workbench.runner.channel import socket_pair

NUMBER_BYTES = 4
"""A request is a number: 0 to fork a worker, or a worker's id to learn how it has ended."""

_PATIENCE = 10.0  # seconds for the template to say how a killed worker has ended
_MAIN_MODULE = "workbench.runner.worker.template"
# The path is spelt out, and `-P` keeps the current folder off it: a `lark.py` that lies beside a
# student's model must not be run.
_START = f"""
import sys
sys.path.append(sys.argv[1])
from {_MAIN_MODULE} import main
main(*map(int, sys.argv[2:]))
"""


class Template:
    """It leads its own session, so that the terminal's signals miss it. It dies with the thread
    that starts it, and its workers die with it."""

    def __init__(self, by_forking: bool = False) -> None:
        """`by_forking` hands on all that this process has imported. It must have no threads."""
        self._socket, theirs = socket_pair()
        self._status: int | None = None
        with theirs:
            inherited = [theirs.fileno(), *clock.descriptors()]
            if by_forking:
                self._pid = os.fork() or _become_template(inherited)
                self._wait = partial(_wait_for, self._pid)
            else:
                self._execute(inherited)

    def _execute(self, inherited: list[int]) -> None:
        import subprocess  # slow to import, and the command line does without

        root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, root, *map(str, inherited)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=inherited,
            start_new_session=True,
        )
        self._pid, self._wait = process.pid, partial(process.wait)

    @property
    def has_ended(self) -> bool:
        return self._status is not None

    def fork(self) -> socket.socket:
        """Ask for a worker, and give our end of the connection to it. This doesn't wait."""
        ours, theirs = socket_pair()
        with theirs, contextlib.suppress(ConnectionError):  # its death shows when we read
            socket.send_fds(self._socket, [bytes(NUMBER_BYTES)], [theirs.fileno()])
        return ours

    def status_of(self, pid: int) -> int:
        """The exit status of a worker that has been killed. Until now its id was not reused."""
        with contextlib.suppress(OSError):
            self._socket.settimeout(_PATIENCE)
            self._socket.sendall(pid.to_bytes(NUMBER_BYTES))
            if answer := self._socket.recv(NUMBER_BYTES):
                return int.from_bytes(answer, signed=True)
        return self.end()

    def end(self) -> int:
        """End it if it still lives, and give its exit status."""
        if self._status is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.kill(self._pid, signal.SIGKILL)
            self._status = self._wait()
            self._socket.close()
        return self._status


_started_early: list[Template] = []


def start_early() -> None:
    """Let the next session's template load while this process does. Call it on the main thread,
    before there is any other."""
    by_forking = sys.platform == "linux"
    if by_forking:
        importlib.import_module("workbench.runner.protocol")  # both need it and all below it
    with contextlib.suppress(OSError):  # the session will try again, and report it
        _started_early.append(Template(by_forking))


def new_template() -> Template:
    return _started_early.pop() if _started_early else Template()


def _wait_for(pid: int) -> int:
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def _become_template(inherited: list[int]) -> NoReturn:
    """Leave behind what a newly executed program would not have: the terminal and open files."""
    try:
        os.setsid()
        nothing = os.open(os.devnull, os.O_RDWR)
        for stream in range(3):
            os.dup2(nothing, stream)
        bounds = [2, *sorted(inherited), os.sysconf("SC_OPEN_MAX")]
        for kept, next_kept in pairwise(bounds):
            os.closerange(kept + 1, next_kept)
        importlib.import_module(_MAIN_MODULE).main(*inherited)
    finally:
        os._exit(1)
