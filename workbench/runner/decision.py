"""The deciding of one goal: which attempts run, and when their results make a verdict."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from workbench.runner.agreement import reconcile, uses_solver
from workbench.runner.division import SOLVER_CHANCE, Division, Part
from workbench.runner.outline import GoalInfo, Version
from workbench.runner.portfolio import rivals
from workbench.runner.protocol import Ended, Progressed, Solve, Task
from workbench.runner.results import Progress, Result
from workbench.runner.settings import Limits, Method
from workbench.runner.work import SPARE, Attempt, Work, no_answer
from workbench.smt.solvers.catalog import SOLVERS

_HEAD_START = 0.05  # seconds: most goals are evaluated before a solver would be set up
_TELLING_FIRST = ("crashed", "unknown", "unsupported")


class Job(NamedTuple):
    """All that it takes to decide a goal, on this machine or another."""

    version: Version
    goal: GoalInfo
    method: Method
    limits: Limits


@dataclass(eq=False)
class _Solving(Attempt):
    method: Method = field(default_factory=Method)
    result: Result | None = None


class Decision(Work):
    """Under `auto` the first verdict wins. A named engine's own result is the answer.

    With `cross_check` it goes on until evaluation and a solver have both answered. A named engine
    that is `measured` runs on one worker, from scratch and to its end.
    """

    def __init__(self, job: Job, measured: bool = False, background: bool = False) -> None:
        super().__init__(job.version, job.limits)
        self.goal, self._method = job.goal, job.method
        self._is_race = job.method.engine == "auto"
        self._measured = measured and not self._is_race
        has_rivals = self._is_race or job.method.cross_check
        self._base_level = 1 if background else 0
        top_level = SPARE - 1 if has_rivals or background else 0 if measured else 1
        self._solvers: list[_Solving] = []
        self._evaluation: Division | None = None
        if job.method.engine in SOLVERS:
            self._solvers.append(_Solving(self._base_level, top_level, method=job.method))
        if has_rivals or not self._solvers:
            first = Part(self._base_level, top_level, has_rivals=has_rivals)
            self._evaluation = Division(job.goal, first, job.method.native, self._measured)
        self._rivals_due = has_rivals and not self._solvers
        self._finished: list[Result] = []  # of evaluation and of each solver, as they came
        self._seconds = self._busy_since = 0.0

    def _running(self) -> list[Attempt]:
        parts = self._evaluation.parts if self._evaluation else []
        return [attempt for attempt in (*parts, *self._solvers) if attempt.since is not None]

    def _method_of(self, attempt: Attempt) -> Method:
        if isinstance(attempt, _Solving):
            return attempt.method
        return Method("eval", native=self._method.native)

    def seconds(self, now: float) -> float:
        """The time in which at least one attempt was running."""
        return self._seconds + (now - self._busy_since if self._running() else 0.0)

    def progress(self, now: float) -> Progress:
        """May be called from any thread."""
        share = self._evaluation.share if self._evaluation else None
        labels = dict.fromkeys(self._method_of(attempt).label for attempt in self._running())
        return Progress(self.seconds(now), share, tuple(labels))

    def offer(self, now: float) -> Attempt | None:
        if self._rivals_due and self.seconds(now) > _HEAD_START:
            self._add_rivals()
        waiting: list[Attempt] = [s for s in self._solvers if not s.worker and self._is_due(s)]
        if self._evaluation is None:
            return next(iter(waiting), None)
        waiting += [p for p in self._evaluation.unfinished() if not p.worker]
        if waiting:
            return min(waiting, key=lambda attempt: attempt.level(now))
        return self._evaluation.spare_part()

    def _is_due(self, solver: _Solving) -> bool:
        """A solver gets no further turn where evaluation would end sooner than that turn."""
        if self._evaluation is None or self._method.cross_check:
            return self.wants(solver)
        turn = max(SOLVER_CHANCE, 8 * solver.longest)
        return self.wants(solver) and self._evaluation.seconds_left > turn

    def _add_rivals(self) -> None:
        self._rivals_due = False
        level = self._base_level
        self._solvers = [_Solving(level + handicap, method=method) for method, handicap in rivals()]

    def begin(self, attempt: Attempt) -> Task:
        if isinstance(attempt, _Solving):
            is_rival = attempt.method is not self._method
            return Solve(self.goal, attempt.method.engine, attempt.method.options, is_rival)
        assert isinstance(attempt, Part) and self._evaluation
        return self._evaluation.begin(attempt)

    def wants(self, attempt: Attempt) -> bool:
        if self.future.done():
            return False
        if isinstance(attempt, _Solving):
            return attempt.result is None and not self._solver_has_decided()
        return self._evaluation is not None and attempt in self._evaluation.unfinished()

    def _solver_has_decided(self) -> bool:
        return any(result.decided and uses_solver(result) for result in self._finished)

    def started(self, attempt: Attempt, at: float) -> None:
        if not self._running():
            self._busy_since = at
        attempt.since = at

    def progressed(self, attempt: Attempt, report: Progressed) -> None:
        assert isinstance(attempt, Part) and self._evaluation
        self._evaluation.progressed(attempt, report)

    def is_overdue(self, attempt: Attempt, now: float) -> bool:
        return self.seconds(now) > self.limits.timeout

    def ended(self, attempt: Attempt, end: Ended) -> None:
        if self._running() == [attempt]:
            self._seconds += end.at - self._busy_since
        attempt.since = None
        if end.how == "stopped":
            if isinstance(attempt, Part) and self._evaluation:
                self._evaluation.stopped(attempt)
            if self._measured or not self._evaluation:  # it starts afresh, and so does its clock
                self._seconds = 0.0
            return
        self._note(attempt, _result_of(end, self._method_of(attempt)))
        is_settled = self._answer(self._finished) and not self._method.cross_check
        if self._rivals_due and self._finished and not is_settled:
            self._add_rivals()
        if conclusion := self._conclusion():
            self._conclude(conclusion, end.at)

    def _note(self, attempt: Attempt, result: Result) -> None:
        if isinstance(attempt, _Solving):
            attempt.result = result
            self._finished.append(result)
            return
        assert isinstance(attempt, Part) and self._evaluation
        was_open = self._evaluation.result() is None
        self._evaluation.ended(attempt, result)
        if was_open and (whole := self._evaluation.result()):
            self._finished.append(whole)

    def _conclusion(self) -> Result | None:
        """The answer, if there is nothing left to wait for."""
        answer = self._answer(self._finished)
        is_evaluating = self._evaluation is not None and self._evaluation.result() is None
        is_solving = any(map(self.wants, self._solvers))
        if answer is None:
            if is_evaluating or is_solving:
                return None
            evaluation_first = sorted(self._finished, key=uses_solver)
            return min(evaluation_first, key=lambda result: _TELLING_FIRST.index(result.verdict))
        if self._method.cross_check and answer.decided and (is_evaluating or is_solving):
            return None
        return answer

    def _answer(self, results: list[Result]) -> Result | None:
        """The first result that settles the goal, in the light of the others."""
        for result in results:
            is_own = result.engine == self._method.engine
            if is_own or result.is_bug or (self._is_race and result.decided):
                return reconcile(result, [other for other in results if other is not result])
        return None

    def time_out(self, now: float) -> None:
        refutation = self._evaluation.refutation() if self._evaluation else None
        results = [*self._finished, refutation] if refutation else self._finished
        method = self._method
        late = Result("timeout", method.engine, no_answer(self.limits), method=method.label)
        self._conclude(self._answer(results) or late, now)

    def _conclude(self, result: Result, now: float) -> None:
        total = 1000 * self.seconds(now)
        translating = min(result.translate_ms, total)
        self.finish(replace(result, translate_ms=translating, decide_ms=total - translating))


def _result_of(end: Ended, method: Method) -> Result:
    if isinstance(end.value, Result):
        return replace(end.value, method=method.label)
    if end.how == "crashed":
        return Result("crashed", method.engine, str(end.value), method=method.label)
    return Result("unsupported", method.engine, str(end.value), method=method.label)
