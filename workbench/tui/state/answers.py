"""What the workers are asked about the selected goal: its script and its RISCAL text."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Generic, TypeVar

from workbench.runner.outline import GoalInfo
from workbench.tui.state.bench import Bench
from workbench.tui.state.parts import wording
from workbench.tui.state.requests import Request
from workbench.tui.state.results import meaning

_Value = TypeVar("_Value")


class Answer(Generic[_Value]):
    """It is dropped as soon as the question changes, and asked for only by `fetch`."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._request = Request(bench.post)
        self._question: Hashable = None
        self.value: _Value | None = None
        self.problem = ""
        self.source_text = ""  # what spans in the value refer to

    def concern(self, goal: GoalInfo | None, *details: Hashable) -> None:
        bench, question = self._bench, None
        if goal:
            words = wording(bench.subjects[goal.subject], bench.outline)
            question = meaning(goal), words, bench.settings.limits, details
        if question != self._question:
            self._request.cancel()
            self._question, self.value, self.problem = question, None, ""

    @property
    def is_missing(self) -> bool:
        return self._question is not None and self.value is None and not self.problem

    def fetch(self, ask: Callable[[], Future[_Value]]) -> None:
        if self.is_missing and not self._request.is_pending:
            self.source_text = self._bench.outline.version.text
            self._request.ask(ask(), self._answered, self._failed)

    def _answered(self, value: _Value) -> None:
        self.value = value
        self._bench.changed()

    def _failed(self, problem: str) -> None:
        self.problem = problem
        self._bench.changed()
