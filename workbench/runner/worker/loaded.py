"""A model in a worker's memory, and what the main process is told of it."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from workbench import clock
from workbench.evaluate.activities import Activity
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import CompilingEvaluator
from workbench.goals.catalog import Subject
from workbench.goals.goal import Goal, Outcome
from workbench.goals.tables import TableGoals
from workbench.language.checker.texts import CheckedText
from workbench.language.limits import LimitExceeded
from workbench.language.model import Model
from workbench.language.source import Span, shorten
from workbench.language.tree import Variable
from workbench.language.types import Value
from workbench.language.values import show, show_briefly
from workbench.runner.listing import ROW_GOALS
from workbench.runner.outline import Anchor, GoalInfo, Outline, Version, anchored
from workbench.runner.results import Binding, Result, Whereabouts
from workbench.runner.worker.link import Refusal
from workbench.runner.worker.subjects import Subjects, goal_info

if TYPE_CHECKING:
    from workbench.goals.systems.goal import SystemGoal
    from workbench.goals.systems.subject import SystemSubject

_LONGEST_BRIEF = 400
_LEAST_TIME = 1.0  # seconds; a short limit is meant for the goals


class LoadedModel:
    def __init__(
        self,
        version: Version,
        timeout: float,
        watch: Callable[[], None],
        earlier: "LoadedModel | None" = None,
    ) -> None:
        """What has not changed since the `earlier` model is taken over from it."""
        timeout = max(timeout, _LEAST_TIME)
        deadline = clock.now() + timeout

        def watch_the_clock() -> None:
            watch()
            if clock.now() > deadline:
                raise LimitExceeded(f"it takes longer than the limit of {timeout:g} s")

        self.version = version
        self._text: CheckedText = CheckedText(
            version.text,
            dict(version.parameters),
            CompilingEvaluator(watch_the_clock),
            earlier._text if earlier else None,
            version.choices,
        )
        self._subjects: Subjects = Subjects(self._text, earlier._subjects if earlier else None)

    @property
    def rejected(self) -> bool:
        return self._text.rejected

    @property
    def model(self) -> Model:
        """The whole model. After an edit, `model_of` may be much quicker."""
        return self._text.model()

    def model_of(self, info: GoalInfo) -> Model:
        """A model that has at least all that the goal depends on."""
        return self.subject(info.subject).model

    @cached_property
    def _declarations(self) -> dict[bytes, Span]:
        return {entry.digest: entry.parsed.span for entry in self._text.entries if entry.digest}

    def outline(self) -> Outline:
        text = self._text
        return Outline(
            self.version,
            tuple(text.diagnostics),
            text.parameters,
            tuple(map(self._subjects.info, self._subjects.entries)),
            self._declarations,
            tuple([(entry.uses, entry.starts()) for entry in text.entries]),
            text.is_excluded,
        )

    def verification(self, name: str) -> list[GoalInfo]:
        subject = self.subject(name)
        return [goal_info(goal, subject) for goal in subject.verification]

    def subject(self, name: str) -> "Subject | SystemSubject":
        if name not in self._subjects.entries:
            errors = (d.message for d in self._text.diagnostics if d.severity == "error")
            raise Refusal(next(errors, f"the model has no `{name}`"))
        return self._subjects.subject(name)

    def operation_subject(self, name: str) -> Subject:
        subject = self.subject(name)
        if not isinstance(subject, Subject):
            raise Refusal(f"`{name}` is a system, which has runs and no inputs")
        return subject

    def _any_subject_at(self, place: Span) -> "Subject | SystemSubject | None":
        for name, entry in self._subjects.entries.items():
            if entry.parsed.span.start <= place.start < entry.parsed.span.end:
                return self.subject(name)
        return None

    def subject_at(self, place: Span) -> Subject | None:
        """The operation or theorem whose declaration has this place in it."""
        subject = self._any_subject_at(place)
        return subject if isinstance(subject, Subject) else None

    def goal(self, info: GoalInfo) -> Goal:
        """An ordinary goal. For one about a system's runs there is `system_goal`."""
        if info.kind == "condition":
            parts = self.subject(info.subject).verification
            return next(one for one in parts if one.name == info.name and isinstance(one, Goal))
        subject = self.operation_subject(info.subject)
        if info.parent is None:
            return subject.goal
        if source := ROW_GOALS.get(info.name.rpartition(".")[2]):
            return TableGoals(subject.operation, subject.model, source).results
        goals = subject.vacuity if info.only_warns else subject.verification
        return next(goal for goal in goals if goal.name == info.name)

    def system_goal(self, info: GoalInfo) -> "SystemGoal":
        subject = self.subject(info.subject)
        assert not isinstance(subject, Subject)
        goals = subject.advice if info.kind == "advice" else [subject.goal, *subject.properties]
        return next(goal for goal in goals if goal.name == info.name)

    def explained(
        self, info: GoalInfo, inputs: tuple[Value, ...] | None
    ) -> tuple[Goal, tuple[Value, ...] | None]:
        """The ordinary goal and the inputs that explain a result with these `Result.inputs`."""
        if not info.is_about_runs:
            return self.goal(info), inputs
        if not inputs:
            raise Refusal("no single state explains this")
        return self.system_goal(info).probes.meant_by(inputs)

    def goal_like(self, other: Goal) -> Goal | None:
        """The goal here that stands where one of the same text at other parameters does. Names
        won't do: those of overloads have bounds in them, and conditions come and go."""
        if (subject := self._any_subject_at(other.span)) is None:
            return None
        goals = [subject.goal] if other.parent is None else subject.verification
        alike = [g for g in goals if (g.span, g.label) == (other.span, other.label)]
        return alike[0] if len(alike) == 1 and isinstance(alike[0], Goal) else None

    def parameters_of(self, info: GoalInfo) -> dict[str, int]:
        """The model parameters that a goal depends on, with their values."""
        subject = self.subject(info.subject)
        return subject.model.parameters_of(subject.declaration)

    def result(self, goal: Goal, outcome: Outcome, engine: str) -> Result:
        place = self.anchor(outcome.place)
        bindings = None if outcome.inputs is None else _bindings(goal, outcome.inputs)
        return Result(outcome.verdict, engine, outcome.message, place, bindings, outcome.inputs)

    def whereabouts(
        self, goal: Goal, first_inputs: Sequence[Value], activity: Activity | None
    ) -> Whereabouts:
        inputs = _named(zip(goal.inputs, first_inputs, strict=False))
        if activity is None:
            return Whereabouts(inputs, None)
        return Whereabouts(inputs, self.anchor(activity.span), activity.words)

    def anchor(self, place: Span | None) -> Anchor | None:
        return place and anchored(place, self.version.text, self._declarations)


def named_values(variables: Sequence[Variable], values: Sequence[Value]) -> tuple[Binding, ...]:
    return _named(zip(variables, values, strict=True))


def _bindings(goal: Goal, values: tuple[Value, ...]) -> tuple[Binding, ...]:
    return _named(goal.as_declared(values, Evaluator().members))


def _named(values: Iterable[tuple[Variable, Value]]) -> tuple[Binding, ...]:
    bindings: dict[str, Binding] = {}
    for variable, value in values:
        name = variable.name
        while name in bindings:  # a leading `∀` may hide a parameter
            name += "'"
        brief = shorten(show_briefly(value, variable.type), _LONGEST_BRIEF)
        bindings[name] = Binding(name, show(value, variable.type), brief)
    return tuple(bindings.values())
