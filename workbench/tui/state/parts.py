"""The conditions and advice of each operation, fetched one operation at a time."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from workbench.language.source import Span
from workbench.runner.outline import GoalInfo, Outline, SubjectInfo
from workbench.runner.session import Session
from workbench.tui.state.requests import Post, Request


class _Listing(NamedTuple):
    subject: SubjectInfo
    wording: str
    goals: list[GoalInfo]
    problem: str = ""


class Parts:
    def __init__(self, session: Session, post: Post, arrived: Callable[[str], None]) -> None:
        self._session = session
        self._request = Request(post)
        self._arrived = arrived
        self._listings: dict[str, _Listing] = {}

    def __len__(self) -> int:
        return len(self._listings)

    @property
    def is_busy(self) -> bool:
        return self._request.is_pending

    def of(self, name: str) -> list[GoalInfo] | None:
        """None while they aren't known."""
        listing = self._listings.get(name)
        return listing.goals if listing else None

    def problem(self, name: str) -> str:
        listing = self._listings.get(name)
        return listing.problem if listing else ""

    def move_to(self, outline: Outline) -> None:
        """Keep the listings of declarations that have at most moved."""
        self._request.cancel()
        old, self._listings = self._listings, {}
        for subject in outline.subjects:
            listing = old.get(subject.goal.name)
            if listing and not listing.problem and _is_unchanged(listing, subject, outline):
                self._listings[subject.goal.name] = _moved(listing, subject)

    def fetch_next(self, outline: Outline, subjects: Iterable[SubjectInfo]) -> None:
        subject = next((s for s in subjects if s.goal.name not in self._listings), None)
        if subject is None or self.is_busy:
            return

        def keep(goals: list[GoalInfo], problem: str = "") -> None:
            listing = _Listing(subject, wording(subject, outline), goals, problem)
            self._listings[subject.goal.name] = listing
            self._arrived(subject.goal.name)

        future = self._session.verification(outline, subject.goal.name)
        self._request.ask(future, keep, lambda problem: keep([], problem))


def wording(subject: SubjectInfo, outline: Outline) -> str:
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
        start, end = goal.span
        is_inside = old.start <= start <= old.end
        return goal._replace(span=Span(start + shift, end + shift) if is_inside else subject.extent)

    return listing._replace(subject=subject, goals=list(map(moved, listing.goals)))
