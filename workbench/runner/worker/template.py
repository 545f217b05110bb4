"""The life of the template: load what every worker needs, then fork one whenever asked."""

import contextlib
import ctypes
import gc
import os
import signal
import socket
import sys
from collections.abc import Callable

from workbench import clock, generated_methods
from workbench.runner.channel import Channel
from workbench.runner.spawning import NUMBER_BYTES

_PR_SET_PDEATHSIG = 1
_M_ARENA_MAX = -8


def main(line: int, *shared_clock: int) -> None:
    gc.disable()  # what the imports allocate stays, so collecting it is wasted
    _die_with_parent()
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)  # each thread's own arena would count against the memory limit
    # If the caller ignores this signal, we inherit that, and could not learn how a child ended.
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    clock.follow(shared_clock)
    generated_methods.use_cache()
    from workbench.runner.worker import loop

    loop.preload()
    generated_methods.store_cache()
    _serve(socket.socket(fileno=line), loop.main)


def _serve(requests: socket.socket, be_worker: Callable[[Channel], None]) -> None:
    while True:
        number, descriptors, _, _ = socket.recv_fds(requests, NUMBER_BYTES, 1)
        if descriptors:
            _fork(Channel(socket.socket(fileno=descriptors[0])), requests, be_worker)
        elif pid := int.from_bytes(number):
            status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
            requests.sendall(status.to_bytes(NUMBER_BYTES, signed=True))
        else:
            return


def _fork(channel: Channel, requests: socket.socket, be_worker: Callable[[Channel], None]) -> None:
    try:
        is_worker = os.fork() == 0
    except OSError as shortage:
        is_worker = False
        with contextlib.suppress(OSError):
            channel.send(shortage)
    if is_worker:
        try:
            requests.close()
            os.setsid()  # so that killing its group ends its solver as well
            _die_with_parent()
            be_worker(channel)
        finally:
            os._exit(1)
    channel.close()


def _die_with_parent() -> None:
    if sys.platform == "linux":  # elsewhere the closed connection tells us
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
