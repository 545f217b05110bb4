"""What a front knows of a model: small values that a worker makes of the typed tree."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from workbench.language.choices import Choices
from workbench.language.diagnostics import Diagnostic
from workbench.language.lexer import code_tokens
from workbench.language.references import Reference, RelativeUses, absolute
from workbench.language.source import Source, Span

if TYPE_CHECKING:
    from workbench.goals.goal import Kind


class Version(NamedTuple):
    """All that a model is made from: a text, its parameters, and which choices count."""

    text: str
    parameters: tuple[tuple[str, int], ...] = ()
    choices: Choices = "all"

    @classmethod
    def of(cls, text: str, parameters: Mapping[str, int], choices: Choices = "all") -> Version:
        return cls(text, tuple(sorted(parameters.items())), choices)


class GoalInfo(NamedTuple):
    name: str
    kind: Kind
    parent: str | None
    label: str
    span: Span
    digest: bytes
    """With the name, it identifies what the goal means: it changes with the goal's tokens and
    with those of all that it depends on, and not with layout or comments."""
    gap: str = ""  # for a condition: what the annotations lack, should it fail though runs pass
    only_warns: bool = False  # it is one of `SubjectInfo.vacuity`, and gives way to all others
    is_about_runs: bool = False  # of a system: its own goal, a property, or advice on it

    @property
    def subject(self) -> str:
        return self.parent or self.name

    @property
    def names(self) -> set[str]:
        """What selects it. The plain name of an overloaded operation stands for all overloads."""
        return {self.name} if self.parent else {self.name, self.name.partition("(")[0]}

    def moved(self, shift: int) -> GoalInfo:
        # This is several times as fast as `_replace`.
        name, kind, parent, label, span, digest, gap, warns, of_runs = self
        return GoalInfo(name, kind, parent, label, span.moved(shift), digest, gap, warns, of_runs)


class SubjectInfo(NamedTuple):
    """A theorem, function, predicate, procedure or system."""

    goal: GoalInfo
    extent: Span  # of its whole declaration
    checked_by_default: bool
    vacuity: tuple[GoalInfo, ...]
    """If the subject is valid, the message of each of these that is invalid is a warning."""
    termination_gap: str = ""  # why no condition says that its runs end
    expects_invalid: bool = False  # said by a comment, which no digest covers
    properties: tuple[GoalInfo, ...] = ()  # of a system; they are checked whenever it is
    expected_invalid: frozenset[str] = frozenset()  # the properties that have such a comment

    def expects_to_fail(self, goal: GoalInfo) -> bool:
        """Whether a comment says so of one of its goals. That before a system leaves out the
        properties, since each may have its own."""
        return (
            goal.name in self.expected_invalid if goal.kind == "property" else self.expects_invalid
        )

    def moved_to(self, extent: Span) -> SubjectInfo:
        """The same subject, after the text above it has been edited."""
        shift = extent.start - self.extent.start
        if not shift:
            return self
        vacuity = tuple([goal.moved(shift) for goal in self.vacuity])
        return SubjectInfo(
            self.goal.moved(shift),
            extent,
            self.checked_by_default,
            vacuity,
            self.termination_gap,
            self.expects_invalid,
            tuple([goal.moved(shift) for goal in self.properties]),
            self.expected_invalid,
        )


class Anchor(NamedTuple):
    """A place that stays right when the text around it moves: tokens of one declaration."""

    digest: bytes
    first: int
    last: int


@dataclass(frozen=True)
class Outline:
    version: Version
    diagnostics: tuple[Diagnostic, ...]
    parameters: Mapping[str, int]  # all that the model declares, with the values used
    subjects: tuple[SubjectInfo, ...]  # none if it is rejected
    declarations: Mapping[bytes, Span]  # by digest
    uses: tuple[tuple[RelativeUses, Sequence[int]], ...]  # for each declaration; see `absolute`
    is_excluded: bool = False  # it is rejected since an axiom is false for these parameters

    @property
    def definitions(self) -> list[Reference]:
        """Each use of a name, and where it is declared."""
        return [reference for uses, starts in self.uses for reference in absolute(uses, starts)]

    @cached_property
    def rejected(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)

    @cached_property
    def source(self) -> Source:
        return Source(self.version.text)

    def locate(self, anchor: Anchor | None) -> Span | None:
        span = self.declarations.get(anchor.digest) if anchor else None
        if anchor is None or span is None:
            return None
        tokens = code_tokens(self.version.text[span.start : span.end])
        return Span(span.start + tokens[anchor.first].start, span.start + tokens[anchor.last].end)


def anchored(place: Span, text: str, declarations: Mapping[bytes, Span]) -> Anchor | None:
    for digest, span in declarations.items():
        if span.start <= place.start < place.end <= span.end:
            starts = [span.start + t.start for t in code_tokens(text[span.start : span.end])]
            return Anchor(
                digest, bisect_left(starts, place.start), bisect_left(starts, place.end) - 1
            )
    return None
