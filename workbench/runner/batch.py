"""Checks one text from start to end, for the command line and the API."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from typing import Any

from workbench.language.diagnostics import Diagnostic, suggestion
from workbench.language.source import NOWHERE
from workbench.runner.counterexamples import Counterexamples, list_counterexamples
from workbench.runner.decision import Job
from workbench.runner.outline import GoalInfo, Outline, SubjectInfo, Version
from workbench.runner.results import JobFailed, Refused, Result, result_of
from workbench.runner.session import Session, Wanted
from workbench.runner.settings import Method, Settings
from workbench.runner.standing import Standing, standing
from workbench.smt.solvers.catalog import SOLVERS, install_hint, installed_version

Decide = Callable[[Job], Future[Result]]
_PATIENCE = 0.4  # seconds to wait for a warning, beyond those of the slowest valid verdict


class Interrupted(Exception):
    """A batch's `interruption` came before its last result."""


def require_installed(engine: str) -> None:
    if engine in SOLVERS and not installed_version(engine):
        raise Refused(f"{engine} is not installed; get it with {install_hint(engine)}")


def require_declared(parameters: Sequence[str], declared: Sequence[str]) -> None:
    for name in parameters:
        if name not in declared:
            known = f"; it has {', '.join(declared)}" if declared else "; it has none"
            raise Refused(
                f"the model has no parameter `{name}`{suggestion(name, declared) or known}"
            )


def rejection(text: str, message: str) -> Outline:
    """The outline of a text that couldn't be analysed."""
    return Outline(Version(text), (Diagnostic("error", NOWHERE, message),), {}, (), {}, ())


def analysed(session: Session, text: str, settings: Settings) -> Outline:
    session.expect(settings.method)
    return outline_of(session.analyse(text, settings.parameters, settings.choices), text)


def outline_of(analysis: Future[Outline], text: str) -> Outline:
    """Waits for the analysis of a text. One that fails rejects the text."""
    try:
        return analysis.result()
    except JobFailed as failure:
        return rejection(text, f"the model can't be loaded: {failure}")


def selected(session: Session, outline: Outline, settings: Settings) -> list[GoalInfo]:
    """The goals that `only` and `verify` ask for, in the order of the text."""
    return selected_from(outline, settings, list_parts(session, outline, settings))


def chosen_subjects(outline: Outline, settings: Settings) -> list[SubjectInfo]:
    return [subject for subject in outline.subjects if _is_chosen(subject, settings.only)]


def list_parts(
    session: Session, outline: Outline, settings: Settings
) -> dict[str, Future[list[GoalInfo]]]:
    """Asks for the conditions and advice of each subject of which some may be selected."""
    verified = chosen_subjects(outline, settings) if settings.verify else []
    parents = [s for s in outline.subjects if any(_is_part(n, s) for n in settings.only)]
    names = dict.fromkeys(subject.goal.name for subject in parents + verified)
    return {name: session.verification(outline, name) for name in names}


def selected_from(
    outline: Outline, settings: Settings, listings: Mapping[str, Future[list[GoalInfo]]]
) -> list[GoalInfo]:
    """The selected goals, given the answers of `list_parts`, for which it waits."""
    goals: list[GoalInfo] = []
    known = [subject.goal.name for subject in outline.subjects]
    for subject in outline.subjects:
        is_chosen = _is_chosen(subject, settings.only)
        if is_chosen:
            goals.append(subject.goal)
        known += [one.name for one in subject.properties]
        goals += [one for one in subject.properties if is_chosen or one.name in settings.only]
        if listing := listings.get(subject.goal.name):
            try:
                parts = listing.result()
            except JobFailed as failure:
                raise Refused(f"no conditions for `{subject.goal.name}`: {failure}") from None
            known += [part.name for part in parts]
            goals += [
                p for p in parts if (is_chosen and settings.verify) or p.name in settings.only
            ]
    for name in settings.only:
        if not any(name in goal.names for goal in goals):
            problem = f"the model has no theorem, operation or condition `{name}`"
            raise Refused(problem + suggestion(name, known))
    return goals


def the_goal(session: Session, outline: Outline, name: str) -> GoalInfo:
    goals = selected(session, outline, Settings(only=(name,)))
    goals = [goal for goal in goals if name in goal.names]  # without a system's properties
    if len(goals) > 1:
        raise Refused(f"`{name}` is overloaded; name one of {', '.join(g.name for g in goals)}")
    return goals[0]


