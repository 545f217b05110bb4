"""The results that have been asked for, and those that the user has stopped."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from functools import partial

from workbench.runner.agreement import reconcile
from workbench.runner.outline import GoalInfo, Outline
from workbench.runner.results import Progress, Result, result_of
from workbench.runner.session import Session, Wanted
from workbench.runner.settings import Method

Meaning = tuple[bytes, str]


def meaning(goal: GoalInfo) -> Meaning:
    """Gives a key for the goal that stays the same wherever in the text it moves."""
    return goal.digest, goal.name


class Results:
    """Results by goal and method. As each comes in, `arrived` is called on another thread."""

    def __init__(self, session: Session, arrived: Callable[[object], None]) -> None:
        self._session = session
        self._arrived = arrived
        self._futures: dict[Meaning, dict[Method, Future[Result]]] = {}
        self._unfinished: set[Future[Result]] = set()  # another thread takes from it
        self._newly_finished: deque[Meaning] = deque()  # another thread adds to it
        self._stopped: set[Meaning] = set()
        self._final: dict[Meaning, tuple[Method, Result]] = {}  # see `reconciled`
        self._answers: dict[Future[Result], Result] = {}  # asking a future takes its lock

    def want(self, outline: Outline, wanted: Sequence[Wanted], finished_only: bool) -> None:
        """Has these decided, and stops all else. With `finished_only`, nothing at all may run."""
        if finished_only or self._stopped:
            wanted = [
                item
                for item in wanted
                if not (finished_only or meaning(item.goal) in self._stopped)
                or self.get(item.goal, item.method)
            ]
        futures = self._session.check(outline, wanted)
        before, self._futures = self._futures, {}
        for item, future in zip(wanted, futures, strict=True):
            self._futures.setdefault(meaning(item.goal), {})[item.method] = future
        changed = {goal for goal, now in self._futures.items() if now != before.get(goal)}
        for goal in changed | (before.keys() - self._futures.keys()):
            self._final.pop(goal, None)
            for future in before.get(goal, {}).values():
                self._answers.pop(future, None)
        self._unfinished.intersection_update(futures)
        for goal in changed:
            for future in self._futures[goal].values():
                if future not in self._unfinished and not future.done():
                    self._unfinished.add(future)
                    future.add_done_callback(partial(self._finished, goal))

    def _finished(self, goal: Meaning, future: Future[Result]) -> None:
        self._newly_finished.append(goal)
        self._unfinished.discard(future)
        self._arrived(future)

    def take_finished(self) -> list[Meaning]:
        """Gives the goals for which a method has finished since this was last called."""
        return [self._newly_finished.popleft() for _ in range(len(self._newly_finished))]

    @property
    def is_busy(self) -> bool:
        return bool(self._unfinished or self._newly_finished)

    @property
    def unfinished(self) -> int:
        return len(self._unfinished)

    def get(self, goal: GoalInfo, method: Method) -> Result | None:
        """Gives what this one method has said, whatever the others say."""
        return self._answer(self._future(goal, method), method)

    def reconciled(self, goal: GoalInfo, main: Method) -> Result | None:
        """Gives the main method's result, as confirmed or contradicted by all the others.

        A disagreement among the others is given even while the main method has no result yet.
        Once all methods have answered, the outcome is kept: only other futures can change it.
        """
        key = meaning(goal)
        if (final := self._final.get(key)) and final[0] is main:
            return final[1]
        futures = self._futures.get(key, {})
        own = self._answer(futures.get(main), main)
        others = [
            result
            for method, future in futures.items()
            if method != main and (result := self._answer(future, method))
        ]
        if own:
            outcome = reconcile(own, others)
            if 1 + len(others) == len(futures):
                self._final[key] = main, outcome
            return outcome
        if others and (among_others := reconcile(others[0], others[1:])).is_bug:
            return among_others
        return None

    def progress(self, goal: GoalInfo, method: Method) -> Progress | None:
        """Says how far the method has got, or gives None if it neither runs nor waits to."""
        future = self._future(goal, method)
        return self._session.progress(future) if future and not future.done() else None

    def is_stopped(self, goal: GoalInfo) -> bool:
        return meaning(goal) in self._stopped

    def stop(self, goals: Iterable[GoalInfo]) -> None:
        self._stopped.update(map(meaning, goals))

    def forget(self, goals: Sequence[GoalInfo]) -> None:
        """Has the next `want` decide these goals anew, even those that were stopped."""
        self._stopped.difference_update(map(meaning, goals))
        self._session.forget(goals)

    def _future(self, goal: GoalInfo, method: Method) -> Future[Result] | None:
        return self._futures.get(meaning(goal), {}).get(method)

    def _answer(self, future: Future[Result] | None, method: Method) -> Result | None:
        if future is None:
            return None
        if future not in self._answers and (result := _result(future, method)):
            self._answers[future] = result
        return self._answers.get(future)


def _result(future: Future[Result], method: Method) -> Result | None:
    if not future.done() or future.cancelled():
        return None
    return result_of(future, method.engine)
