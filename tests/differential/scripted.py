"""The real division and evaluating workers, with chance in place of the pool and the clock.

All runs in one thread: another worker's turn is taken while the running worker looks up.
"""

import contextlib

from workbench.runner.division import Division, Part
from workbench.runner.protocol import Progressed
from workbench.runner.worker.evaluating import Evaluations
from workbench.runner.worker.link import Stopped

_WORKERS = 3
_MOST_TURNS = 200


class Worker:
    """Both ends of the line: the pool's handle of a worker, and the link of the worker's task."""

    def __init__(self, script):
        self._script = script
        self.evaluations = Evaluations(self)
        self.part = None
        self.end = None
        self.unread = []

    def send(self, shorten):
        self.unread.append(shorten)

    def report(self, covered, is_native, has_printed):
        self._script.progressed(self.part, covered, is_native, has_printed)

    def watch(self):
        if self.unread and self._script.chance(0.5):
            self.end = self.unread.pop(0).end
        self._script.interfere(self)

    def clock_stopped(self):
        return contextlib.nullcontext()

    def watch_for(self, seconds):
        return lambda: None


class Script:
    """Stops, resumes and divides one evaluation at random. A `careless` one also ends a part too
    early, as a mistake in the scheduling might."""

    def __init__(self, loaded, info, random, careless):
        self.covered = []  # all that the workers have said
        self.stops = 0
        self.was_native = False
        self._loaded, self._goal, self._random = loaded, loaded.goal(info), random
        self.division = Division(info, Part(), native=random.random() < 0.6, from_scratch=False)
        self._workers = [Worker(self) for _ in range(_WORKERS)]
        self._careless = careless
        self._events_left = random.randint(10, 60)
        self._pace = random.choice([0.15, 0.5])
        self._now = 0.0

    def chance(self, probability):
        return self._random.random() < probability

    def result(self):
        for _ in range(_MOST_TURNS):
            if result := self.division.result():
                return result
            self._take_turn()
        raise AssertionError("the parts never end")

    def progressed(self, part, covered, is_native, has_printed):
        self.covered.append(covered)
        self.was_native |= is_native
        self._now += 1
        if self.chance(0.8):  # a real worker reports only now and then
            self.division.progressed(part, Progressed(covered, is_native, has_printed, self._now))

    def interfere(self, worker):
        if not self._events_left or not self.chance(self._pace):
            return
        self._events_left -= 1
        if self._careless and self.chance(0.1):
            worker.end = worker.part.reached
        elif self.chance(0.25):
            raise Stopped
        else:
            self._take_turn()

    def _take_turn(self):
        idle = [worker for worker in self._workers if worker.part is None]
        waiting = [part for part in self.division.unfinished() if part.worker is None]
        if spare := self.division.spare_part():
            waiting += [spare, spare]
        if not idle or not waiting:
            return
        worker, part = self._random.choice(idle), self._random.choice(waiting)
        task = self.division.begin(part)._replace(resume=self.chance(0.85))
        worker.part, worker.unread, part.worker = part, [], worker
        try:
            result = worker.evaluations.evaluate(self._loaded, self._goal, task)
        except Stopped as stop:
            self.stops += 1
            self.division.stopped(part, stop.whereabouts)
        else:
            self.covered.append(result.covered)
            self.division.ended(part, result)
        worker.part = part.worker = None
