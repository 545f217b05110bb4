"""Deciding a goal about a system's runs with a solver, on runs of growing length.

A run that the solver finds counts once evaluation has followed it. Without a property, the goal
holds if no short run fails and the checks are inductive in as many steps: see `induction_step`.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import replay
from workbench.evaluate.systems.runs import NoSuchRun, Runs, refuting_lasso
from workbench.goals.goal import Goal, Outcome, Verdict
from workbench.goals.systems.goal import SystemGoal, SystemOutcome, Transition
from workbench.goals.systems.lassos import Lassos
from workbench.goals.systems.temporal import Negation
from workbench.goals.systems.unrolling import Unrolled, induction, induction_step, short_runs
from workbench.language import build
from workbench.language.model import EvaluationError
from workbench.language.tree import Variable
from workbench.language.types import Value
from workbench.language.values import as_int
from workbench.runner.agreement import bug
from workbench.runner.protocol import Solve, Translate
from workbench.runner.results import Result
from workbench.runner.worker import solving
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.systems.findings import result_of_finding
from workbench.smt import engine
from workbench.smt.script import Script
from workbench.smt.translator import Translator

_LENGTHS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
_INDUCTION_LENGTHS = frozenset((1, 2, 4, 8, 16, 32))
_LONGEST_LASSO = 32
_SHOWN_LASSO = 4  # steps, in the script that is shown for a property
_AS_AN_ENGINE = "For its verdict, a solver gets scripts for runs of growing length."

_Values = Mapping[Variable, Value]
_Reading = Callable[[_Values], SystemOutcome | None]
"""Gives the finding for a solver's counterexample, if there is one to it."""


class _Undecided(Exception):
    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


def translate(goal: SystemGoal, task: Translate, link: Link) -> Script:
    """The script that tries induction, or for a property one that looks for a short lasso."""
    if goal.property is None:
        query = replace(induction(goal), answers_mean=_meaning_of_induction(goal))
        return solving.translate(query, task, link)
    try:
        negation = Negation(goal.property.formula, Evaluator(link.watch).values)
    except EvaluationError as error:
        raise Refusal(error.message) from None
    length = task.options.unroll or _SHOWN_LASSO
    meaning = (
        f"this looks for a run that loops within {length} steps. `sat` means that the property is "
        f"false of one, or that one stops with an error. `unsat` proves nothing. {_AS_AN_ENGINE}"
    )
    query = replace(Lassos(goal, negation, length).goal, answers_mean=meaning)
    return solving.translate(query, task, link)


def _meaning_of_induction(goal: SystemGoal) -> str:
    return (
        f"this tries induction. `unsat` means that {goal.if_none or goal.label}. "
        f"`sat` means only that induction doesn't show it. {_AS_AN_ENGINE}"
    )


def solve(loaded: LoadedModel, goal: SystemGoal, task: Solve, link: Link) -> Result:
    """The task's state is the greatest length that is done with."""
    solver = _RunSolver(goal, task, link)
    try:
        finding = solver.finding()
    except _Undecided as undecided:
        finding = SystemOutcome(undecided.outcome)
    except NoSuchRun:
        what = f"{task.solver} gives a run that evaluation doesn't confirm"
        return bug(Result("invalid", task.solver), what)
    result = result_of_finding(loaded, goal, finding, task.solver, solver.solve_ms / 1000, link)
    return replace(
        result,
        message="; ".join(filter(None, [result.message, solver.caveat])),
        translate_ms=solver.translate_ms,
        solve_ms=solver.solve_ms,
        script_bytes=solver.script_bytes,
    )


