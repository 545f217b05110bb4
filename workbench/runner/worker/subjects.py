"""The subjects of a checked text. Listing them takes no typed tree that an edit has only moved."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

from workbench.goals.catalog import Subject, signature
from workbench.goals.conditions import termination_gap
from workbench.goals.goal import Goal
from workbench.goals.vacuity import Doubt
from workbench.language.checker.remembered import Summary, Trees
from workbench.language.checker.texts import CheckedText, TextEntry, property_starts
from workbench.language.model import Model
from workbench.runner.outline import GoalInfo, SubjectInfo

if TYPE_CHECKING:
    from workbench.goals.systems.goal import SystemGoal
    from workbench.goals.systems.subject import SystemSubject


class _Listed(NamedTuple):
    signature: str
    info: SubjectInfo | None = None


class Subjects:
    """A `SubjectInfo` is taken over from an earlier text if the subject has the same name and the
    same summary. That is sound as long as all its spans lie within the subject's declaration."""

    def __init__(self, text: CheckedText, earlier: Subjects | None) -> None:
        self._text = text
        self._made: dict[TextEntry, Subject | SystemSubject] = {}
        self._listed: dict[Summary, _Listed] = {}
        self.entries: dict[str, TextEntry] = {}  # by the subject's name, in the order of the text
        known = earlier._listed if earlier else {}
        entries = [] if text.rejected else [entry for entry in text.entries if entry.has_subject]
        uses = Counter(entry.parsed.names[0] for entry in entries)
        for entry in entries:
            listed = known.get(entry.summary) if entry.summary else None
            listed = listed or _Listed(self._signature(entry))
            if entry.summary:
                self._listed[entry.summary] = listed
            word = entry.parsed.names[0]
            self.entries[listed.signature if uses[word] > 1 else word] = entry

    def subject(self, name: str) -> Subject | SystemSubject:
        entry = self.entries[name]
        if entry not in self._made:
            self._made[entry] = _subject(name, self._text.model_with(entry), self._trees(entry))
        return self._made[entry]

    def info(self, name: str) -> SubjectInfo:
        info, expected = self._declared_info(name), self._text.expected_invalid
        if info.properties and expected:
            clauses = zip(info.properties, property_starts(self.entries[name].parsed), strict=True)
            names = frozenset(goal.name for goal, start in clauses if start in expected)
            info = info._replace(expected_invalid=names)
        if info.extent.start in expected:
            return info._replace(checked_by_default=True, expects_invalid=True)
        return info

    def _declared_info(self, name: str) -> SubjectInfo:
        """What follows from the declaration itself, whatever comment stands above it."""
        entry = self.entries[name]
        listed = self._listed[entry.summary] if entry.summary else None
        if listed and listed.info and listed.info.goal.name == name:
            return listed.info.moved_to(entry.parsed.span)
        info = _subject_info(self.subject(name))
        if entry.summary and listed:
            self._listed[entry.summary] = listed._replace(info=info)
        return info

    def _trees(self, entry: TextEntry) -> Trees:
        if not entry.trees:
            self._text.model_with(entry)
        assert entry.trees
        return entry.trees

    def _signature(self, entry: TextEntry) -> str:
        operation = self._trees(entry).operation
        return signature(operation) if operation else entry.parsed.names[0]


def _subject(name: str, model: Model, trees: Trees) -> Subject | SystemSubject:
    if trees.operation:
        return Subject(name, trees.operation, model.operations[trees.operation], model)
    from workbench.goals.systems.subject import SystemSubject

    assert trees.system
    return SystemSubject(name, trees.system, trees.declaration, model)


def goal_info(goal: Goal | SystemGoal, subject: Subject | SystemSubject) -> GoalInfo:
    heading = goal.name, goal.kind, goal.parent, goal.label, goal.span, subject.declaration.digest
    if isinstance(goal, Goal):
        return GoalInfo(*heading, goal.gap)
    return GoalInfo(*heading, is_about_runs=True)


def _doubt_info(doubt: Doubt, subject: Subject) -> GoalInfo:
    name, label, span, _ = doubt
    digest = subject.declaration.digest
    return GoalInfo(name, "advice", subject.name, label, span, digest, only_warns=True)


def _subject_info(subject: Subject | SystemSubject) -> SubjectInfo:
    if not isinstance(subject, Subject):
        own, *properties = (goal_info(g, subject) for g in (subject.goal, *subject.properties))
        gap = termination_gap(subject.operation, subject.model.source)
        return SubjectInfo(own, subject.declaration.span, True, (), gap, False, tuple(properties))
    return SubjectInfo(
        goal_info(subject.goal, subject),
        subject.declaration.span,
        subject.checked_by_default,
        tuple(_doubt_info(doubt, subject) for doubt in subject.doubts),
        termination_gap(subject.operation, subject.model.source),
    )
