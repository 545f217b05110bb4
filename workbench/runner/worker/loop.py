"""A worker's life: take a task, do it within its limits, send the answer."""

import contextlib
import gc
import os
import select
import signal
import sys
import traceback
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from workbench import clock
from workbench.evaluate.engine import Evaluation
from workbench.language.limits import LimitExceeded, with_deep_stack
from workbench.language.tables import tables
from workbench.runner.channel import Channel
from workbench.runner.portable import PortableValues
from workbench.runner.protocol import Ended, Forked, Perform, Ready, Warm
from workbench.runner.results import Result
from workbench.runner.shortage import is_shortage, memory_cap, plain_cause
from workbench.runner.worker.libraries import load_llvm_meanwhile, loading_libraries, warming_steps
from workbench.runner.worker.link import Link, Refusal, Stopped
from workbench.runner.worker.memory import limited_memory
from workbench.runner.worker.tasks import Tasks

_LONGEST_PAUSE = 2.0  # seconds; a search that was still wanted would have got this idle worker


def preload() -> None:
    """Do, in the template, what each worker would have to do first."""
    sys.set_int_max_str_digits(0)
    gc.set_threshold(50_000, 10, 10)  # trees are many small objects that live long
    tables()
    gc.freeze()


def main(channel: Channel) -> None:
    try:
        channel.send(Forked(os.getpid()))
        gc.enable()
        with_deep_stack(lambda: _serve(channel))
    finally:
        os.killpg(0, signal.SIGKILL)


def _serve(channel: Channel) -> None:
    link = Link(channel)
    tasks = Tasks(link)
    Evaluation.before_machine_code = partial(load_llvm_meanwhile, link)
    warming: Iterator[None] | None = None
    channel.send(Ready())
    while True:
        if tasks.holds_states and not select.select([channel], [], [], _LONGEST_PAUSE)[0]:
            tasks.forget_states()
        message = channel.receive()
        if isinstance(message, Warm):
            warming = warming or warming_steps(message.method)
            channel.send(Ready(is_warm=not _advanced(warming)))
        elif isinstance(message, Perform):  # anything else came too late for its task
            link.is_timed = False
            channel.send(_perform(tasks, message))


def _advanced(warming: Iterator[None]) -> bool:
    """Whether there was another step. If a library fails, the task that needs it will say so."""
    with contextlib.suppress(ImportError), loading_libraries():
        for _ in warming:
            return True
    return False


def _portable(answer: object) -> object:
    if isinstance(answer, Result) and answer.inputs:
        return replace(answer, inputs=PortableValues(answer.inputs))
    return answer


def _perform(tasks: Tasks, run: Perform) -> Ended:
    try:
        with loading_libraries():
            tasks.prepare(run)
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


def _cause_of_crash(error: Exception) -> str:
    if is_shortage(error):
        return plain_cause(error)
    if isinstance(error, ImportError):  # some libraries hide that they found no room
        return f"{error}{memory_cap()}"
    frame = traceback.extract_tb(error.__traceback__, limit=-1)[0]
    return f"internal error in {Path(frame.filename).name}:{frame.lineno}: {error!r}"
