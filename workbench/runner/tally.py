"""What the results of a goal's attempts add up to, whichever way the attempts were scheduled."""

from workbench.runner.agreement import reconcile, uses_solver
from workbench.runner.one_sided import ONE_SIDED
from workbench.runner.results import Result

_TELLING_FIRST = ("crashed", "unknown", "unsupported")


class Tally:
    """The results of evaluation and of each rival, in the order in which they came.

    Under `auto` the first verdict wins. A named engine's own result is the answer.
    """

    def __init__(self, engine: str) -> None:
        self._engine = engine
        self._results: list[Result] = []

    def add(self, result: Result) -> None:
        self._results.append(result)

    @property
    def is_empty(self) -> bool:
        return not self._results

    @property
    def has_verdict(self) -> bool:
        return any(result.decided for result in self._results)

    @property
    def has_solver_verdict(self) -> bool:
        return any(result.decided and uses_solver(result) for result in self._results)

    def answer(self, refutation: Result | None = None) -> Result | None:
        """The first result that settles the goal, in the light of the others.

        A `refutation` by a part of an unfinished evaluation counts as the latest result.
        """
        results = [*self._results, refutation] if refutation else self._results
        for result in results:
            is_own = result.engine == self._engine
            if is_own or result.is_bug or (self._engine == "auto" and result.decided):
                return reconcile(result, [other for other in results if other is not result])
        return None

    def most_telling(self) -> Result:
        """The reason for having no verdict, when evaluation and all solvers have dropped out."""
        results = [result for result in self._results if result.engine not in ONE_SIDED]
        return min(results, key=lambda r: (_TELLING_FIRST.index(r.verdict), uses_solver(r)))
