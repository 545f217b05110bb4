"""The clock by which goals are timed. It stands still while the program is suspended.

Workers lead their own sessions, so Ctrl-Z doesn't reach them, and a library can't catch signals.
Instead the main process shows that it is awake by reading the clock: each reading lets the clock
run for half a second more. Workers share the clock, and pause while it stands.
"""

import fcntl
import math
import mmap
import os
import threading
import time
from collections.abc import Sequence

_LEASE = 0.5  # seconds; the pool reads the clock far more often while any worker is busy
_STATE_BYTES = 16  # two floats: the time at which the clock stops, and its lag behind the system's
_NEVER_STOPS = (math.inf, 0.0)


class _Clock:
    """The clock of a main process, which alone writes its state."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stops_at, self._lag = 0.0, time.monotonic()
        try:
            self.descriptors = [_shared_file()]
        except OSError:  # as under `ulimit -f 0`; then all go by the system's clock
            self.descriptors = []
        self._state = _mapped(self.descriptors[0]) if self.descriptors else None

    def now(self) -> float:
        if self._state is None:
            return time.monotonic()
        with self._lock:
            system = time.monotonic()
            self._lag = max(self._lag, system - self._stops_at)
            self._stops_at = system - self._lag + _LEASE
            # The lag goes first, so that a worker never sees a new lease with an old lag.
            self._state[1] = self._lag
            self._state[0] = self._stops_at
            return system - self._lag


_own: dict[int, _Clock] = {}  # by process id, since a caller of the API may fork
_followed: Sequence[float] | None = None  # in a worker, the state of its main process's clock


def now() -> float:
    """Seconds from an arbitrary start, the same in the main process and in its workers."""
    if _followed is None:
        return _own_clock().now()
    stops_at = _followed[0]
    return min(stops_at, time.monotonic() - _followed[1])


def is_stopped() -> bool:
    """Whether this is a worker whose main process is suspended."""
    return _followed is not None and _followed[0] < time.monotonic() - _followed[1]


def descriptors() -> list[int]:
    """The open file, if there is one, that a new worker inherits and passes to `follow`."""
    return _own_clock().descriptors


def follow(inherited: Sequence[int]) -> None:
    """Make this process a worker, which reads the clock of its main process."""
    global _followed
    _followed = _mapped(inherited[0]) if inherited else _NEVER_STOPS


def _own_clock() -> _Clock:
    return _own.get(os.getpid()) or _own.setdefault(os.getpid(), _Clock())


def _mapped(file: int) -> "memoryview[float]":
    return memoryview(mmap.mmap(file, _STATE_BYTES)).cast("d")


def _shared_file() -> int:
    if hasattr(os, "memfd_create"):
        file = os.memfd_create("riscal-clock")
    else:
        import tempfile  # slow to import

        file, name = tempfile.mkstemp()
        os.unlink(name)
    try:
        os.ftruncate(file, _STATE_BYTES)
        return fcntl.fcntl(file, fcntl.F_DUPFD_CLOEXEC, 3)  # not that of a closed standard stream
    finally:
        os.close(file)
