"""An operation's table of values, of which only the rows around the cursor are kept."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from workbench.language.diagnostics import Diagnostic
from workbench.runner.listing import (
    InputCount,
    InputPage,
    ListedInput,
    ListInputs,
    TableHead,
    TableQuery,
)
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.session import Session
from workbench.tui.state.requests import Post, RequestSlot

if TYPE_CHECKING:
    from workbench.goals.tables import ResultSource, Selected

_MARGIN = 120  # rows that are fetched ahead of the cursor, on either side
_PAGE = 200
MOST_ROWS = 1_000
_MOST_RESULTS = 100  # of one row


class ValueTable:
    """It asks workers for rows and counts only while they are wanted."""

    def __init__(
        self,
        session: Session,
        post: Post,
        changed: Callable[[], None],
        outline: Outline,
        goal: GoalInfo,
        native: bool = True,
    ) -> None:
        self._session, self._changed, self._native = session, changed, native
        self.outline, self.goal = outline, goal
        self.query = TableQuery()
        self.head: TableHead | None = None
        self._wants_rows = self._wants_counts = False
        self.is_gone = False  # whether the saved text no longer has the operation
        self.counts: dict[Selected, InputCount] = {}
        self._paging = {backwards: RequestSlot(post) for backwards in (False, True)}
        self._counting = RequestSlot(post)
        self._start_over(0)

    def _start_over(self, number: int | None) -> None:
        self.filter_error: Diagnostic | None = None
        self._counting.cancel()
        wanted: list[Selected] = ["inputs", "admitted", "failing"]
        if self.query.where:
            wanted.insert(2, "matching")
        self.counts = dict.fromkeys(wanted, InputCount())
        self._jump(number)

    def _jump(self, number: int | None) -> None:
        """Drops the rows, and goes to the input with that number, or with None to the last."""
        for request in self._paging.values():
            request.cancel()
        self.rows: list[ListedInput] = []
        self.cursor = 0  # an index into `rows`
        self.problem = ""  # why no more rows come
        # For backwards and for forwards, where the next page starts, if there is one.
        self._starts: dict[bool, int | None] = {}
        if number != 0:
            self._starts[True] = number
        if number is not None:
            self._starts[False] = number
        self._rows_before = 0 if number == 0 else None  # all that precede `rows`, if known
        self._fetch()
        self._changed()

    @property
    def is_busy(self) -> bool:
        return self.is_filling or self.is_counting

    @property
    def is_filling(self) -> bool:
        return any(request.is_pending for request in self._paging.values())

    @property
    def is_counting(self) -> bool:
        return self._counting.is_pending

    @property
    def selected(self) -> ListedInput | None:
        return self.rows[self.cursor] if self.rows else None

    @property
    def row_count(self) -> InputCount:
        return self.counts.get("matching", self.counts["admitted"])

    @property
    def position(self) -> int | None:
        """The cursor's row, counted from 1. After a jump it is unknown until an end is reached."""
        return None if self._rows_before is None else self._rows_before + self.cursor + 1

    def want(self, rows: bool, counts: bool) -> None:
        """Starts the work for what is wanted, and stops the rest."""
        self._wants_rows, self._wants_counts = rows, counts
        if not rows:
            for request in self._paging.values():
                request.cancel()
        if not counts:
            self._counting.cancel()
        self._fetch()

    def catch_up(self) -> None:
        """Waits a moment for the first rows, which the next key may be meant for."""
        for request in self._paging.values():
            if not self.rows:
                request.catch_up()

    def follow(self, outline: Outline) -> None:
        """Takes the saved text's outline. The cursor stays at its input, or near it."""
        if outline is self.outline:
            self.is_gone = False
            return
        goal = next((s.goal for s in outline.subjects if s.goal.name == self.goal.name), None)
        self.is_gone = goal is None
        if goal is None:
            return
        is_same = goal.digest == self.goal.digest and not self.query.where
        self.outline, self.goal = outline, goal
        if not is_same:
            self._start_over_here()

    def _start_over_here(self) -> None:
        self._start_over(self.selected.number if self.selected and self.position != 1 else 0)

    def set_filter(self, where: str) -> None:
        self.query = self.query._replace(where=where)
        self._start_over(0)

    def set_source(self, source: ResultSource) -> None:
        self.query = self.query._replace(source=source)
        self._start_over_here()

    def move(self, step: int) -> None:
        self.cursor = max(min(self.cursor + step, len(self.rows) - 1), 0)
        self._fetch()
        self._changed()

    def to_start(self) -> None:
        if True in self._starts:
            self._jump(0)
        else:
            self.move(-len(self.rows))

    def to_end(self) -> None:
        if False in self._starts:
            self._jump(None)
        else:
            self.move(len(self.rows))

    def _fetch(self) -> None:
        """Asks for the rows that are missing near the cursor, and then for the counts."""
        if not self._wants_rows or self.filter_error:
            return
        room = {True: self.cursor, False: len(self.rows) - self.cursor}
        for backwards, start in self._starts.items():
            waits_for_row = backwards and not self.rows and False in self._starts
            request = self._paging[backwards]
            if room[backwards] < _MARGIN and not (request.is_pending or waits_for_row):
                task = self._task(self.query, start)._replace(most=_PAGE, backwards=backwards)
                self._ask(request, task, partial(self._add, backwards))
        unfinished = [what for what, count in self.counts.items() if count.resume is not None]
        may_count = self._wants_counts and (self.rows or not self.is_filling)
        if unfinished and may_count and not self.is_counting:
            what = unfinished[0]
            where = self.query.where if what == "matching" else ""
            query = TableQuery(what, self.query.source, where)
            task = self._task(query, self.counts[what].resume)
            self._ask(self._counting, task, partial(self._count, what))

    def _task(self, query: TableQuery, start: int | None) -> ListInputs:
        return ListInputs(self.goal, query, start, most_results=_MOST_RESULTS, native=self._native)

    def _ask(
        self, request: RequestSlot, task: ListInputs, take: Callable[[InputPage], None]
    ) -> None:
        def answered(page: InputPage) -> None:
            take(page)
            self._find_position()
            self._fetch()
            self._changed()

        future = self._session.list_inputs(self.outline, task)
        request.ask(future, answered, lambda problem: answered(InputPage(problem=problem)))

    def _count(self, what: Selected, page: InputPage) -> None:
        self.counts[what] = self.counts[what].after(page)

    def _add(self, backwards: bool, page: InputPage) -> None:
        self.head, self.filter_error = page.head or self.head, page.filter_error
        self.problem = self.problem or page.problem
        if page.resume is None:
            del self._starts[backwards]
        else:
            self._starts[backwards] = page.resume
        if backwards:
            self.cursor = self.cursor + len(page.listed) if self.rows else max(page.found - 1, 0)
            self.rows[:0] = reversed(page.listed)
            if self._rows_before is not None:
                self._rows_before -= len(page.listed)
        else:
            self.rows += page.listed
        self._trim()

    def _trim(self) -> None:
        """Drops the rows that are furthest from the cursor."""
        excess = len(self.rows) - MOST_ROWS
        if excess <= 0:
            return
        at_start = self.cursor > len(self.rows) // 2
        self._paging[at_start].cancel()
        if at_start:
            del self.rows[:excess]
            self.cursor -= excess
            self._starts[True] = self.rows[0].number
            if self._rows_before is not None:
                self._rows_before += excess
        else:
            del self.rows[-excess:]
            self._starts[False] = self.rows[-1].number + 1

    def _find_position(self) -> None:
        if self.problem:
            return
        if True not in self._starts:
            self._rows_before = 0
        elif False not in self._starts and self.row_count.is_exact:
            self._rows_before = self.row_count.found - len(self.rows)
