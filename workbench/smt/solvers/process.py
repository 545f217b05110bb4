"""Runs a solver in a forked child, where it can be killed and where a crash harms nothing else."""

import ctypes
import faulthandler
import gc
import os
import select
import signal
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from workbench.smt.budget import Watch
from workbench.smt.solvers.answer import SolverAnswer, read_answer
from workbench.smt.solvers.catalog import BY_NAME
from workbench.smt.solvers.request import SolverRequest
from workbench.smt.solvers.solver import Run

_POLL_MS = 3
_PR_SET_PDEATHSIG = 1
_prctl = getattr(ctypes.CDLL(None), "prctl", None) if sys.platform == "linux" else None
_children: set[int] = set()  # the solvers that are running


def load(solver: str) -> Run:
    """Import a solver. The parent does this, so that each child starts with it loaded."""
    return BY_NAME[solver].load()


def solve(solver: str, request: SolverRequest, watch: Watch) -> SolverAnswer:
    try:
        run = load(solver)
    except (ImportError, OSError) as error:
        return SolverAnswer("crashed", reason=f"{solver} can't be loaded: {error}")
    pipes = [os.pipe(), os.pipe()]
    try:
        child = _start(run, request, [writing for _, writing in pipes])
        _children.add(child)
        try:
            output, errors = _collect([reading for reading, _ in pipes], watch)
        except BaseException:
            os.kill(child, signal.SIGKILL)
            raise
        finally:
            _children.remove(child)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    finally:
        for reading, _ in pipes:
            os.close(reading)
    return read_answer(solver, output, errors, status, len(request.constants))


@contextmanager
def solvers_paused() -> Iterator[None]:
    """Keep the running solvers from working while their time isn't counted."""
    for child in _children:
        os.kill(child, signal.SIGSTOP)
    try:
        yield
    finally:
        for child in _children:
            os.kill(child, signal.SIGCONT)


def _start(run: Run, request: SolverRequest, outputs: list[int]) -> int:
    parent = os.getpid()
    try:
        with warnings.catch_warnings():
            # The child takes no lock that another thread could be holding.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if not child:
            _be_the_solver(run, request, outputs, parent)
        return child
    finally:
        for descriptor in outputs:
            os.close(descriptor)


def _be_the_solver(run: Run, request: SolverRequest, outputs: list[int], parent: int) -> NoReturn:
    status = 1
    try:
        gc.disable()  # a collection would copy the parent's memory, and close its files
        faulthandler.disable()
        for number, descriptor in enumerate(outputs, 1):
            os.dup2(descriptor, number)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.closerange(3, 1024)  # or the parent's peers wouldn't see its pipes close
        for stop in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(stop, signal.SIG_DFL)
        if _prctl:
            _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() == parent:
            run(request)
            status = 0
    except BaseException as error:
        os.write(2, "".join(traceback.format_exception_only(error)).encode(errors="replace"))
    finally:
        os._exit(status)


def _collect(descriptors: list[int], watch: Watch) -> list[str]:
    """All that is written to each pipe, until they close."""
    received = {descriptor: bytearray() for descriptor in descriptors}
    poller, open_pipes = select.poll(), len(descriptors)
    for descriptor in descriptors:
        poller.register(descriptor, select.POLLIN)
    while open_pipes:
        watch()
        for descriptor, _ in poller.poll(_POLL_MS):
            if chunk := os.read(descriptor, 2**16):
                received[descriptor] += chunk
            else:
                poller.unregister(descriptor)
                open_pipes -= 1
    return [data.decode(errors="replace") for data in received.values()]
