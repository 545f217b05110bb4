"""What a front asks and learns of a list of inputs: a table's rows, or a goal's counterexamples."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from workbench.goals.tables import ResultSource, Selected
    from workbench.language.diagnostics import Diagnostic
    from workbench.language.types import Value
    from workbench.runner.outline import GoalInfo
    from workbench.runner.results import Binding, Result

ROW_GOALS: dict[str, ResultSource] = {
    "row-of-body": "body",
    "row-of-specification": "specification",
}
"""The ends of the names of those goals whose explanations are of a table's rows."""


class TableQuery(NamedTuple):
    selected: Selected = "matching"
    source: ResultSource | None = None  # None: what a caller sees
    where: str = ""


class ListInputs(NamedTuple):
    """The task of listing the next few inputs. They are numbered in their order, with gaps."""

    goal: GoalInfo
    table: TableQuery | None  # None: the goal's counterexamples
    start: int | tuple[Value, ...] | None = 0
    """The number to begin at, or backwards before. Or the inputs to pass, or None for the end."""
    most: int | None = None  # None: only count them
    backwards: bool = False
    most_results: int | None = None  # of each row
    native: bool = True


class ListedInput(NamedTuple):
    number: int
    result: Result  # for a row: valid if it has results, and invalid for an error
    results: tuple[Binding, ...] = ()
    result_count: int = 0  # which may be more than were asked for


class TableHead(NamedTuple):
    names: tuple[str, ...]  # of the inputs
    source: ResultSource
    sources: tuple[ResultSource, ...]  # all that the operation has


class InputPage(NamedTuple):
    """As many inputs as were found in a short time, and at least one if there is any."""

    listed: tuple[ListedInput, ...] = ()
    found: int = 0
    resume: int | None = None  # the `start` of the next page; None if there is none
    problem: str = ""  # why the list breaks off
    total: int | None = None  # of the whole list, if it has been counted at once
    head: TableHead | None = None
    filter_error: Diagnostic | None = None  # with a span in the filter


class InputCount(NamedTuple):
    """How many inputs have been counted so far."""

    found: int = 0
    resume: int | None = 0
    problem: str = ""

    @property
    def is_exact(self) -> bool:
        return self.resume is None and not self.problem

    def after(self, page: InputPage) -> InputCount:
        if page.total is not None:
            return InputCount(page.total, None)
        return InputCount(self.found + page.found, page.resume, page.problem)

    def __str__(self) -> str:
        return f"{self.found:,}" if self.is_exact else f"at least {self.found:,}"


def row_goal(subject: GoalInfo, source: ResultSource) -> GoalInfo:
    """The goal to explain, with a row's `result`, to learn how that row comes about."""
    ending = next(ending for ending, own in ROW_GOALS.items() if own == source)
    label = f"the results of its {source}"
    return subject._replace(name=f"{subject.name}.{ending}", parent=subject.name, label=label)


def is_row_goal(goal: GoalInfo) -> bool:
    return goal.name.rpartition(".")[2] in ROW_GOALS


def left_out(counts: Mapping[Selected, InputCount]) -> int | None:
    """How many inputs the precondition excludes, if that is known."""
    inputs, admitted = counts["inputs"], counts["admitted"]
    return inputs.found - admitted.found if inputs.is_exact and admitted.is_exact else None


def counts_in_words(counts: Mapping[Selected, InputCount]) -> str:
    """Such as `12 admitted, 4 left out, 1 with an error`."""
    excluded = left_out(counts)
    words = [f"{counts['admitted']} admitted"]
    if excluded is not None:
        words.append(f"{excluded:,} left out")
    elif counts["inputs"].is_exact:
        words[0] += f" of {counts['inputs']}"
    if "matching" in counts:
        words.append(f"{counts['matching']} matching")
    if "failing" in counts and counts["failing"].found:
        words.append(f"{counts['failing']} with an error")
    return ", ".join(words)


def results_in_words(row: ListedInput) -> str:
    """Such as `1 | 2 | … (40 results)`. The bar is no part of any value."""
    if row.result.verdict != "valid":
        return f"{'error' if row.result.verdict == 'invalid' else 'unknown'}: {row.result.message}"
    words = " | ".join(result.brief for result in row.results)
    is_cut = row.result_count > len(row.results)
    return f"{words} | … ({row.result_count:,} results)" if is_cut else words
