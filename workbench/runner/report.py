"""The results for a model in their public form: that of `check --json` and of the Python API."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from workbench.goals.explanation import Line
from workbench.language.diagnostics import Diagnostic
from workbench.language.source import Source, legible
from workbench.runner.batch import Batch
from workbench.runner.counterexamples import Counterexamples
from workbench.runner.outline import GoalInfo
from workbench.runner.results import Binding, JobFailed, Result, Smaller
from workbench.runner.standing import Standing, standing

if TYPE_CHECKING:
    from workbench.goals.goal import Kind, Verdict
    from workbench.runner.traces import TraceStep


@dataclass(frozen=True, kw_only=True)
class DiagnosticReport:
    severity: str
    line: int
    column: int
    message: str


@dataclass(frozen=True, kw_only=True)
class SmallerReport:
    parameters: dict[str, int]
    message: str
    counterexample: dict[str, str] | None


@dataclass(frozen=True, kw_only=True)
class StepReport:
    action: str | None
    arguments: dict[str, str]
    state: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class GoalReport:
    name: str
    kind: Kind
    parent: str | None
    line: int
    label: str
    verdict: Verdict
    engine: str
    message: str
    counterexample: dict[str, str] | None
    counterexamples: list[dict[str, str]] | None = None
    counterexamples_complete: bool | None = None
    counterexamples_note: str | None = None
    confirmed_by: str | None = None
    smaller: SmallerReport | None = None
    expected_invalid: bool = False
    not_proved: str | None = None
    choices: str = "all"
    states: int | None = None
    trace: list[StepReport] | None = None
    loop: int | None = None
    translate_ms: float
    decide_ms: float
    output: list[str]
    explanation: list[str]

    @property
    def standing(self) -> Standing:
        return standing(self.kind, self.verdict, self.expected_invalid, bool(self.not_proved))


@dataclass(frozen=True, kw_only=True)
class ModelReport:
    path: str
    parameters: dict[str, int]
    diagnostics: list[DiagnosticReport]
    results: list[GoalReport]

    @property
    def status(self) -> int:
        """The exit status of `check`."""
        if any(diagnostic.severity == "error" for diagnostic in self.diagnostics):
            return 2
        found = {result.standing for result in self.results if result.kind != "advice"}
        if found & {Standing.INVALID, Standing.UNEXPECTED, Standing.UNPROVED}:
            return 1
        return 3 if found & {Standing.UNDECIDED, Standing.CRASHED} else 0

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def worst_status(reports: Iterable[ModelReport]) -> int:
    return min((report.status for report in reports), key=[2, 1, 3, 0].index)


def diagnostic_reports(diagnostics: Iterable[Diagnostic], source: Source) -> list[DiagnosticReport]:
    placed = ((diagnostic, source.position(diagnostic.span.start)) for diagnostic in diagnostics)
    return [
        DiagnosticReport(severity=d.severity, line=line, column=column, message=d.message)
        for d, (line, column) in placed
    ]


def report_of(path: str, batch: Batch, explain: bool = False) -> ModelReport:
    """The report on a batch that has been run to its end."""
    outline = batch.outline
    return ModelReport(
        path=legible(path),
        parameters=dict(outline.parameters),
        diagnostics=diagnostic_reports([*outline.diagnostics, *batch.warnings], outline.source),
        results=[_goal_report(batch, goal, result, explain) for goal, result in batch.results],
    )


def _goal_report(batch: Batch, goal: GoalInfo, result: Result, explain: bool) -> GoalReport:
    source, message = batch.outline.source, "; ".join([result.message, *result.notes])
    if place := batch.outline.locate(result.place):
        message += " (line {}, column {})".format(*source.position(place.start))
    listed = batch.counterexamples.get(goal.name)
    if batch.settings.counterexamples and result.verdict == "valid" and not goal.is_about_runs:
        listed = Counterexamples([], is_complete=True)
    return GoalReport(
        name=goal.name,
        kind=goal.kind,
        parent=goal.parent,
        line=source.position(goal.span.start)[0],
        label=goal.label,
        verdict=result.verdict,
        engine=result.engine,
        message=message,
        counterexample=_as_texts(result.counterexample),
        counterexamples=[_as_texts(r.counterexample) or {} for r in listed.results]
        if listed
        else None,
        counterexamples_complete=listed.is_complete if listed else None,
        counterexamples_note=listed.note if listed and listed.note else None,
        confirmed_by=result.confirmed_by,
        smaller=_smaller_report(result.smaller) if result.smaller else None,
        expected_invalid=batch.subjects[goal.subject].expects_to_fail(goal),
        not_proved=goal.gap if batch.standing(goal, result) is Standing.UNPROVED else None,
        choices=batch.outline.version.choices,
        states=result.states,
        trace=list(map(_step_report, result.trace.steps)) if result.trace else None,
        loop=result.trace.loop if result.trace else None,
        translate_ms=round(result.translate_ms, 3),
        decide_ms=round(result.decide_ms, 3),
        output=list(result.output),
        explanation=explanation(batch, goal, result) if explain else [],
    )


def _as_texts(values: Sequence[Binding] | None) -> dict[str, str] | None:
    return None if values is None else {value.name: value.text for value in values}


def _step_report(step: TraceStep) -> StepReport:
    arguments, state = _as_texts(step.arguments) or {}, _as_texts(step.state) or {}
    return StepReport(action=step.action, arguments=arguments, state=state)


def _smaller_report(smaller: Smaller) -> SmallerReport:
    return SmallerReport(
        parameters=dict(smaller.parameters),
        message=smaller.message,
        counterexample=_as_texts(smaller.counterexample),
    )


def explanation(batch: Batch, goal: GoalInfo, result: Result) -> list[str]:
    """Why it is false, or a witness for a true `∃`, as indented lines."""
    if not has_explanation(goal, result):
        return []
    try:
        lines = batch.session.explain_fully(batch.outline, goal, result).result()
    except JobFailed as failure:
        return [f"no explanation: {failure}"]
    return explanation_lines(lines)


def has_explanation(goal: GoalInfo, result: Result) -> bool:
    is_lasso = result.trace is not None and result.trace.loop is not None
    if goal.is_about_runs and (is_lasso or result.inputs is None):  # no single state is to blame
        return False
    return result.verdict == "invalid" or (result.verdict == "valid" and goal.kind == "theorem")


def explanation_lines(lines: Iterable[tuple[int, Line]]) -> list[str]:
    """The answer of `Session.explain_fully` as indented text."""
    return ["  " * depth + _as_text(line) for depth, line in lines]


def _as_text(line: Line) -> str:
    text = f"{'▸' if line.deciding else '·'} {line.text}"
    return f"{text}  →  {line.value}{line.aside}" if line.value else text
