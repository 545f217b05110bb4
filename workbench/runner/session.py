"""The runner as fronts see it. Nothing here waits: each request gives a future, which may be
cancelled. Futures complete on the pool's thread. A question's may raise `JobFailed`."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from workbench import clock
from workbench.language.choices import Choices
from workbench.runner import protocol
from workbench.runner.decision import Decision, Job
from workbench.runner.listing import InputPage, ListInputs
from workbench.runner.outline import GoalInfo, Outline, Version
from workbench.runner.pool import Pool
from workbench.runner.results import Computed, Progress, Result
from workbench.runner.settings import Limits, Method
from workbench.runner.work import Question

if TYPE_CHECKING:
    from workbench.goals.explanation import Inspection, Line, Path, WholeTree
    from workbench.language.types import Value
    from workbench.runner.traces import TraceStep, Ways
    from workbench.smt.options import Options
    from workbench.smt.script import Script

_OLD_RESULTS = 2_000  # kept for when an edit is undone
_UNFOLDING_SECONDS = 10.0
_URGENT_RANK = -2.0
_QUESTION_RANK = 0.5  # after the first goal that `check` is given, and before the second


class Wanted(NamedTuple):
    goal: GoalInfo
    method: Method
    background: bool = False
    """For its time rather than its verdict: it waits for goals that have had no turn yet."""


class Place(NamedTuple):
    """A line in the explanation of a result. The empty path stands for the counterexample."""

    goal: GoalInfo
    result: Result
    path: Path = ()

    def as_task(self) -> protocol.Inspect:
        return protocol.Inspect(self.goal, _inputs(self.result), self.path)


class Session:
    """Use it from one thread. Closing it, or the end of this process, ends all its workers."""

    def __init__(self, jobs: int, limits: Limits | None = None) -> None:
        self.limits = limits or Limits()  # for the requests that follow
        self._pool = Pool(jobs)
        self._decisions: dict[tuple[bytes, str, Method], Decision] = {}
        self._open: dict[Hashable, dict[Future[Result], Decision]] = {}  # by owner
        self._order = itertools.count(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._pool.close()

    def worker_pids(self) -> list[int]:
        return self._pool.pids()

    def expect(self, method: Method) -> None:
        """Let spare workers load the libraries of this method now, and not on a goal's time."""
        self._pool.expected = method

    def analyse(
        self, text: str, parameters: Mapping[str, int], choices: Choices = "all"
    ) -> Future[Outline]:
        """Goes ahead of all other work. Values for parameters that aren't declared are ignored."""
        version = Version.of(text, parameters, choices)
        question = Question(protocol.Analyse(), version, self.limits, True)
        question.rank = _URGENT_RANK
        self._pool.submit(question)
        return question.future

    def check(
        self, outline: Outline, wanted: Sequence[Wanted], owner: Hashable = None
    ) -> list[Future[Result]]:
        """Make these, in this order, all that is being checked; what isn't among them is stopped.

        A goal that means the same as one asked for before gets that one's future, be it done or
        still running. So call this again whenever the text, the selection or the methods change.
        To check several models at once, give each an `owner`: what another owner wants goes on.
        """
        decisions = [self._decision(outline, item) for item in wanted]
        current = {decision.future: decision for decision in decisions}
        before = self._open.pop(owner, {})
        if current:
            self._open[owner] = current
        for future in set(before).difference(*self._open.values()):
            future.cancel()
            self._pool.call(partial(_drop_text, before[future]))
        for key in list(self._decisions)[: -sum(map(len, self._open.values())) - _OLD_RESULTS]:
            del self._decisions[key]
        self._pool.call(partial(_put_in_order, decisions, outline.version))
        return [decision.future for decision in decisions]

    def _decision(self, outline: Outline, item: Wanted) -> Decision:
        key = item.goal.digest, item.goal.name, item.method
        decision = self._decisions.pop(key, None)
        if decision is None or not self._still_serves(decision):
            job = Job(outline.version, item.goal, item.method, self.limits)
            decision = Decision(job, background=item.background)
            decision.rank = next(self._order)
            self._pool.submit(decision)
        self._decisions[key] = decision  # the most recently used come last
        return decision

    def _still_serves(self, decision: Decision) -> bool:
        if decision.is_answered and decision.limits is self.limits:
            return True
        future = decision.future
        if future.cancelled() or (future.done() and future.exception()):
            return False
        return decision.limits == self.limits or (future.done() and future.result().decided)

    def forget(self, goals: Iterable[GoalInfo]) -> None:
        """The next `check` decides these anew."""
        doomed = {(goal.digest, goal.name) for goal in goals}
        self._decisions = {k: d for k, d in self._decisions.items() if k[:2] not in doomed}

    def progress(self, future: Future[Result], owner: Hashable = None) -> Progress:
        """How far the goal has got whose future the last `check` gave."""
        return self._open[owner][future].progress(clock.now())

    def decide(self, job: Job, measured: bool = False) -> Future[Result]:
        """One job, apart from `check` and its cache. See `Decision` for `measured`."""
        decision = Decision(job, measured)
        decision.rank = next(self._order)
        self._pool.submit(decision)
        return decision.future

    def verification(self, outline: Outline, subject: str) -> Future[list[GoalInfo]]:
        """The conditions and the advice of an operation or theorem."""
        limits = Limits(max(self.limits.timeout, Limits.timeout), self.limits.memory)
        return self._ask(outline, protocol.ListVerification(subject), limits)

    def translate(self, outline: Outline, goal: GoalInfo, options: Options) -> Future[Script]:
        return self._ask(outline, protocol.Translate(goal, options))

    def render(self, outline: Outline, goal: GoalInfo) -> Future[str]:
        """The goal as RISCAL text."""
        return self._ask(outline, protocol.Render(goal))

    def explain(
        self, outline: Outline, goal: GoalInfo, result: Result, path: Path
    ) -> Future[list[Line]]:
        """The children of one line of the tree that says why; `()` gives the top level."""
        return self._ask(outline, protocol.Explain(goal, _inputs(result), path))

    def explain_fully(
        self, outline: Outline, goal: GoalInfo, result: Result
    ) -> Future[list[tuple[int, Line]]]:
        """That tree, unfolded along its deciding lines, each with its depth."""
        return self._ask(outline, protocol.Explain(goal, _inputs(result), "outline"))

    def gist(self, outline: Outline, goal: GoalInfo, result: Result) -> Future[str]:
        """That tree in a few words, or in none. It is given little time."""
        limits = Limits(min(self.limits.timeout, 0.5), self.limits.memory)
        return self._ask(outline, protocol.Explain(goal, _inputs(result), "gist"), limits)

    def whole_tree(
        self, outline: Outline, goal: GoalInfo, result: Result, for_paper: bool = False
    ) -> Future[WholeTree]:
        """That tree with everything unfolded that the limits allow."""
        limits = Limits(min(self.limits.timeout, _UNFOLDING_SECONDS), self.limits.memory)
        task = protocol.Explain(goal, _inputs(result), "handout" if for_paper else "everything")
        return self._ask(outline, task, limits)

    def inspect(self, outline: Outline, place: Place) -> Future[Inspection]:
        return self._ask(outline, place.as_task())

    def compute(
        self, outline: Outline, expression: str, briefly: bool = False, at: Place | None = None
    ) -> Future[Computed]:
        """With `briefly`, values read as people write them. `at` a place, it sees the variables."""
        task = protocol.Compute(expression, briefly, at.as_task() if at else None)
        return self._ask(outline, task)

    def walk(self, outline: Outline, system: GoalInfo, step: TraceStep | None) -> Future[Ways]:
        """The ways on from a step of any trace or walk of this system, or else its starts."""
        return self._ask(outline, protocol.ListWays(system, step.inputs if step else None))

    def retrace(
        self, outline: Outline, system: GoalInfo, steps: Sequence[TraceStep]
    ) -> Future[list[TraceStep]]:
        """A walk through an earlier text as it goes in this one. It ends where it can't go on."""
        return self._ask(outline, protocol.Retrace(system, tuple(steps)))

    def list_inputs(
        self, outline: Outline, task: ListInputs, limits: Limits | None = None
    ) -> Future[InputPage]:
        """A page of a table's rows or of a goal's counterexamples."""
        return self._ask(outline, task, limits)

    def _ask(
        self, outline: Outline, task: protocol.Task, limits: Limits | None = None
    ) -> Future[Any]:
        question = Question(task, outline.version, limits or self.limits)
        question.rank = _QUESTION_RANK
        self._pool.submit(question)
        return question.future


def _inputs(result: Result) -> tuple[Value, ...] | None:
    """An explanation takes None to mean valid, but an error may leave a goal without inputs."""
    return () if result.verdict == "invalid" and result.inputs is None else result.inputs


def _drop_text(decision: Decision) -> None:
    """An old result is kept for long, and shouldn't keep a whole model's text with it."""
    decision.version = Version("")


def _put_in_order(decisions: list[Decision], version: Version) -> None:
    """Unfinished goals mean the same in the newest text, and workers then need only that one."""
    unfinished = (d for d in decisions if not (d.is_answered or d.future.done()))
    for rank, decision in enumerate(unfinished):
        decision.rank, decision.version = rank, version
