"""A running task's line to the main process."""

import select
import time
from fractions import Fraction
from multiprocessing.connection import Connection

from workbench.runner.protocol import Cancel, Progressed, Shorten, Started

_LISTEN_EVERY = 0.002  # seconds
_REPORT_EVERY = 0.02


class Stopped(BaseException):
    """The main process no longer wants this task. No engine should catch it."""


class Refusal(Exception):
    """The task can't be done. The message says why, in plain words."""


class Link:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._next_listen = self._next_report = 0.0
        self.end = Fraction(1)  # the share of the inputs at which evaluation may stop

    def start_clock(self) -> None:
        now = time.monotonic()
        self._next_report = now + _REPORT_EVERY
        self._connection.send(Started(now))

    def watch(self) -> None:
        now = time.monotonic()
        if now < self._next_listen:
            return
        self._next_listen = now + _LISTEN_EVERY
        while select.select([self._connection], [], [], 0)[0]:
            message = self._connection.recv()
            if isinstance(message, Cancel):
                raise Stopped
            if isinstance(message, Shorten):
                self.end = message.end

    def report(self, share: Fraction, is_native: bool) -> None:
        now = time.monotonic()
        if now >= self._next_report:
            self._next_report = now + _REPORT_EVERY
            self._connection.send(Progressed(share, is_native, now))