class _RunSolver:
    """Gives one goal's queries to a solver, and adds up what they take."""

    def __init__(self, goal: SystemGoal, task: Solve, link: Link) -> None:
        self._goal, self._task, self._link = goal, task, link
        self._evaluator = Evaluator(link.watch)
        self._runs = Runs(goal, self._evaluator)
        self.translate_ms = self.solve_ms = 0.0
        self.script_bytes, self.caveat = 0, ""
        self._done = task.state if isinstance(task.state, int) else None

    def finding(self) -> SystemOutcome:
        goal, has_start = self._goal, self._goal.probes.has_start
        is_settled = self._done is not None or build.is_literal(has_start.claim, True)
        if not (is_settled or self._is_proved(has_start)) and (none := self._runs.without_start()):
            return none
        attempt, unroll = self._short_runs, self._task.options.unroll
        shortest, longest = 0, unroll or _LENGTHS[-1]
        if goal.property:
            try:
                attempt = partial(
                    self._lasso, Negation(goal.property.formula, self._evaluator.values)
                )
            except EvaluationError as error:
                return SystemOutcome(Outcome("invalid", error.message, error.span))
            shortest, longest = 1, unroll or _LONGEST_LASSO
        for length in [*(length for length in _LENGTHS if shortest <= length < longest), longest]:
            if self._done is None or length > self._done:
                if found := attempt(length):
                    return found
                self._done = length
                self._link.advanced(length, self._so_far())
        rest = "" if goal.property else ", but induction doesn't show that of all runs"
        return SystemOutcome(Outcome("unknown", self._so_far() + rest))

    def _so_far(self) -> str:
        if self._goal.property:
            return f"no run that loops within {self._done} steps refutes it"
        fate = "gets there" if self._goal.if_none else "fails"
        return f"no run of up to {self._done} steps {fate}"

    def _short_runs(self, length: int) -> SystemOutcome | None:
        query, runs = short_runs(self._goal, length)
        if found := self._refuted(query, partial(self._failure, runs)):
            return found
        if length in _INDUCTION_LENGTHS and self._is_proved(induction_step(self._goal, length)):
            return SystemOutcome(self._goal.outcome_if_all_pass())
        return None

    def _failure(self, runs: Unrolled, values: _Values) -> SystemOutcome | None:
        return self._runs.followed([one for one in runs.transitions(values) if one])

    def _lasso(self, negation: Negation, length: int) -> SystemOutcome | None:
        lassos = Lassos(self._goal, negation, length)

        def read(values: _Values) -> SystemOutcome | None:
            if failure := self._failure(lassos.runs, values):
                return failure
            moves = lassos.runs.transitions(values)
            run: list[Transition] = [one for one in moves if one]
            stem = as_int(values[lassos.loop]) + 1 if all(moves) else len(run)
            return refuting_lasso(run[:stem], run[stem:])

        return self._refuted(lassos.goal, read)

    def _answers(self, query: Goal) -> Iterator[engine.SolverRun]:
        """What the solver says as the loops in the bodies are unrolled further and further."""
        largest = solving.LARGEST_IN_RACE if self._task.in_race else None
        members, watch = self._evaluator.members, self._link.watch
        translator = Translator(query, self._task.options, members, watch, largest)
        translated, solved = self.translate_ms, self.solve_ms
        for answer in engine.runs(translator, self._task.solver):
            self.translate_ms, self.solve_ms = (
                translated + answer.translate_ms,
                solved + answer.solve_ms,
            )
            self.script_bytes, self.caveat = answer.script_bytes, answer.caveat
            yield answer

    def _is_proved(self, query: Goal) -> bool:
        return next(self._answers(query)).outcome.verdict == "valid"

    def _refuted(self, query: Goal, read: _Reading) -> SystemOutcome | None:
        """The finding for the query's counterexample, or None if the query is valid."""
        for answer in self._answers(query):
            outcome = answer.outcome
            if outcome.inputs is not None and (found := self._read(query, answer, read)):
                return found
        if outcome.verdict == "valid":
            return None
        if outcome.verdict != "invalid" and self._done is None:
            raise _Undecided(outcome)
        reason = outcome.message or "a subtype's condition stops with an error"
        known = [] if self._done is None else [self._so_far()]
        verdict: Verdict = "crashed" if outcome.verdict == "crashed" else "unknown"
        raise _Undecided(Outcome(verdict, "; ".join([*known, reason])))

    def _read(self, query: Goal, answer: engine.SolverRun, read: _Reading) -> SystemOutcome | None:
        """The inputs count only if they refute the query. They may do so by an error that is no
        part of the run, in going through the values of a type."""
        inputs = answer.outcome.inputs or ()
        replayed = replay(query, inputs, lambda _: self._link.watch())
        if replayed.verdict != "invalid":
            if replayed.verdict == "valid" and answer.certain:
                raise NoSuchRun
            return None
        try:
            found = read(dict(zip(query.inputs, inputs, strict=True)))
        except NoSuchRun:
            if replayed.place is None:
                raise
            return None
        return None if found and found.loop is not None and replayed.place else found
