"""`riscal-tui table MODEL NAME`"""

import argparse
import sys
from dataclasses import replace
from typing import TYPE_CHECKING

from workbench import clock
from workbench.cli import options
from workbench.cli.exit_status import INVALID, REJECTED, UNDECIDED
from workbench.cli.loading import load
from workbench.cli.streams import complain
from workbench.cli.table_writers import CsvTable, JsonTable, TableWriter, TextTable
from workbench.language.source import Source, legible
from workbench.runner.batch import the_goal
from workbench.runner.listing import InputCount, InputPage, ListInputs, TableQuery
from workbench.runner.outline import Outline
from workbench.runner.results import JobFailed, Refused
from workbench.runner.session import Session

if TYPE_CHECKING:
    from workbench.goals.tables import Selected

_PAGE = 2_000
_COUNTING_PAST_LIMIT = 1.0  # seconds for each count, where the rows were not all wanted


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    query = TableQuery("matching", arguments.results, legible(arguments.where).strip())
    with Session(1, settings.limits) as session:
        outline = load(session, arguments.model, settings)
        goal = the_goal(session, outline, arguments.name)
        if any(s.goal.name == goal.subject and s.goal.kind == "system" for s in outline.subjects):
            raise Refused(f"`{goal.subject}` is a system, which has runs and no table of values")
        if goal.parent:
            raise Refused(f"`{goal.name}` has no table; name its operation, `{goal.parent}`")
        lister = _Lister(session, outline, ListInputs(goal, query, native=settings.native))
        page = lister.page(0, arguments.limit)
        if page.filter_error:
            print(page.filter_error.render(Source(query.where), "filter"), file=sys.stderr)
            return REJECTED
        if page.head is None:
            _report_break(page.problem)
            return UNDECIDED
        if query.source not in (None, page.head.source):
            lacking = "body" if query.source == "body" else "`ensures`"
            raise Refused(f"`{goal.name}` has no {lacking}")
        kind = JsonTable if arguments.json else CsvTable if arguments.csv else TextTable
        writer = kind(arguments.model, outline, goal.name, page.head, query.where)
        return lister.write(writer, page, arguments.limit)


def _report_break(problem: str) -> None:
    complain(f"the table breaks off: {problem}")


class _Lister:
    """Passes the rows on page by page, so that a table of any length takes little memory."""

    def __init__(self, session: Session, outline: Outline, task: ListInputs) -> None:
        self._session, self._outline, self._task = session, outline, task

    def _answer(self, task: ListInputs, seconds: float | None = None) -> InputPage:
        limits = replace(self._session.limits, timeout=seconds or self._session.limits.timeout)
        try:
            return self._session.list_inputs(self._outline, task, limits).result()
        except JobFailed as failure:
            return InputPage(problem=str(failure))

    def page(self, start: int, most: int | None) -> InputPage:
        return self._answer(self._task._replace(start=start, most=min(most or _PAGE, _PAGE)))

    def write(self, writer: TableWriter, page: InputPage, limit: int | None) -> int:
        """Writes the table from its first page on, and gives the exit status."""
        rows, verdicts = InputCount(), set[str]()
        while True:
            writer.add(page.listed)
            rows = rows.after(page)
            verdicts.update(row.result.verdict for row in page.listed)
            if rows.resume is None or rows.found == limit:
                break
            page = self.page(rows.resume, None if limit is None else limit - rows.found)
        writer.finish(rows.found, self._counts(rows), rows.problem)
        if rows.problem:
            _report_break(rows.problem)
        if "invalid" in verdicts:
            return INVALID
        return UNDECIDED if rows.problem or "unknown" in verdicts else 0

    def _counts(self, rows: InputCount) -> dict["Selected", InputCount]:
        seconds = self._session.limits.timeout
        if not rows.is_exact:
            seconds = min(seconds, _COUNTING_PAST_LIMIT)
        counts: dict[Selected, InputCount] = {"inputs": self._count("inputs", seconds)}
        if self._task.table and self._task.table.where:
            counts["admitted"] = self._count("admitted", seconds)
            counts["matching"] = self._count("matching", seconds, rows)
        else:
            counts["admitted"] = rows if rows.is_exact else self._count("admitted", seconds)
        return counts

    def _count(
        self, selected: "Selected", seconds: float, so_far: InputCount | None = None
    ) -> InputCount:
        assert self._task.table
        task = self._task._replace(table=self._task.table._replace(selected=selected))
        count, deadline = so_far or InputCount(), clock.now() + seconds
        while count.resume is not None and (left := deadline - clock.now()) > 0:
            count = count.after(self._answer(task._replace(start=count.resume), left))
        return count
