"""A small race inside one worker, for methods that decide other goals on the way to their own."""

from workbench import clock
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.coverage import Coverage
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.tiers import AS_IT_PAYS, PYTHON_ONLY
from workbench.goals.goal import Goal, Outcome
from workbench.runner.portfolio import solver_entrants
from workbench.runner.settings import Method
from workbench.runner.worker.libraries import load_solver, load_solver_meanwhile
from workbench.runner.worker.link import Link, OutOfBudget

_LEAST_FOR_A_SOLVER = 0.04  # seconds; a shorter turn would end in the translation
_LEAST_TO_OPTIMIZE = 0.3  # seconds; LLVM would take most of a shorter turn, and can't be stopped
_SHARE_OF_FIRST_SOLVER = 2  # it is the likeliest to answer, and each of its turns starts afresh
_FOR_A_PACE = 0.02  # seconds, which tell whether a longer turn of evaluation is hopeless
_HOPELESS = 1_000  # times the last turn, for an evaluation to end
_SHARE_IF_HOPELESS = 0.2  # of a turn; it may yet come upon a counterexample


def warm_solvers() -> None:
    """Load the solvers that a `QuickRace` uses. Else it loads them when their turn comes."""
    for method in _best_solvers():
        load_solver(method.engine)


def _best_solvers() -> list[Method]:
    return [entrant.method for entrant in solver_entrants() if entrant.handicap == 1]


class QuickRace:
    """Gives one goal to evaluation and to the best solvers, in turns of a given length."""

    def __init__(self, goal: Goal, native: bool, link: Link, evaluates: bool = True) -> None:
        self._goal = goal
        self._link = link
        tiers = AS_IT_PAYS if native else PYTHON_ONLY
        self._evaluation = Evaluation(goal, tiers) if evaluates else None
        self._solvers = _best_solvers()

    @property
    def is_over(self) -> bool:
        """Whether every method has dropped out, so that longer turns are of no use."""
        return self._evaluation is None and not self._solvers

    def turn(self, seconds: float) -> Outcome | None:
        """A valid or an invalid outcome, if a method finds one in about this time of its own."""
        if seconds < _LEAST_FOR_A_SOLVER:
            return self.evaluate(seconds)
        has_no_pace = self._evaluation and not self._evaluation.covered.total
        if outcome := (has_no_pace and self.evaluate(_FOR_A_PACE)) or self.evaluate(seconds):
            return outcome
        for index, method in enumerate(list(self._solvers)):
            share = _SHARE_OF_FIRST_SOLVER if index == 0 else 1
            if outcome := self._solve(method, share * seconds):
                return outcome
        return None

    def evaluate(self, seconds: float) -> Outcome | None:
        """A turn of evaluation alone, in which compiling doesn't count. It goes on from where the
        last one stopped, so the turns leave no gap."""
        evaluation = self._evaluation
        if evaluation is None:
            return None
        last = evaluation.covered
        evaluation.may_optimize = seconds >= _LEAST_TO_OPTIMIZE
        if self._solvers and (last.end - last.start) * _HOPELESS < last.total - last.end:
            seconds *= _SHARE_IF_HOPELESS
        began = clock.now() - evaluation.compile_seconds

        def watch(covered: Coverage) -> None:
            self._link.watch()
            spent = clock.now() - began - evaluation.compile_seconds - evaluation.loading_seconds
            is_half_done = covered.end - covered.start > covered.total - covered.end
            if spent > (2 * seconds if is_half_done else seconds):
                raise OutOfBudget

        try:
            outcome = evaluation.run(watch, last.end)
        except OutOfBudget:
            return None
        self._evaluation = None
        return outcome if outcome.verdict in ("valid", "invalid") else None

    def _solve(self, method: Method, seconds: float) -> Outcome | None:
        load_solver_meanwhile(method.engine, self._link)
        from workbench.runner.worker.solving import LARGEST_IN_RACE
        from workbench.smt import engine

        watch = self._link.watch_for(seconds)
        members = Evaluator(watch).members
        try:
            run = engine.decide(
                self._goal, method.engine, method.options, members, watch, LARGEST_IN_RACE
            )
        except OutOfBudget:
            return None
        self._solvers.remove(method)
        verdict = run.outcome.verdict
        return run.outcome if verdict == "valid" or (verdict == "invalid" and run.certain) else None
