"""The subjects of a checked text. Listing them takes no typed tree that an edit has only moved."""

from collections import Counter
from typing import NamedTuple

from workbench.goals.catalog import Subject, signature
from workbench.goals.conditions import termination_gap
from workbench.goals.goal import Goal
from workbench.goals.vacuity import Doubt
from workbench.language.checker.remembered import Summary
from workbench.language.checker.texts import CheckedText, TextEntry
from workbench.language.tree import Operation
from workbench.runner.outline import GoalInfo, SubjectInfo


class _Listed(NamedTuple):
    signature: str
    info: SubjectInfo | None = None


class Subjects:
    """A `SubjectInfo` is taken over from an earlier text if the subject has the same name and the
    same summary. That is sound as long as all its spans lie within the subject's declaration."""

    def __init__(self, text: CheckedText, earlier: "Subjects | None") -> None:
        self._text = text
        self._made: dict[TextEntry, Subject] = {}
        self._listed: dict[Summary, _Listed] = {}
        self.entries: dict[str, TextEntry] = {}  # by the subject's name, in the order of the text
        known = earlier._listed if earlier else {}
        entries = [] if text.rejected else [entry for entry in text.entries if entry.has_operation]
        uses = Counter(entry.parsed.names[0] for entry in entries)
        for entry in entries:
            listed = known.get(entry.summary) if entry.summary else None
            listed = listed or _Listed(signature(self._operation(entry)))
            if entry.summary:
                self._listed[entry.summary] = listed
            word = entry.parsed.names[0]
            self.entries[listed.signature if uses[word] > 1 else word] = entry

    def subject(self, name: str) -> Subject:
        entry = self.entries[name]
        if entry not in self._made:
            model, operation = self._text.model_with(entry), self._operation(entry)
            self._made[entry] = Subject(name, operation, model.operations[operation], model)
        return self._made[entry]

    def info(self, name: str) -> SubjectInfo:
        info = self._declared_info(name)
        if info.extent.start in self._text.expected_invalid:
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

    def _operation(self, entry: TextEntry) -> Operation:
        if not entry.trees:
            self._text.model_with(entry)
        assert entry.trees and entry.trees.operation
        return entry.trees.operation


def goal_info(goal: Goal, subject: Subject) -> GoalInfo:
    digest = subject.declaration.digest
    return GoalInfo(goal.name, goal.kind, goal.parent, goal.label, goal.span, digest, goal.gap)


def _doubt_info(doubt: Doubt, subject: Subject) -> GoalInfo:
    name, label, span, _ = doubt
    digest = subject.declaration.digest
    return GoalInfo(name, "advice", subject.name, label, span, digest, only_warns=True)


def _subject_info(subject: Subject) -> SubjectInfo:
    return SubjectInfo(
        goal_info(subject.goal, subject),
        subject.declaration.span,
        subject.checked_by_default,
        tuple(_doubt_info(doubt, subject) for doubt in subject.doubts),
        termination_gap(subject.operation, subject.model.source),
    )