def _is_chosen(subject: SubjectInfo, only: Sequence[str]) -> bool:
    return not subject.goal.names.isdisjoint(only) if only else subject.checked_by_default


def _is_part(name: str, subject: SubjectInfo) -> bool:
    is_property = any(name == one.name for one in subject.properties)
    return name.startswith(subject.goal.name + ".") and not is_property


@dataclass
class Batch:
    """The selected goals of one model, on their way."""

    session: Session
    outline: Outline
    settings: Settings
    elsewhere: Decide | None = None  # where to decide goals, if not in the session
    interruption: Future[Any] = field(default_factory=Future)
    results: list[tuple[GoalInfo, Result]] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)
    counterexamples: dict[str, Counterexamples] = field(default_factory=dict)  # if asked for

    def __post_init__(self) -> None:
        self.goals = (
            [] if self.outline.rejected else selected(self.session, self.outline, self.settings)
        )
        self.subjects = {subject.goal.name: subject for subject in self.outline.subjects}
        self._passing: set[str] = set()  # the goals so far that are valid
        method = self.settings.method
        if self.elsewhere:
            self.futures = [self.elsewhere(self._job(goal, method)) for goal in self.goals]
        else:
            self.futures = self.session.check(self.outline, [Wanted(g, method) for g in self.goals])

    def _job(self, goal: GoalInfo, method: Method) -> Job:
        return Job(self.outline.version, goal, method, self.settings.limits)

    def __iter__(self) -> Iterator[tuple[GoalInfo, Result]]:
        """Each result, in order, as soon as it is there. `warnings` are complete at the end."""
        for goal, future in zip(self.goals, self.futures, strict=True):
            result = self._outcome(future)
            if result.verdict == "valid":
                self._passing.add(goal.name)
            elif (
                result.verdict == "invalid"
                and self.settings.counterexamples
                and not goal.is_about_runs
            ):
                self.counterexamples[goal.name] = list_counterexamples(
                    self.session, self.outline, goal, result, self.settings, self._wait_for
                )
            self.results.append((goal, result))
            yield goal, result
        self.warnings += vacuity_warnings(self._decided_doubts())

    def _decided_doubts(self) -> list[tuple[GoalInfo, Result]]:
        """They come after all verdicts, and are given up once their answers stop coming in.

        Finding that a guard is never passed takes about as long as the verdict did.
        """
        valid = [subject for name, subject in self.subjects.items() if name in self._passing]
        decide, method = self.elsewhere or self.session.decide, self.settings.method
        futures = {goal: decide(self._job(goal, method)) for s in valid for goal in s.vacuity}
        times = (r.translate_ms + r.decide_ms for _, r in self.results if r.verdict == "valid")
        patience = None if self.elsewhere else _PATIENCE + max(times, default=0) / 1000
        pending = set(futures.values())
        try:
            while pending:
                done, _ = wait([*pending, self.interruption], patience, FIRST_COMPLETED)
                if self.interruption.done():
                    raise Interrupted
                pending -= done
                if all(result_of(future, method.engine).verdict == "timeout" for future in done):
                    break  # also if none is done
        finally:
            for future in pending:
                future.cancel()
        return [(g, result_of(f, method.engine)) for g, f in futures.items() if f not in pending]

    def standing(self, goal: GoalInfo, result: Result) -> Standing:
        """What a result means. A subject's own result always comes before those of its parts."""
        expects_invalid = self.subjects[goal.subject].expects_to_fail(goal)
        return standing(goal.kind, result.verdict, expects_invalid, goal.parent in self._passing)

    def _outcome(self, future: Future[Result]) -> Result:
        self._wait_for(future)
        return result_of(future, self.settings.engine)

    def _wait_for(self, future: Future[Any]) -> None:
        wait([future, self.interruption], return_when=FIRST_COMPLETED)
        if self.interruption.done():
            raise Interrupted


def vacuity_warnings(outcomes: Sequence[tuple[GoalInfo, Result]]) -> list[Diagnostic]:
    """The warnings from the results of valid subjects' `SubjectInfo.vacuity` goals. One that has
    stopped with an error has shown nothing."""
    failed = [(goal, result) for goal, result in outcomes if result.verdict == "invalid"]
    return [Diagnostic("warning", g.span, r.message) for g, r in failed if r.place is None]
