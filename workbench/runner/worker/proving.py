"""What `conditions` and `pruned` share: a `Prover` with engines, and turns that grow."""

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from workbench.evaluate.facts import Facts
from workbench.goals.goal import Goal, Verdict
from workbench.goals.proof import ProofStatus, Prover
from workbench.runner.protocol import TryOneSided
from workbench.runner.results import Result
from workbench.runner.worker.link import Link
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.quick import QuickRace

_FIRST_TURN = 0.02  # seconds
_GROWTH = 4

# The goals of one model rely on the same callees, and a name means one goal in it.
_SETTLED: WeakKeyDictionary[LoadedModel, dict[str, ProofStatus]] = WeakKeyDictionary()


class _State(NamedTuple):
    """From where a later attempt at the same goal goes on."""

    settled: dict[str, ProofStatus]
    seconds: float


class Proving:
    """One attempt. Outside a race it takes nothing from other goals, so its time is its own."""

    def __init__(self, loaded: LoadedModel, task: TryOneSided, link: Link) -> None:
        self._task, self._link = task, link
        self._note = "its proof is still open"
        state = task.state if isinstance(task.state, _State) else _State({}, _FIRST_TURN)
        known = _SETTLED.setdefault(loaded, {}) if task.in_race else {}
        self.prover = Prover(loaded.subject_at, self._race, Facts().cost, known)
        self.prover.settled.update(state.settled)
        self.prover.seconds = state.seconds

    def result(self, question: Callable[[], ProofStatus]) -> Result:
        """Asks with ever longer turns, until the proof is done or stuck."""
        while (standing := question()).state == "open":
            self._note = standing.reason
            self.prover.seconds *= _GROWTH
            self._report()
        verdict: Verdict = "valid" if standing.state == "proved" else "unknown"
        return Result(verdict, self._task.method.engine, standing.reason)

    def _race(self, goal: Goal) -> QuickRace:
        self._report()
        evaluates = not self.prover.is_only_for_solvers(goal)
        return QuickRace(goal, self._task.method.native, self._link, evaluates)

    def _report(self) -> None:
        self._link.advanced(_State(self.prover.settled, self.prover.seconds), self._note)
