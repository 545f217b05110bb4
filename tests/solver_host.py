"""Forks the solvers from small processes, since a fork of pytest costs more than most queries.

Each solver has a host of its own, which calls the product's `solve` for one request at a time.
"""

import contextlib
import subprocess
import sys
from multiprocessing.connection import Connection, Pipe
from pathlib import Path

from workbench.smt.solvers import process
from workbench.smt.solvers.process import load, solve

_POLL_SECONDS = 0.003
_STOP = None


class SolverHosts(contextlib.ExitStack):
    def __init__(self):
        super().__init__()
        self._connections = {}

    def solve(self, solver, request, watch):
        if process.load is not load:  # the test has a solver of its own, which no host knows
            return solve(solver, request, watch)
        host = self._connections.pop(solver, None) or self._start()
        host.send((solver, request))
        try:
            watch()
            while not host.poll(_POLL_SECONDS):
                watch()
        except BaseException:
            host.send(_STOP)
            raise
        finally:
            answer = host.recv()
            self._connections[solver] = host
        return answer

    def _start(self):
        ours, theirs = Pipe()
        with theirs:
            command = [sys.executable, "-m", __name__, str(theirs.fileno())]
            root = Path(__file__).parent.parent
            self.enter_context(subprocess.Popen(command, cwd=root, pass_fds=[theirs.fileno()]))
        return self.enter_context(ours)


class _Stopped(Exception):
    pass


def _serve(tests):
    def watch():
        if tests.poll():
            raise _Stopped

    while True:
        if (job := tests.recv()) is not _STOP:
            try:
                tests.send(solve(*job, watch))
            except _Stopped:
                tests.send(None)


if __name__ == "__main__":
    with contextlib.suppress(EOFError, ConnectionError):
        _serve(Connection(int(sys.argv[1])))
