"""A worker's life: take a task, do it within its limits, send the answer."""

import ctypes
import gc
import os
import signal
import sys
import traceback
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path

from workbench import clock
from workbench.language.limits import LimitExceeded, with_deep_stack
from workbench.language.tables import tables
from workbench.runner.portable import PortableValues
from workbench.runner.protocol import Ended, Perform, Ready
from workbench.runner.results import Result
from workbench.runner.shortage import is_shortage, memory_cap, plain_cause
from workbench.runner.worker.link import Link, Refusal, Stopped
from workbench.runner.worker.memory import limited_memory
from workbench.runner.worker.tasks import Tasks

_PR_SET_PDEATHSIG = 1


def main() -> None:
    if sys.platform == "linux":  # elsewhere the closed connection tells us
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # If the caller ignores this signal, we inherit that, and could not learn how a solver ended.
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    line, *shared_clock = map(int, sys.argv[2:])
    clock.follow(shared_clock)
    connection = Connection(os.dup(line))  # a low number, since `select` takes none over 1,023
    os.close(line)
    sys.set_int_max_str_digits(0)
    gc.set_threshold(50_000, 10, 10)  # trees are many small objects that live long
    try:
        with_deep_stack(lambda: _serve(connection))
    finally:
        os.killpg(0, signal.SIGKILL)


def _serve(connection: Connection) -> None:
    tables()
    gc.freeze()
    gc.enable()
    link = Link(connection)
    tasks = Tasks(link)
    connection.send(Ready())
    while True:
        message = connection.recv()
        if isinstance(message, Perform):  # anything else came too late for its task
            connection.send(_perform(tasks, message))


def _portable(answer: object) -> object:
    if isinstance(answer, Result) and answer.inputs:
        return replace(answer, inputs=PortableValues(answer.inputs))
    return answer


def _perform(tasks: Tasks, run: Perform) -> Ended:
    try:
        _load_libraries(tasks, run)
        with limited_memory(run.limits.memory):
            return Ended("done", _portable(tasks.perform(run)), clock.now())
    except Stopped as stop:
        return Ended("stopped", stop.whereabouts, clock.now())
    except (Refusal, LimitExceeded) as refusal:
        return Ended("refused", str(refusal), clock.now())
    except MemoryError:
        reason = f"out of memory: the limit is {run.limits.memory} MB{memory_cap()}"
    except Exception as error:
        reason = _cause_of_crash(error)
    tasks.forget()
    return Ended("crashed", reason, clock.now())


def _load_libraries(tasks: Tasks, run: Perform) -> None:
    modules = len(sys.modules)
    try:
        tasks.prepare(run)
    except Refusal:
        raise
    except Exception as error:  # each library has its own way to say that it didn't load
        raise ImportError(f"a library can't be loaded: {error}") from error
    if len(sys.modules) > modules:
        gc.freeze()  # or each full collection would take a goal's time to look at a library


def _cause_of_crash(error: Exception) -> str:
    if is_shortage(error):
        return plain_cause(error)
    if isinstance(error, ImportError):  # some libraries hide that they found no room
        return f"{error}{memory_cap()}"
    frame = traceback.extract_tb(error.__traceback__, limit=-1)[0]
    return f"internal error in {Path(frame.filename).name}:{frame.lineno}: {error!r}"
