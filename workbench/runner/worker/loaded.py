"""A model in a worker's memory, and what the main process is told of it."""

from collections.abc import Callable
from functools import cached_property

from workbench import clock
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import CompilingEvaluator
from workbench.goals.catalog import Subject, subjects
from workbench.goals.goal import Goal, Outcome
from workbench.language.checker import check_model
from workbench.language.limits import LimitExceeded
from workbench.language.source import Span, shorten
from workbench.language.types import Value
from workbench.language.values import show, show_briefly
from workbench.runner.outline import GoalInfo, Outline, SubjectInfo, Version, anchored
from workbench.runner.results import Binding, Result
from workbench.runner.worker.link import Refusal

_LONGEST_BRIEF = 400
_LEAST_TIME = 1.0  # seconds; a short limit is meant for the goals


class LoadedModel:
    def __init__(self, version: Version, timeout: float, watch: Callable[[], None]) -> None:
        timeout = max(timeout, _LEAST_TIME)
        deadline = clock.now() + timeout

        def watch_the_clock() -> None:
            watch()
            if clock.now() > deadline:
                raise LimitExceeded(f"it takes longer than the limit of {timeout:g} s")

        self.version = version
        self.model = check_model(
            version.text, dict(version.parameters), CompilingEvaluator(watch_the_clock)
        )
        found = [] if self.model.rejected else subjects(self.model)
        self._subjects = {subject.name: subject for subject in found}

    @cached_property
    def _declarations(self) -> dict[bytes, Span]:
        return {declaration.digest: declaration.span for declaration in self.model.declarations}

    def outline(self) -> Outline:
        model = self.model
        return Outline(
            self.version,
            tuple(model.diagnostics),
            model.parameters,
            tuple(map(_subject_info, self._subjects.values())),
            self._declarations,
            tuple(model.definitions),
        )

    def verification(self, name: str) -> list[GoalInfo]:
        subject = self._subject(name)
        return [_goal_info(goal, subject) for goal in subject.verification]

    def _subject(self, name: str) -> Subject:
        if name not in self._subjects:
            errors = (d.message for d in self.model.diagnostics if d.severity == "error")
            raise Refusal(next(errors, f"the model has no `{name}`"))
        return self._subjects[name]

    def goal(self, info: GoalInfo) -> Goal:
        subject = self._subject(info.subject)
        if info.parent is None:
            return subject.goal
        doubt = next((goal for goal in subject.vacuity if goal.name == info.name), None)
        return doubt or next(goal for goal in subject.verification if goal.name == info.name)

    def goal_like(self, other: Goal) -> Goal | None:
        """The goal here that stands where one of the same text at other parameters does. Names
        won't do: those of overloads have bounds in them, and conditions come and go."""
        for subject in self._subjects.values():
            extent = subject.declaration.span
            if extent.start <= other.span.start < extent.end:
                goals = [subject.goal] if other.parent is None else subject.verification
                alike = [g for g in goals if (g.span, g.label) == (other.span, other.label)]
                return alike[0] if len(alike) == 1 else None
        return None

    def parameters_of(self, info: GoalInfo) -> dict[str, int]:
        """The model parameters that a goal depends on, with their values."""
        reached = {self._subject(info.subject).declaration}
        pending = list(reached)
        while pending:
            fresh = set(pending.pop().direct_dependencies()) - reached
            reached |= fresh
            pending += fresh
        declared = self.model.names.values
        parameters = self.model.parameters.items()
        return {name: value for name, value in parameters if declared[name][1] in reached}

    def result(self, goal: Goal, outcome: Outcome, engine: str) -> Result:
        place = outcome.place and anchored(outcome.place, self.version.text, self._declarations)
        bindings = None if outcome.inputs is None else _bindings(goal, outcome.inputs)
        return Result(outcome.verdict, engine, outcome.message, place, bindings, outcome.inputs)


def _bindings(goal: Goal, values: tuple[Value, ...]) -> tuple[Binding, ...]:
    bindings: dict[str, Binding] = {}
    for variable, value in goal.as_declared(values, Evaluator().members):
        name = variable.name
        while name in bindings:  # a leading `∀` may hide a parameter
            name += "'"
        brief = shorten(show_briefly(value, variable.type), _LONGEST_BRIEF)
        bindings[name] = Binding(name, show(value, variable.type), brief)
    return tuple(bindings.values())


def _goal_info(goal: Goal, subject: Subject) -> GoalInfo:
    digest = subject.declaration.digest
    return GoalInfo(goal.name, goal.kind, goal.parent, goal.label, goal.span, digest)


def _subject_info(subject: Subject) -> SubjectInfo:
    return SubjectInfo(
        _goal_info(subject.goal, subject),
        subject.declaration.span,
        subject.checked_by_default,
        tuple(_goal_info(goal, subject) for goal in subject.vacuity),
    )
