"""Lists and counts the counterexamples of an invalid goal, for `check` and the API."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import NamedTuple

from workbench import clock
from workbench.runner.listing import InputPage, ListInputs
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import JobFailed, Result
from workbench.runner.session import Session
from workbench.runner.settings import Settings

_PAGE = 1_000


class Counterexamples(NamedTuple):
    results: list[Result]  # in the order of their inputs
    is_complete: bool
    note: str = ""  # why there are fewer than were asked for, if there may be more

    def count_in_words(self) -> str:
        number = len(self.results)
        counted = f"{number:,} counterexample{'' if number == 1 else 's'}"
        if self.is_complete:
            return f"{counted} in all"
        return f"at least {counted}: {self.note}" if self.note else f"the first {counted}, of more"


def list_counterexamples(
    session: Session,
    outline: Outline,
    goal: GoalInfo,
    verdict: Result,
    settings: Settings,
    wait_for: Callable[[Future[InputPage]], None],
) -> Counterexamples:
    """As many as the settings ask for, within one more timeout."""
    known = [verdict] if verdict.counterexample is not None else []
    if settings.engine not in ("auto", "eval"):
        note = f"{settings.engine} can't list them; use the engine `eval` or `auto`"
        return Counterexamples(known, False, note)
    most = settings.counterexamples if isinstance(settings.counterexamples, int) else None
    deadline, late = clock.now() + settings.timeout, f"time was up after {settings.timeout:g} s"
    found: list[Result] = []
    page = InputPage(resume=0)
    # One more than is wanted tells whether the list is complete.
    while page.resume is not None and (most is None or len(found) <= most):
        wanted = _PAGE if most is None else min(_PAGE, most + 1 - len(found))
        task = ListInputs(goal, None, page.resume, wanted, native=settings.native)
        limits = replace(settings.limits, timeout=deadline - clock.now())
        try:
            if limits.timeout <= 0:
                raise JobFailed(late)
            future = session.list_inputs(outline, task, limits)
            try:
                wait_for(future)
            finally:
                future.cancel()  # if the wait was interrupted
            page = future.result()
        except JobFailed as failure:
            page = InputPage(problem=str(failure))
        found += [listed.result for listed in page.listed]
    if most is not None and len(found) > most:
        return Counterexamples(found[:most], False)
    if not page.problem:
        return Counterexamples(found, True)
    if known and len(found) != most and all(r.inputs != verdict.inputs for r in found):
        found += known  # it lies beyond where the list broke off
    return Counterexamples(found, False, late if clock.now() >= deadline else page.problem)
