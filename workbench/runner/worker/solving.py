"""Deciding a goal with a solver, whose counterexample the evaluator then has to confirm."""

from dataclasses import replace
from fractions import Fraction

from workbench import clock
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import replay
from workbench.goals.goal import Goal, Outcome
from workbench.runner.protocol import Solve, Translate
from workbench.runner.results import Result
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.smt import engine
from workbench.smt.script import Script, Unsupported

_LARGEST_IN_RACE = 2_000_000  # bytes; past this, the other methods are the better bet
_SHORTEST_REPLAY, _LONGEST_REPLAY = 0.1, 2.0  # seconds


class _OutOfBudget(Exception):
    pass


def translate(goal: Goal, task: Translate, link: Link) -> Script:
    members = Evaluator(link.watch).members
    try:
        return engine.translate(goal, task.options, members, link.watch)
    except Unsupported as reason:
        raise Refusal(str(reason)) from None


def solve(loaded: LoadedModel, goal: Goal, task: Solve, link: Link) -> Result:
    members = Evaluator(link.watch).members
    size = {"max_bytes": _LARGEST_IN_RACE} if task.in_race else {}
    try:
        attempt = engine.decide(goal, task.solver, task.options, members, link.watch, **size)
    except Unsupported as reason:
        raise Refusal(str(reason)) from None
    outcome, is_bug = attempt.outcome, False
    if outcome.verdict == "invalid":
        budget = min(max(attempt.solve_ms / 1000, _SHORTEST_REPLAY), _LONGEST_REPLAY)
        replayed = _replayed(goal, outcome, budget if attempt.certain else float("inf"), link)
        is_bug = replayed.verdict == "valid" and attempt.certain
        if is_bug:
            message = (
                f"BUG in riscal-tui: {task.solver} gives a counterexample that evaluation "
                "doesn't confirm; please report this model"
            )
            outcome = replace(outcome, verdict="crashed", message=message)
        elif replayed.verdict == "invalid":
            outcome = replayed
        elif not attempt.certain:
            outcome = Outcome("unknown", outcome.message)
    result = loaded.result(goal, outcome, task.solver)
    return replace(
        result,
        message="; ".join(part for part in (result.message, attempt.caveat) if part),
        translate_ms=attempt.translate_ms,
        solve_ms=attempt.solve_ms,
        script_bytes=attempt.script_bytes,
        is_bug=is_bug,
    )


def _replayed(goal: Goal, claimed: Outcome, seconds: float, link: Link) -> Outcome:
    deadline = clock.now() + seconds

    def watch(_: Fraction) -> None:
        link.watch()
        if clock.now() > deadline:
            raise _OutOfBudget

    try:
        return replay(goal, claimed.inputs or (), watch)
    except _OutOfBudget:
        return Outcome("unknown")
