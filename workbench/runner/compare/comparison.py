"""Measures goals by methods by sizes, each run from scratch and with a worker to itself."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any, NamedTuple

from workbench.runner.batch import rejection, require_declared, selected
from workbench.runner.compare.measurement import Measurement, TableCell, median_of
from workbench.runner.decision import Job
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import JobFailed, Refused, Result, result_of
from workbench.runner.session import Session
from workbench.runner.settings import Method, Settings
from workbench.runner.versions import Versioned, engine_version

_TOO_HARD = ("timeout", "crashed")


@dataclass(frozen=True)
class Plan:
    """What a comparison is to measure."""

    text: str
    settings: Settings  # the goals, the other parameters and the limits
    methods: Sequence[Method]
    parameter: str | None = None  # the one to sweep, if any
    values: Sequence[int] = ()  # ascending
    repeat: int = 1
    give_up: bool = False
    """After a timeout or a crash, don't try that goal by that method at a larger value."""

    @property
    def sizes(self) -> Sequence[int | None]:
        """The values to measure at. Without a sweep there is one size, called None."""
        return self.values if self.parameter else [None]

    @property
    def labels(self) -> list[str]:
        return [method.label for method in self.methods]

    def parameters_at(self, value: int | None) -> dict[str, int]:
        swept = {} if self.parameter is None or value is None else {self.parameter: value}
        return {**self.settings.parameters, **swept}


class Workers(NamedTuple):
    """Where the runs take place: on this machine or on a cluster."""

    decide: Callable[[Job, bool], Future[Result]]  # as `Session.decide`
    slots: int  # how many jobs to hand over at a time


@dataclass
class _Task:
    """A cell that is still to be measured, with its runs so far."""

    cell: TableCell
    job: Job
    runs: list[Result] = field(default_factory=list)

    @property
    def series(self) -> tuple[str, str]:
        """The goal and the method, which a sweep measures at one size after another."""
        return self.cell.goal, self.cell.method

    @property
    def is_race(self) -> bool:
        return self.job.method.engine == "auto"


class _Stopped(Exception):
    """The comparison was told to stop."""


class Comparison:
    """Carries out a plan. Iterate over it once, to get the measurements as they come.

    Another thread may call `stop` and `running`, and may read copies of the attributes.
    """

    def __init__(self, session: Session, plan: Plan, elsewhere: Workers | None = None) -> None:
        self.plan = plan
        self.goals: dict[int | None, list[GoalInfo]] = {}  # for each value reached so far
        self.outlines: dict[int | None, Outline] = {}  # likewise
        self.is_complete = False
        self.rejected: dict[int | None, str] = {}  # the values that give no model, and why
        self.excluded: set[int | None] = set()  # those of them for which an axiom is false
        self.measurements: dict[TableCell, Measurement] = {}
        self.given_up: set[tuple[str, str]] = set()  # goal and method
        self._session = session
        self._is_local = elsewhere is None
        self._workers = elsewhere or Workers(session.decide, plan.settings.jobs)
        self._values: deque[int | None] = deque(plan.sizes)
        self._races = 0  # that have been started
        self._waiting: list[_Task] = []
        self._running: dict[Future[Result], _Task] = {}
        self._ended: SimpleQueue[Future[Any] | None] = SimpleQueue()

    def stop(self) -> None:
        self._ended.put(None)

    def running(self) -> list[TableCell]:
        return [task.cell for task in list(self._running.values())]

    def __iter__(self) -> Iterator[Measurement]:
        try:
            while True:
                self._start_what_fits()
                if self._wants_more():
                    yield from self._load(self._values.popleft())
                elif self._running:
                    yield from self._take(self._next_ended())
                else:
                    self.is_complete = True
                    return
        except _Stopped:
            return
        finally:
            while self._running:
                self._running.popitem()[0].cancel()

    def _next_ended(self) -> Future[Any]:
        if (future := self._ended.get()) is None or future.cancelled():
            raise _Stopped
        return future

    def _has_room(self) -> bool:
        """Whether another run may start. A race takes all local workers, as it does in `check`."""
        racing = self._is_local and any(task.is_race for task in self._running.values())
        return len(self._running) < self._workers.slots and not racing

    def _wants_more(self) -> bool:
        """Whether to load the next size: only on a free worker, and if a method will try it."""
        if not self._values or self._waiting or not self._has_room():
            return False
        return bool(self._running) or not self._has_given_up_all()

    def _has_given_up_all(self) -> bool:
        if not self.given_up:
            return False
        return self.given_up == {(cell.goal, cell.method) for cell in self.measurements}

    def _load(self, value: int | None) -> Iterator[Measurement]:
        plan = self.plan
        analysis = self._session.analyse(
            plan.text, plan.parameters_at(value), plan.settings.choices
        )
        analysis.add_done_callback(self._ended.put)
        try:
            while (future := self._next_ended()) is not analysis:
                yield from self._take(future)
            outline = analysis.result()
        except JobFailed as failure:
            outline = rejection(plan.text, f"the model can't be loaded: {failure}")
        finally:
            analysis.cancel()
        if outline.is_excluded:
            self.excluded.add(value)
        if outline.rejected:
            errors = (d.message for d in outline.diagnostics if d.severity == "error")
            self.rejected[value] = next(errors)
        else:
            require_declared([plan.parameter] if plan.parameter else [], list(outline.parameters))
            self.outlines[value] = outline
            self._add_tasks(value, outline)

    def _add_tasks(self, value: int | None, outline: Outline) -> None:
        settings = self.plan.settings
        try:
            self.goals[value] = goals = selected(self._session, outline, settings)
        except Refused as refusal:  # a condition may be needed at some sizes only
            self.rejected[value] = str(refusal)
            return
        self._waiting += [
            _Task(
                TableCell(goal.name, value, m.label), Job(outline.version, goal, m, settings.limits)
            )
            for goal in goals
            for m in self.plan.methods
        ]

    def _start_what_fits(self) -> None:
        position = 0
        while position < len(self._waiting) and self._has_room():
            task = self._waiting[position]
            if task.series in self.given_up:
                del self._waiting[position]
            elif self._must_wait(task):
                position += 1
            else:
                self._start(self._waiting.pop(position))

    def _must_wait(self, task: _Task) -> bool:
        if task.is_race and self._is_local and self._running:
            return True
        return self.plan.give_up and any(t.series == task.series for t in self._running.values())

    def _start(self, task: _Task) -> None:
        job = task.job
        if task.is_race:  # it uses what a worker has kept, which is nothing once all text has moved
            self._races += 1
            text = " " * self._races + job.version.text
            job = job._replace(version=job.version._replace(text=text))
        future = self._workers.decide(job, not task.is_race)
        self._running[future] = task
        future.add_done_callback(self._ended.put)

    def _take(self, future: Future[Result]) -> Iterator[Measurement]:
        task = self._running.pop(future)
        task.runs.append(result_of(future, task.job.method.engine))
        if task.runs[0].decided and len(task.runs) < self.plan.repeat:
            self._start(task)
            return
        result = median_of(task.runs)
        version = result.version if isinstance(result, Versioned) else engine_version(result.engine)
        times = tuple(run.total_ms for run in task.runs)
        self.measurements[task.cell] = measurement = Measurement(task.cell, result, times, version)
        if self.plan.give_up and result.verdict in _TOO_HARD:
            self.given_up.add(task.series)
        yield measurement
