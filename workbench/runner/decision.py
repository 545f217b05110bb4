"""The deciding of one goal: a race of methods, and the division of a long evaluation."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from workbench.runner.outline import GoalInfo, Version
from workbench.runner.portfolio import rivals
from workbench.runner.protocol import Ended, Evaluate, Progressed, Shorten, Solve, Task
from workbench.runner.results import Progress, Result
from workbench.runner.settings import Limits, Method
from workbench.runner.work import SPARE, Lane, Work, no_answer

_HEAD_START = 0.05  # seconds: most goals are evaluated before a solver would be set up
_QUICK_TRY = 0.08
_WORTH_DIVIDING = 0.1  # seconds of evaluation still to come
_KEPT_SHARE = Fraction(9, 16)  # the second worker has to compile first
_SOLVER_CHANCE = 0.25  # seconds that a solver gets even if evaluation is sure to end soon
_TELLING_FIRST = ("crashed", "unknown", "unsupported")


class Job(NamedTuple):
    version: Version
    goal: GoalInfo
    method: Method
    limits: Limits


@dataclass(eq=False)
class _Attempt(Lane):
    """A solver, or the evaluation of the inputs from one share of them to another."""

    method: Method = field(default_factory=Method)
    start: Fraction = Fraction(0)
    reached: Fraction = Fraction(0)
    end: Fraction = Fraction(1)
    has_rivals: bool = False
    first_report: Progressed | None = None  # of this turn
    advanced_at: float = 0.0
    seconds_left: float | None = None
    result: Result | None = None

    def level(self, now: float) -> int:
        """Evaluation with no end in sight soon gives way to the first turn of the solvers."""
        is_slow = self.seconds_left is None or self.seconds_left > _SOLVER_CHANCE
        gives_way = self.has_rivals and is_slow and self.longest_turn(now) > _QUICK_TRY
        return max(super().level(now), self.base_level + gives_way)

    def note(self, report: Progressed) -> None:
        if report.share > self.reached:
            self.reached, self.advanced_at = min(report.share, self.end), report.at
        first = self.first_report
        if first is None or first.is_native != report.is_native:  # Python's pace says nothing
            self.first_report = report
        elif self.reached > first.share:
            ahead = (self.end - self.reached) / (self.reached - first.share)
            stalled = report.at - self.advanced_at  # one input may take for ever
            self.seconds_left = max((report.at - first.at) * float(ahead), stalled)


class Decision(Work):
    """A named engine that is `measured` runs on one worker, from scratch and to its end."""

    def __init__(self, job: Job, measured: bool = False, background: bool = False) -> None:
        super().__init__(job.version, job.limits)
        self.goal, self._method = job.goal, job.method
        self._is_race = job.method.engine == "auto"
        self._measured = measured and not self._is_race
        base = int(background)
        top = SPARE - 1 if self._is_race or background else int(not measured)
        own = replace(job.method, engine="eval") if self._is_race else job.method
        first = _Attempt(base, top, method=own, has_rivals=self._is_race)
        self._parts = [first] if own.engine == "eval" else []
        self._solvers = [] if self._parts else [first]
        self._rivals_due = self._is_race
        self._division = _Attempt(SPARE, SPARE, method=own)
        self._is_native = False
        self._seconds = self._busy_since = 0.0

    def _running(self) -> list[_Attempt]:
        return [a for a in (*self._parts, *self._solvers) if a.since is not None]

    def seconds(self, now: float) -> float:
        """The time in which at least one attempt was running."""
        return self._seconds + (now - self._busy_since if self._running() else 0.0)

    def progress(self, now: float) -> Progress:
        """May be called from any thread."""
        share = float(sum(part.reached - part.start for part in self._parts))
        labels = dict.fromkeys(attempt.method.label for attempt in self._running())
        return Progress(self.seconds(now), min(share, 1.0) or None, tuple(labels))

    def offer(self, now: float) -> Lane | None:
        if self._rivals_due and self.seconds(now) > _HEAD_START:
            self._add_rivals()
        estimates = [part.seconds_left or math.inf for part in self._parts if self.wants(part)]
        left = max(estimates, default=math.inf)
        waiting = [
            solver
            for solver in self._solvers
            if not (solver.worker or solver.result)
            and left > max(_SOLVER_CHANCE, 8 * solver.longest)
        ]
        waiting += [part for part in self._parts if self.wants(part) and not part.worker]
        if waiting:
            return min(waiting, key=lambda attempt: attempt.level(now))
        return self._division if self._divisible() and not self._measured else None

    def _add_rivals(self) -> None:
        self._rivals_due = False
        base = self._parts[0].base_level
        self._solvers = [_Attempt(base + handicap, method=m) for m, handicap in rivals()]

    def _divisible(self) -> _Attempt | None:
        running = [part for part in self._parts if part.worker and self.wants(part)]
        long = [part for part in running if (part.seconds_left or 0) > _WORTH_DIVIDING]
        return max(long, key=lambda part: part.seconds_left or 0, default=None)

    def begin(self, lane: Lane) -> Task:
        assert isinstance(lane, _Attempt)
        if lane is self._division:
            self._divide()
        if lane.method.engine != "eval":
            return Solve(self.goal, lane.method.engine, lane.method.options, self._is_race)
        resume = not self._measured
        task = Evaluate(self.goal, lane.method.native, lane.reached, lane.end, resume)
        return task._replace(native="at once") if self._is_native and resume else task

    def _divide(self) -> None:
        old, new = self._divisible(), self._division
        assert old is not None and old.worker is not None
        cut = old.reached + (old.end - old.reached) * _KEPT_SHARE
        new.start, new.reached, new.end, old.end = cut, cut, old.end, cut
        new.base_level, new.top_level = old.base_level + 1, old.top_level + 1
        new.longest = old.longest
        new.seconds_left = old.seconds_left = (old.seconds_left or 0) / 2
        old.worker.send(Shorten(cut))
        self._parts.insert(self._parts.index(old) + 1, new)
        self._division = _Attempt(SPARE, SPARE, method=old.method)

    def wants(self, lane: Lane) -> bool:
        """A part is of no use once an earlier one has failed."""
        assert isinstance(lane, _Attempt)
        earlier = self._parts[: self._parts.index(lane)] if lane in self._parts else []
        spoilt = any(part.result and part.result.verdict != "valid" for part in earlier)
        return not (self.future.done() or lane.result or spoilt)

    def started(self, lane: Lane, at: float) -> None:
        if not self._running():
            self._busy_since = at
        lane.since = at

    def progressed(self, lane: Lane, report: Progressed) -> None:
        assert isinstance(lane, _Attempt)
        lane.note(report)
        self._is_native |= report.is_native

    def is_overdue(self, lane: Lane, now: float) -> bool:
        return self.seconds(now) > self.limits.timeout

    def ended(self, lane: Lane, end: Ended) -> None:
        assert isinstance(lane, _Attempt)
        if self._running() == [lane]:
            self._seconds += end.at - self._busy_since
        lane.since = lane.first_report = None
        if end.how == "stopped":
            if self._measured or not self._parts:  # it starts afresh, and so does its clock
                self._seconds, lane.reached = 0.0, lane.start
            return
        if isinstance(end.value, Result):
            result = end.value
        elif end.how == "crashed":
            result = Result("crashed", lane.method.engine, str(end.value))
        else:
            result = Result("unsupported", lane.method.engine, str(end.value))
        lane.result = replace(result, method=lane.method.label)
        if lane.result.verdict == "valid":
            lane.reached = lane.end
        if conclusion := self._conclusion():
            self._conclude(conclusion, end.at)

    def _evaluated(self) -> Result | None:
        """The first part that isn't valid decides, as it would on one worker."""
        for part in self._parts:
            if part.result is None or part.result.verdict != "valid":
                return part.result
        return self._parts[0].result if self._parts else None

    def _conclusion(self) -> Result | None:
        results = [solver.result for solver in self._solvers]
        results += [self._evaluated()] if self._parts else []
        finished = [result for result in results if result]
        for result in finished:
            if result.decided or result.is_bug:
                return result
        if self._rivals_due and finished:
            self._add_rivals()
            return self._conclusion()
        if len(finished) < len(results):
            return None
        evaluation_first = finished[::-1]
        return min(evaluation_first, key=lambda result: _TELLING_FIRST.index(result.verdict))

    def time_out(self, now: float) -> None:
        refuted = (p.result for p in self._parts if p.result and p.result.verdict == "invalid")
        method = self._method
        late = Result("timeout", method.engine, no_answer(self.limits), method=method.label)
        self._conclude(next(refuted, late), now)

    def _conclude(self, result: Result, now: float) -> None:
        total = 1000 * self.seconds(now)
        translating = min(result.translate_ms, total)
        self.finish(replace(result, translate_ms=translating, decide_ms=total - translating))
