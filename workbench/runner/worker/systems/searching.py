"""Deciding a goal about a system's runs by a search through its states."""

from dataclasses import replace

from workbench import clock
from workbench.evaluate.coverage import Coverage
from workbench.evaluate.systems.engine import SystemSearch
from workbench.evaluate.systems.runs import NoSuchRun
from workbench.evaluate.tiers import Tier, Tiers
from workbench.goals.systems.goal import SystemGoal
from workbench.runner.agreement import bug
from workbench.runner.protocol import EvaluatePart
from workbench.runner.results import Result
from workbench.runner.settings import Limits
from workbench.runner.shortage import memory_cap
from workbench.runner.worker.evaluating import PrintedLines
from workbench.runner.worker.link import Link, Stopped
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.memory import outside_memory_limit
from workbench.runner.worker.systems.findings import result_of_finding

_KEPT_SEARCHES = 2
_WHOLE = Coverage(0, 1, 1)  # a search is never divided, so it has one position
_NOTHING_YET = Coverage(0, 0, 0)


class Searches:
    """Keeps the states of the searches that were stopped, since their next turn may come here.

    They go by the goal's digest, so that they outlast an edit elsewhere in the text. A place is
    then found in the text that the search began with.
    """

    def __init__(self, link: Link) -> None:
        self._link = link
        self._stopped: dict[tuple[bytes, str, Tier], _Unfinished] = {}

    def __bool__(self) -> bool:
        return bool(self._stopped)

    def forget(self, kept: int = 0) -> None:
        """Give back the memory of all but the last few."""
        while len(self._stopped) > kept:
            self._stopped.pop(next(iter(self._stopped))).search.release()

    def search(
        self, loaded: LoadedModel, goal: SystemGoal, task: EvaluatePart, memory: int
    ) -> Result:
        key = task.goal.digest, goal.name, task.tiers.last
        kept = self._stopped.pop(key, None) if task.resume else None
        unfinished = kept or _Unfinished(loaded, goal, task.tiers)
        try:
            result = unfinished.result(self._link, memory)
        except Stopped:
            if task.resume:
                self._stopped[key] = unfinished
                self.forget(_KEPT_SEARCHES)
            else:
                unfinished.search.release()
            raise
        return replace(result, covered=_WHOLE if result.decided else _NOTHING_YET)


def searched_through(loaded: LoadedModel, goal: SystemGoal, tiers: Tiers, link: Link) -> Result:
    """The result of a search that is made in one go, on the way to another goal's."""
    unfinished = _Unfinished(loaded, goal, tiers)
    try:
        return unfinished.result(link, Limits.memory)
    finally:
        unfinished.search.release()


class _Unfinished:
    def __init__(self, loaded: LoadedModel, goal: SystemGoal, tiers: Tiers) -> None:
        self._loaded, self._goal, self._lines = loaded, goal, PrintedLines()
        self.search = SystemSearch(goal, tiers, self._lines.write)

    def result(self, link: Link, memory: int) -> Result:
        search, began = self.search, clock.now()

        def watch() -> None:
            link.report(_NOTHING_YET, search.tier > Tier.PYTHON, False, search.searched)
            link.watch()
            if search.bytes_taken > memory * 2**20:  # the worker's limit leaves out earlier turns
                raise MemoryError

        try:
            finding = search.run(watch)
        except MemoryError:
            states, depth, _ = search.searched()
            search.release()
            reached = f"out of memory after {states:,} states, at depth {depth:,}"
            with outside_memory_limit():  # or the worker's own would pass for the shell's
                limit = f"the limit is {memory} MB{memory_cap()}"
            return Result("unknown", "eval", f"{reached}: {limit}")
        except NoSuchRun:
            search.release()
            return bug(
                Result("invalid", "eval"), "the search finds a run that evaluation can't repeat"
            )
        search.release()
        result = result_of_finding(
            self._loaded, self._goal, finding, "eval", clock.now() - began, link
        )
        return replace(
            result, translate_ms=1000 * search.compile_seconds, output=tuple(self._lines)
        )
