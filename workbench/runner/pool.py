"""Hands work to warm worker processes, cheapest first, and holds each to its limits."""

import contextlib
import selectors
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from workbench import clock
from workbench.runner.channel import socket_pair
from workbench.runner.process import WorkerProcess
from workbench.runner.protocol import (
    Advanced,
    Cancel,
    Ended,
    Forked,
    Paused,
    Progressed,
    Ready,
    Started,
    Warm,
)
from workbench.runner.results import JobFailed
from workbench.runner.settings import Method
from workbench.runner.shortage import plain_cause
from workbench.runner.spawning import Template, new_template
from workbench.runner.work import SPARE, URGENT, Attempt, Work

_TICK = 0.02  # seconds between looks at the clock, while anything runs
_GRACE = 0.5  # seconds for a task to stop before its worker is killed
_GRACE_WHILE_LOADING = 3.0
_EAGER_WORKERS = 2  # started before there is work for them


@dataclass(eq=False)
class _Assignment:
    """What a busy worker is doing."""

    work: Work
    attempt: Attempt
    given_at: float
    kill_at: float | None = None  # set once it has been told to stop

    def level(self, now: float) -> int:
        return self.work.level(self.attempt, now)


class Pool:
    """One thread runs the workers. `submit`, `call`, `pids` and `close` may be used from any."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.expected: Method | None = None  # a worker with nothing to do loads its libraries
        self._template: Template | None = None
        self._workers: dict[WorkerProcess, _Assignment | None] = {}
        self._works: list[Work] = []
        self._calls: deque[Callable[[], None]] = deque()
        self._alarm, self._bell = socket_pair()
        self._bell.setblocking(False)
        self._closing = False
        self._needs_sorting = False
        self._failed_starts = 0
        # Workers die with the thread that started them, so only this one does.
        self._thread = threading.Thread(target=self._serve, name="pool", daemon=True)
        self._thread.start()

    def submit(self, work: Work) -> None:
        work.future.add_done_callback(lambda _: self._ring())
        self.call(lambda: self._works.append(work))

    def call(self, action: Callable[[], None]) -> None:
        """Run `action` on the pool's thread; it may change the works and their ranks."""
        self._calls.append(action)
        self._ring()

    def pids(self) -> list[int]:
        return [worker.pid for worker in list(self._workers) if worker.pid]

    def close(self) -> None:
        self._closing = True
        self._ring()
        self._thread.join()

    def _ring(self) -> None:
        with contextlib.suppress(OSError):  # it has been rung enough, or we are closed
            self._bell.send(b".")

    def _serve(self) -> None:
        try:
            for _ in range(min(self._size, _EAGER_WORKERS)):
                self._add_worker()
            while not self._closing:
                self._step()
        except Exception as error:  # nobody must be left waiting for ever
            reason = plain_cause(error)
            while not self._closing:
                self._take_calls()
                while self._works:
                    self._works.pop().finish(JobFailed(f"workers can't be run: {reason}"))
                self._alarm.recv(4096)
        finally:
            self._end_workers()
            self._take_calls()
            for work in self._works:
                work.future.cancel()
            self._alarm.close()
            self._bell.close()

    def _add_worker(self) -> None:
        if self._template is None or self._template.has_ended:
            self._template = new_template()
        self._workers[WorkerProcess(self._template)] = None

    def _end_workers(self) -> None:
        for worker in self._workers:  # all at once, since each takes a while to die
            worker.kill()
        for worker in self._workers:
            worker.end()
        if self._template:
            self._template.end()

    def _take_calls(self) -> None:
        while self._calls:
            self._calls.popleft()()
            self._needs_sorting = True

    def _step(self) -> None:
        connections = {worker.connection: worker for worker in self._workers}
        busy = any(self._workers.values())
        with selectors.PollSelector() as selector:
            selector.register(self._alarm, selectors.EVENT_READ)
            for connection in connections:
                selector.register(connection, selectors.EVENT_READ)
            readable = [key.fileobj for key, _ in selector.select(_TICK if busy else None)]
        if self._alarm in readable:
            self._alarm.recv(4096)
        self._take_calls()
        for connection, worker in connections.items():
            if connection in readable:
                self._receive(worker)
        now = clock.now()
        self._enforce_limits(now)
        self._replace_idle_orphans()
        self._assign(now)
        self._warm_a_spare_worker()

    def _receive(self, worker: WorkerProcess) -> None:
        try:
            message = worker.connection.receive()
        except (EOFError, OSError):
            self._replace(worker)
            return
        assignment = self._workers[worker]
        if isinstance(message, OSError):  # the template could not fork
            raise message
        if isinstance(message, Forked):
            worker.pid = message.pid
        elif isinstance(message, Ready):
            worker.is_ready, worker.is_warm = True, message.is_warm
        elif assignment and isinstance(message, Paused):
            assignment.given_at = message.at
            assignment.kill_at = assignment.kill_at and message.at + _GRACE_WHILE_LOADING
            assignment.work.paused(assignment.attempt, message.at)
        elif assignment and isinstance(message, Started):
            assignment.work.started(assignment.attempt, message.at)
        elif assignment and isinstance(message, Progressed | Advanced):
            assignment.work.progressed(assignment.attempt, message)
        elif assignment and isinstance(message, Ended):
            self._workers[worker] = None
            self._end(assignment, message)

    def _end(self, assignment: _Assignment, end: Ended) -> None:
        attempt = assignment.attempt
        attempt.longest, attempt.worker = attempt.longest_turn(end.at), None
        assignment.work.ended(attempt, end)
        attempt.since = None

    def _replace(self, worker: WorkerProcess) -> None:
        reason = worker.end()
        assignment = self._workers.pop(worker)
        if assignment:
            end = Ended("stopped" if assignment.kill_at else "crashed", reason, clock.now())
            self._end(assignment, end)
        if worker.pid and not worker.is_ready:  # perhaps a library crashes it as it loads
            self.expected = None
        self._failed_starts = 0 if worker.is_ready else self._failed_starts + 1
        if self._failed_starts > 2 * self._size + 2:
            raise OSError(f"as it started, {reason}")
        self._add_worker()

    def _replace_idle_orphans(self) -> None:
        """Replace the workers that are dying with their template, before they get a task."""
        for worker, assignment in list(self._workers.items()):
            if worker.is_orphan and worker.is_ready and assignment is None:
                self._replace(worker)

    def _enforce_limits(self, now: float) -> None:
        for worker, assignment in list(self._workers.items()):
            if assignment is None:
                continue
            work, attempt = assignment.work, assignment.attempt
            loading = now - assignment.given_at if attempt.since is None else 0.0
            is_stuck = loading > work.limits.timeout + _GRACE_WHILE_LOADING
            if is_stuck or work.is_overdue(attempt, now):
                work.time_out(now)
            if assignment.kill_at and now > assignment.kill_at:
                self._replace(worker)
            elif not work.wants(attempt) or work.has_had_its_turn(attempt, now):
                self._stop(worker, assignment, now)

    def _stop(self, worker: WorkerProcess, assignment: _Assignment, now: float) -> None:
        if assignment.kill_at is None:
            grace = _GRACE_WHILE_LOADING if assignment.attempt.since is None else _GRACE
            assignment.kill_at = now + grace
            worker.send(Cancel())

    def _best_offer(self, now: float) -> tuple[Work, Attempt] | None:
        """The waiting attempt of the lowest level; among equals, that of the lowest rank."""
        if self._needs_sorting:
            self._works.sort(key=lambda work: work.rank)
            self._needs_sorting = False
        best: tuple[Work, Attempt] | None = None
        best_level, finished = SPARE + 1, 0
        for work in self._works:
            if work.future.done():
                finished += 1
            elif (attempt := work.offer(now)) and (level := work.level(attempt, now)) < best_level:
                best, best_level = (work, attempt), level
                if level <= 0:  # urgent work has the lowest rank
                    break
        if finished > 32 or finished == len(self._works):
            self._works = [work for work in self._works if not work.future.done()]
        return best

    def _assign(self, now: float) -> None:
        while offer := self._best_offer(now):
            work, attempt = offer
            idle = [w for w, assignment in self._workers.items() if w.is_ready and not assignment]
            if not idle:
                self._make_room(work.level(attempt, now), now)
                return
            # One that has another version of the model need check only what differs.
            worker = min(idle, key=lambda w: (w.version != work.version, w.version is None))
            worker = attempt.last_worker if attempt.last_worker in idle else worker
            task = work.begin(attempt)
            attempt.worker = attempt.last_worker = worker
            self._workers[worker] = _Assignment(work, attempt, now)
            worker.run(task, work.version, work.limits)

    def _warm_a_spare_worker(self) -> None:
        """Have a worker that has never had a task load a library, once another one has had one."""
        ready = [worker for worker in self._workers if worker.is_ready]
        spare = [worker for worker in ready if worker.version is None and not worker.is_warm]
        if self.expected and spare and any(worker.version for worker in ready):
            spare[-1].is_ready = False
            spare[-1].send(Warm(self.expected))

    def _make_room(self, level: int, now: float) -> None:
        """Start a worker for an attempt of this level, or else stop one of a higher level."""
        starting = sum(not worker.is_ready for worker in self._workers)
        if len(self._workers) < self._size and starting <= len(self._workers) - starting:
            self._add_worker()
            starting += 1
        busy = [(w, assignment) for w, assignment in self._workers.items() if assignment]
        if level >= SPARE or (starting and level != URGENT) or any(a.kill_at for _, a in busy):
            return
        stoppable = [(w, a) for w, a in busy if a.attempt.since is not None or level == URGENT]
        if stoppable:
            worker, assignment = max(stoppable, key=lambda pair: pair[1].level(now))
            if assignment.level(now) > level:
                self._stop(worker, assignment, now)
