"""The findings that are true of the editor's text, with their places there and their words."""

from collections.abc import Iterator
from dataclasses import dataclass

from workbench.language.choices import FIRST_CHOICES
from workbench.language.diagnostics import Diagnostic
from workbench.language.source import Span
from workbench.lsp.checking import CheckedGoal, Checker, belongs_to
from workbench.runner.batch import vacuity_warnings
from workbench.runner.outline import GoalInfo, Outline, SubjectInfo
from workbench.runner.results import Result, sized
from workbench.runner.settings import Settings
from workbench.runner.standing import Standing, standing
from workbench.runner.wording import evidence, remarks, verdict_word


@dataclass(frozen=True)
class Verdict:
    """A finding as it stands in one outline, which may be newer than the one that was checked."""

    finding: CheckedGoal
    outline: Outline
    subject: SubjectInfo  # of that outline
    settings: Settings
    runs: Result | None  # the subject's own result
    awaits_runs: bool

    @property
    def goal(self) -> GoalInfo:
        return self.finding.goal

    @property
    def result(self) -> Result:
        return self.finding.result

    @property
    def standing(self) -> Standing:
        """Runs count as passing while they are awaited, as in the workbench."""
        runs_pass = self.runs.verdict == "valid" if self.runs else self.awaits_runs
        return standing(
            self.goal.kind, self.result.verdict, self.subject.expects_to_fail(self.goal), runs_pass
        )

    @property
    def span(self) -> Span:
        """The subject's name, or what a condition or a piece of advice is about."""
        own = self.outline.locate(self.finding.anchor) if self.goal.parent else None
        return own or self.subject.goal.span

    @property
    def place(self) -> Span | None:
        """Where evaluation stopped with an error, or spent its time."""
        return self.outline.locate(self.result.place)

    @property
    def word(self) -> str:
        word = verdict_word(self.result, self.standing)
        return f"{word} ({FIRST_CHOICES})" if self.settings.choices == "first" else word

    def details(self) -> list[str]:
        """All that is said under the verdict, in a diagnostic and in a hover alike."""
        goal, result = self.goal, self.result
        lines = evidence(goal, result, self.standing, self.finding.gist or "")
        if place := self.place:
            line = self.outline.source.position(place.start)[0]
            lines.append(f"line {line}: {self.outline.source.excerpt(place)}")
        if self.standing is Standing.UNPROVED and self.runs is None:  # no run is known to pass yet
            return [*lines, goal.gap]
        return lines + remarks(goal, result, self.standing, self.subject, self.settings)

    @property
    def label(self) -> str:
        """The verdict in a few words, such as `✓ valid at N=12`."""
        size = f" at {sized(self.outline.parameters)}" if self.outline.parameters else ""
        aside = ", as expected" if self.standing is Standing.AS_EXPECTED else ""
        return f"{self.standing.mark} {self.word}{size}{aside}"

    def warnings(self) -> list[Diagnostic]:
        """What is to be said of a valid claim that tests nothing."""
        results = self.finding.vacuity or {}
        doubts = self.subject.vacuity
        return vacuity_warnings([(g, results[g.name]) for g in doubts if g.name in results])


def verdicts_in(outline: Outline, checker: Checker) -> Iterator[Verdict]:
    """A finding counts only if the outline gives its goal the meaning that it was checked with.
    The outline of a text with an error has no subjects, and so no verdicts."""
    subjects = {subject.goal.name: subject for subject in outline.subjects}
    current = {
        name: finding
        for name, finding in checker.findings.items()
        if belongs_to(finding.goal, subjects.get(finding.goal.subject))
    }
    for finding in current.values():
        name = finding.goal.subject
        runs = current[name].result if name in current else None
        awaits_runs = runs is None and name in checker.wanted
        yield Verdict(finding, outline, subjects[name], checker.settings, runs, awaits_runs)
