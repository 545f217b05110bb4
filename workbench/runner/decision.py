"""The deciding of one goal: which attempts run, and when there is nothing left to wait for."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from workbench.runner import portfolio
from workbench.runner.division import Division, Part
from workbench.runner.outline import GoalInfo, Version
from workbench.runner.protocol import Advanced, Ended, Progressed, Task
from workbench.runner.results import Progress, Result, Whereabouts
from workbench.runner.rival import Rival
from workbench.runner.settings import Limits, Method
from workbench.runner.tally import Tally
from workbench.runner.undecided import with_findings
from workbench.runner.work import AFTERTHOUGHT, SPARE, Attempt, Work, no_answer

# All in seconds.
_HEAD_START = 0.05  # most goals are evaluated before a solver would be set up
_OPERATION_HEAD_START = 0.15  # loops take longer both to compile and to unroll
_QUICK_TRY = 0.08  # of evaluation, before it gives way to the first turn of its rivals
_RIVAL_CHANCE = 0.25  # for a rival, even if evaluation is sure to end soon after
_LAST_CHANCE = 2.0  # for one-sided methods, once all others have dropped out
_LONGEST_LAST_STRETCH = 10.0  # of the timeout, in which smaller parameters are tried
_LAST_WORDS = 0.25  # for an evaluation that is out of time to say where it was
_FOR_A_WARNING = 2.0  # the timeout, at most, of a goal that gives no verdict

_LAST_SHARE = 0.35  # of the timeout, at most, is the last stretch


class Job(NamedTuple):
    """All that it takes to decide a goal, on this machine or another."""

    version: Version
    goal: GoalInfo
    method: Method
    limits: Limits


class Decision(Work):
    """Schedules the attempts at a goal until the `Tally` of their results has an answer.

    With `cross_check` it goes on until evaluation and a solver have both answered. A named engine
    that is `measured` runs on one worker, from scratch and to its end.
    """

    def __init__(self, job: Job, measured: bool = False, background: bool = False) -> None:
        super().__init__(job.version, job.limits)
        self.goal, self._method = job.goal, job.method
        self._is_race = job.method.engine == "auto"
        self._measured = measured and not self._is_race
        self._is_shared = self._is_race or job.method.cross_check  # by several methods
        background = background or job.goal.only_warns
        self._base_level = AFTERTHOUGHT if job.goal.only_warns else 1 if background else 0
        top_level = SPARE - 1 if self._is_shared or background else 0 if measured else 1
        self._rivals: list[Rival] = []
        self._evaluation: Division | None = None
        if job.method.engine not in ("auto", "eval"):
            self._rivals = [Rival(self._base_level, top_level, method=job.method, in_race=False)]
        if self._is_shared or not self._rivals:
            first = Part(self._base_level, top_level)
            self._evaluation = Division(
                job.goal, first, job.method.native, self._measured, job.method.split_variables
            )
        self._rivals_due = self._is_shared and not any(r.is_solver for r in self._rivals)
        if self._is_race:
            self._enter(portfolio.leaders(job.goal.kind, job.method))
        self._tally = Tally(job.method.engine)
        self._seconds = self._busy_since = 0.0
        self._timeout = min(job.limits.timeout, _FOR_A_WARNING if job.goal.only_warns else inf)
        self._allowed = self._timeout  # seconds
        self._only_one_sided_left = False
        self._out_of_time_at: float | None = None

    def _running(self) -> list[Attempt]:
        parts = self._evaluation.parts if self._evaluation else []
        return [attempt for attempt in (*parts, *self._rivals) if attempt.since is not None]

    def _method_of(self, attempt: Attempt) -> Method:
        if isinstance(attempt, Rival):
            return attempt.method
        return Method(
            "eval", native=self._method.native, split_variables=self._method.split_variables
        )

    def seconds(self, now: float) -> float:
        """The time in which at least one attempt was running."""
        return self._seconds + (now - self._busy_since if self._running() else 0.0)

    def progress(self, now: float) -> Progress:
        """May be called from any thread."""
        share = self._evaluation.share if self._evaluation else None
        labels = dict.fromkeys(self._method_of(attempt).label for attempt in self._running())
        searched = self._evaluation.searched if self._evaluation else None
        return Progress(self.seconds(now), share, tuple(labels), searched)

    def level(self, attempt: Attempt, now: float) -> int:
        """Evaluation with no end in sight soon gives way to its rivals. But while it may yet end in
        time they share one worker: a waiting rival stops the running one, and not evaluation."""
        level = attempt.level(now)
        if not (self._is_shared and self._evaluation and attempt in self._evaluation.parts):
            return level
        if self._evaluation.is_hopeless(self._allowed - self.seconds(now)):
            return level + 1
        running = [rival.level(now) for rival in self._rivals if rival.worker]
        if running and attempt.worker:  # a waiting part would stop a rival, and then yield to it
            return max(min(level, min(running) - 1), attempt.base_level)
        is_slow = self._evaluation.seconds_left > _RIVAL_CHANCE
        if is_slow and attempt.longest_turn(now) > _QUICK_TRY:
            return max(level, attempt.base_level + 1)
        return level

    def offer(self, now: float) -> Attempt | None:
        if self._out_of_time_at is not None:
            return None
        head_start = _OPERATION_HEAD_START if self.goal.kind == "operation" else _HEAD_START
        if self._rivals_due and self.seconds(now) > head_start:
            self._add_rivals()
        if self._is_led(now):
            return None
        waiting: list[Attempt] = [r for r in self._rivals if not r.worker and self._is_due(r, now)]
        if self._evaluation is None:
            return next(iter(waiting), None)
        parts = self._evaluation.unfinished()
        if parts and self._is_crowded_out(self._evaluation, now):
            return parts[0]
        waiting += [part for part in parts if not part.worker]
        if waiting:
            return min(waiting, key=lambda attempt: self.level(attempt, now))
        return self._evaluation.spare_part()

    def _is_crowded_out(self, evaluation: Division, now: float) -> bool:
        """Whether only rivals are running, although evaluation may yet end in time."""
        if any(part.worker for part in evaluation.parts):
            return False
        is_hopeless = evaluation.is_hopeless(self._allowed - self.seconds(now))
        return not is_hopeless and any(rival.worker for rival in self._rivals)

    def _is_led(self, now: float) -> bool:
        """Whether a leader is in its first turn, which the other methods wait for."""
        leaders = (r for r in self._rivals if r.in_race and r.worker)
        return any(rival.level(now) == self._base_level for rival in leaders)

    def _is_due(self, rival: Rival, now: float) -> bool:
        """Rivals get turns only while those are short beside what evaluation still needs, or if
        evaluation won't end in time."""
        if rival.in_race and not rival.may_decide:
            return self.wants(rival) and self._is_near_the_end(now)
        if self._evaluation is None or self._method.cross_check:
            return self.wants(rival)
        spent = sum(other.longest_turn(now) for other in self._rivals)
        worthwhile = max(_RIVAL_CHANCE, 16 * rival.longest_turn(now), 6 * spent)
        worthwhile = min(worthwhile, self._allowed - self.seconds(now))
        return self.wants(rival) and self._evaluation.seconds_left > worthwhile

    def has_had_its_turn(self, attempt: Attempt, now: float) -> bool:
        """A rival that is no longer due leaves its worker to a part of the evaluation."""
        if not (isinstance(attempt, Rival) and self._evaluation and self._evaluation.spare_part()):
            return False
        return attempt.elapsed(now) > _QUICK_TRY and not self._is_due(attempt, now)

    def _is_near_the_end(self, now: float) -> bool:
        """Whether it is time for a method whose findings are shown only if nothing decides."""
        last_stretch = min(_LAST_SHARE * self._timeout, _LONGEST_LAST_STRETCH)
        return self._only_one_sided_left or self._allowed - self.seconds(now) < last_stretch

    def _add_rivals(self) -> None:
        self._rivals_due = False
        entrants = portfolio.solver_entrants()
        if self._is_race:
            entrants = portfolio.entrants(self.goal.kind, self._method)
        self._enter(entrants)

    def _enter(self, entrants: list[portfolio.Entrant]) -> None:
        self._rivals += [
            Rival(self._base_level + handicap, first_turn=first_turn, method=method)
            for method, handicap, first_turn in entrants
        ]

    def begin(self, attempt: Attempt) -> Task:
        if isinstance(attempt, Rival):
            return attempt.task(self.goal)
        assert isinstance(attempt, Part) and self._evaluation
        return self._evaluation.begin(attempt)

    def wants(self, attempt: Attempt) -> bool:
        if self.future.done() or self._out_of_time_at is not None:
            return False
        if not isinstance(attempt, Rival):
            return self._evaluation is not None and attempt in self._evaluation.unfinished()
        if not attempt.in_race:
            return attempt.result is None
        if attempt.is_solver:
            return attempt.result is None and not self._tally.has_solver_verdict
        return attempt.result is None and not self._tally.has_verdict

    def started(self, attempt: Attempt, at: float) -> None:
        if not self._running():
            self._busy_since = at
        attempt.since = at

    def paused(self, attempt: Attempt, at: float) -> None:
        if self._running() == [attempt]:
            self._seconds += at - self._busy_since
        super().paused(attempt, at)

    def progressed(self, attempt: Attempt, report: Progressed | Advanced) -> None:
        if isinstance(attempt, Rival) and isinstance(report, Advanced):
            attempt.advance = report
        elif isinstance(attempt, Part) and isinstance(report, Progressed) and self._evaluation:
            self._evaluation.progressed(attempt, report)

    def is_overdue(self, attempt: Attempt, now: float) -> bool:
        return self._out_of_time_at is not None or self.seconds(now) > self._allowed

    def ended(self, attempt: Attempt, end: Ended) -> None:
        if self._running() == [attempt]:
            self._seconds += end.at - self._busy_since
        attempt.since = None
        if self.future.done():
            return
        if end.how == "stopped":
            self._stopped(attempt, end)
        else:
            self._note(attempt, _result_of(end, self._method_of(attempt)))
        if self._out_of_time_at is not None:
            self.time_out(end.at)
            return
        is_settled = self._tally.answer() and not self._method.cross_check
        was_leader = isinstance(attempt, Rival) and attempt.in_race
        if self._rivals_due and not (self._tally.is_empty or is_settled or was_leader):
            self._add_rivals()
        if conclusion := self._conclusion(end.at):
            self._conclude(conclusion, end.at)

    def _stopped(self, attempt: Attempt, end: Ended) -> None:
        if isinstance(attempt, Part) and self._evaluation:
            whereabouts = end.value if isinstance(end.value, Whereabouts) else None
            self._evaluation.stopped(attempt, whereabouts)
        if self._out_of_time_at is None and (self._measured or not self._evaluation):
            self._seconds = 0.0  # it starts afresh, and so does its clock
            for rival in self._rivals:
                rival.advance = None

    def _note(self, attempt: Attempt, result: Result) -> None:
        if isinstance(attempt, Rival):
            self._tally.add(attempt.end_with(result))
            return
        assert isinstance(attempt, Part) and self._evaluation
        was_open = self._evaluation.result() is None
        self._evaluation.ended(attempt, result)
        if was_open and (whole := self._evaluation.result()):
            self._tally.add(whole)

    def _conclusion(self, now: float) -> Result | None:
        """The answer, if there is nothing left to wait for."""
        answer = self._tally.answer()
        rivals = [rival for rival in self._rivals if self.wants(rival)]
        is_evaluating = self._evaluation is not None and self._evaluation.result() is None
        is_open = is_evaluating or any(rival.is_solver or not rival.in_race for rival in rivals)
        if answer:
            return None if is_open and answer.decided and self._method.cross_check else answer
        if is_open:
            return None
        self._only_one_sided_left = True
        self._allowed = min(self._allowed, self.seconds(now) + _LAST_CHANCE)
        return None if rivals else self._tally.most_telling()

    def time_out(self, now: float) -> None:
        refutation = self._evaluation.refutation() if self._evaluation else None
        if answer := self._tally.answer(refutation):
            self._conclude(answer, now)
            return
        if self._out_of_time_at is None:
            self._out_of_time_at = now
        is_evaluating = any(isinstance(attempt, Part) for attempt in self._running())
        if is_evaluating and now < self._out_of_time_at + _LAST_WORDS:
            return
        if self._only_one_sided_left:
            self._conclude(self._tally.most_telling(), now)
        else:
            method = self._method
            late = Result("timeout", method.engine, no_answer(self.limits), method=method.label)
            self._conclude(late, now)

    def _conclude(self, result: Result, now: float) -> None:
        if not (result.decided or result.is_bug):
            result = with_findings(result, self._evaluation, self._rivals)
        total = 1000 * self.seconds(now)
        translating = min(result.translate_ms, total)
        self.finish(replace(result, translate_ms=translating, decide_ms=total - translating))


def _result_of(end: Ended, method: Method) -> Result:
    if isinstance(end.value, Result):
        return replace(end.value, method=method.label)
    if end.how == "crashed":
        return Result("crashed", method.engine, str(end.value), method=method.label)
    return Result("unsupported", method.engine, str(end.value), method=method.label)
