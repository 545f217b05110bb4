"""Decides the goals of a saved text, and keeps what is found."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import cached_property

from workbench.goals.explanation import Line
from workbench.lsp.waiting import completed, settled
from workbench.runner.batch import chosen_subjects, list_parts, selected_from
from workbench.runner.decision import Job
from workbench.runner.outline import Anchor, GoalInfo, Outline, SubjectInfo, anchored
from workbench.runner.results import (
    JobFailed,
    Progress,
    Refused,
    Result,
    is_plainly_false,
    result_of,
)
from workbench.runner.session import Session, Wanted
from workbench.runner.settings import Settings


@dataclass
class CheckedGoal:
    """A goal's result, with the outline that it was checked in and what has been fetched for it."""

    outline: Outline
    goal: GoalInfo
    result: Result
    gist: str | None = None
    vacuity: dict[str, Result] | None = None  # by the names of the subject's `vacuity` goals
    why: Future[list[tuple[int, Line]]] | None = None

    @cached_property
    def anchor(self) -> Anchor | None:
        """The goal's place, in a form that can be found again after an edit elsewhere."""
        return anchored(self.goal.span, self.outline.version.text, self.outline.declarations)

    def stop_explaining(self) -> None:
        if self.why and self.why.cancel():
            self.why = None


class Checker:
    """Checks one model's goals as `riscal-tui check` does, but takes results in any order."""

    def __init__(self, session: Session, settings: Settings, changed: Callable[[], None]) -> None:
        self._session = session
        self.settings = settings
        self._changed = changed
        self._outline: Outline | None = None
        self._subjects: dict[str, SubjectInfo] = {}  # of that outline, by name
        self._futures: dict[GoalInfo, Future[Result]] = {}
        self.wanted: dict[str, GoalInfo] = {}  # by name: the goals that have or will get a result
        self.findings: dict[str, CheckedGoal] = {}  # by the goal's name; they outlast edits
        self.refusal = ""  # why not all that the settings select is checked

    async def check(self, outline: Outline) -> None:
        """Ends when all is known. If it is cancelled, the goals go on until the next call."""
        self._outline, self.refusal = outline, ""
        if outline.rejected:
            self.stop()
            return
        self._subjects = {subject.goal.name: subject for subject in outline.subjects}
        goals = [subject.goal for subject in chosen_subjects(outline, self.settings)]
        # Conditions that are under way go on while they are listed anew.
        kept = [
            g for g in self._futures if g.parent and belongs_to(g, self._subjects.get(g.parent))
        ]
        self._want(outline, goals + kept)
        async with asyncio.TaskGroup() as group:
            for goal in goals:
                group.create_task(self._follow(outline, goal, self._futures[goal]))
            parts = await self._selected_parts(outline)
            self._want(outline, goals + parts)
            self._forget_all_but(goals + parts)
            for part in parts:
                group.create_task(self._follow(outline, part, self._futures[part]))

    def stop(self) -> None:
        """Stops all work. What has been found stays."""
        if self._outline:
            self._want(self._outline, [])
        for finding in self.findings.values():
            finding.stop_explaining()

    def progress(self) -> tuple[int, int, dict[str, Progress]]:
        """How many goals are done, of how many, and how far each has got that is running."""
        each = {
            goal.name: self._session.progress(future, self)
            for goal, future in self._futures.items()
            if not future.done()
        }
        running = {name: progress for name, progress in each.items() if progress.running}
        return len(self._futures) - len(each), len(self._futures), running

    def explain(self, finding: CheckedGoal) -> Future[list[tuple[int, Line]]]:
        """Asks for Why only once, so that a slow one is there when it is next looked for."""
        if finding.why is None:
            finding.why = self._session.explain_fully(finding.outline, finding.goal, finding.result)
        return finding.why

    def _want(self, outline: Outline, goals: Sequence[GoalInfo]) -> None:
        wanted = [Wanted(goal, self.settings.method) for goal in goals]
        self._futures = dict(zip(goals, self._session.check(outline, wanted, self), strict=True))
        self.wanted = {goal.name: goal for goal in goals}
        self._changed()

    def _forget_all_but(self, goals: Sequence[GoalInfo]) -> None:
        digests = {goal.name: goal.digest for goal in goals}
        for name, finding in list(self.findings.items()):
            if digests.get(name) != finding.goal.digest:
                self.findings.pop(name).stop_explaining()

    async def _selected_parts(self, outline: Outline) -> list[GoalInfo]:
        listings = list_parts(self._session, outline, self.settings)
        await completed(listings.values())
        try:
            return [goal for goal in selected_from(outline, self.settings, listings) if goal.parent]
        except Refused as refusal:
            self.refusal = str(refusal)
            return []

    async def _follow(self, outline: Outline, goal: GoalInfo, future: Future[Result]) -> None:
        """Reports the verdict as soon as it is there, and then again with what goes with it."""
        await settled(future)
        if future.cancelled():
            return
        finding = self._keep(outline, goal, result_of(future, self.settings.engine))
        if is_plainly_false(finding.result) and finding.gist is None:
            finding.gist = await self._gist(finding)
        elif finding.result.verdict == "valid" and not goal.parent and finding.vacuity is None:
            finding.vacuity = await self._vacuity(outline, self._subjects[goal.name])
        self._changed()

    def _keep(self, outline: Outline, goal: GoalInfo, result: Result) -> CheckedGoal:
        known = self.findings.get(goal.name)
        if known and known.result is result:
            finding = replace(known, outline=outline, goal=goal)
        else:
            finding = CheckedGoal(outline, goal, result)
            if known:
                known.stop_explaining()
        self.findings[goal.name] = finding
        self._changed()
        return finding

    async def _gist(self, finding: CheckedGoal) -> str:
        future = self._session.gist(finding.outline, finding.goal, finding.result)
        try:
            return await asyncio.wrap_future(future)
        except JobFailed:
            return ""

    async def _vacuity(self, outline: Outline, subject: SubjectInfo) -> dict[str, Result]:
        method, limits = self.settings.method, self.settings.limits
        futures = {
            goal.name: self._session.decide(Job(outline.version, goal, method, limits))
            for goal in subject.vacuity
        }
        await completed(futures.values())
        return {name: result_of(future, method.engine) for name, future in futures.items()}


def belongs_to(goal: GoalInfo, subject: SubjectInfo | None) -> bool:
    """Whether a goal, perhaps of another text, means the same as one of this subject."""
    return subject is not None and subject.goal.digest == goal.digest
