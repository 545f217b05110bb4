"""The parts of each subject, which are its conditions and its advice."""

from typing import NamedTuple

from workbench.runner.outline import GoalInfo, Outline, SubjectInfo


class _Listing(NamedTuple):
    subject: SubjectInfo
    wording: str
    goals: list[GoalInfo]
    problem: str = ""


class SubjectParts:
    """The listings of parts that have been fetched so far, by their subject's name."""

    def __init__(self) -> None:
        self._listings: dict[str, _Listing] = {}

    def __len__(self) -> int:
        return len(self._listings)

    def of(self, name: str) -> list[GoalInfo] | None:
        """Gives the subject's parts, or None while they have not been fetched."""
        listing = self._listings.get(name)
        return listing.goals if listing else None

    def problem(self, name: str) -> str:
        """Says why the subject's parts could not be listed, if that is so."""
        listing = self._listings.get(name)
        return listing.problem if listing else ""

    def move_to(self, outline: Outline) -> None:
        """Keeps the listings of declarations that have at most moved, and drops the others.

        A listing holds only while its subject has the same meaning and the same wording: the
        goals follow from the one, and their places within the declaration from the other.
        """
        old, self._listings = self._listings, {}
        for subject in outline.subjects:
            listing = old.get(subject.goal.name)
            if listing and not listing.problem and _is_unchanged(listing, subject, outline):
                self._listings[subject.goal.name] = _moved(listing, subject)

    def keep(
        self, outline: Outline, subject: SubjectInfo, goals: list[GoalInfo], problem: str
    ) -> None:
        listing = _Listing(subject, wording(subject, outline), goals, problem)
        self._listings[subject.goal.name] = listing


def wording(subject: SubjectInfo, outline: Outline) -> str:
    """Gives the text of the subject's declaration."""
    return outline.version.text[subject.extent.start : subject.extent.end]


def _is_unchanged(listing: _Listing, subject: SubjectInfo, outline: Outline) -> bool:
    same_meaning = listing.subject.goal.digest == subject.goal.digest
    return same_meaning and listing.wording == wording(subject, outline)


def _moved(listing: _Listing, subject: SubjectInfo) -> _Listing:
    old = listing.subject.extent
    shift = subject.extent.start - old.start
    if not shift:
        return listing

    def moved(goal: GoalInfo) -> GoalInfo:
        is_inside = old.start <= goal.span.start <= old.end
        return goal.moved(shift) if is_inside else goal._replace(span=subject.extent)

    return listing._replace(subject=subject, goals=list(map(moved, listing.goals)))
