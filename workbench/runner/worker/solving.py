"""Deciding a goal with a solver, whose counterexample the evaluator then has to confirm."""

import math
from dataclasses import replace

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import replay
from workbench.goals.goal import Goal, Outcome
from workbench.runner.agreement import bug
from workbench.runner.protocol import Solve, Translate
from workbench.runner.results import Result
from workbench.runner.worker.confirmation import confirmed
from workbench.runner.worker.link import Link, OutOfBudget, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.shrinking import shrunk
from workbench.smt import engine
from workbench.smt.depth import Depth
from workbench.smt.script import Script, Unsupported
from workbench.smt.translator import Translator

LARGEST_IN_RACE = 2_000_000  # bytes; past this, the other methods are the better bet
_SHORTEST_REPLAY, _LONGEST_REPLAY = 0.1, 2.0  # seconds


def translate(goal: Goal, task: Translate, link: Link) -> Script:
    members = Evaluator(link.watch).members
    try:
        return engine.translate(goal, task.options, members, link.watch)
    except Unsupported as reason:
        raise Refusal(str(reason)) from None


def solve(loaded: LoadedModel, goal: Goal, task: Solve, link: Link) -> Result:
    members = Evaluator(link.watch).members
    largest = LARGEST_IN_RACE if task.in_race else None
    translator = Translator(goal, task.options, members, link.watch, largest)
    start = task.state if isinstance(task.state, Depth) else None
    lead = None
    for answer in engine.runs(translator, task.solver, start, link.advanced):
        result = _checked(loaded, goal, task.solver, answer, link, _time_for_replay(answer))
        if result.decided or result.is_bug:
            break
        if answer.outcome.verdict == "unknown" and not answer.is_last:
            lead = answer
    if lead and result.verdict == "unknown":  # the run past the last cut gets a longer look
        longer = _checked(loaded, goal, task.solver, lead, link, _LONGEST_REPLAY)
        result = longer if longer.decided or longer.is_bug else result
    result = replace(
        result,
        translate_ms=answer.translate_ms,
        solve_ms=answer.solve_ms,
        script_bytes=answer.script_bytes,
    )
    return replace(result, message="; ".join(filter(None, [result.message, answer.caveat])))


def _checked(
    loaded: LoadedModel,
    goal: Goal,
    solver: str,
    answer: engine.SolverRun,
    link: Link,
    budget: float,
) -> Result:
    """The solver's result, once evaluation has said what goes wrong for its counterexample."""
    claimed = answer.outcome
    if claimed.verdict != "invalid" and answer.is_last:
        return loaded.result(goal, claimed, solver)
    seconds = answer.solve_ms / 1000
    watch = link.watch_for(budget)
    try:
        replayed = replay(goal, claimed.inputs or (), lambda _: watch())
    except OutOfBudget:
        replayed = Outcome("unknown")
    if replayed.verdict == "invalid":
        smallest = shrunk(goal, replayed, seconds, link)
        result = replace(loaded.result(goal, smallest, solver), confirmed_by="eval")
        return confirmed(result, goal, seconds, link)
    if not answer.certain:
        return Result("unknown", solver, claimed.message)
    result = loaded.result(goal, claimed, solver)
    if replayed.verdict == "valid":
        return bug(result, f"{solver} gives a counterexample that evaluation doesn't confirm")
    return confirmed(result, goal, seconds, link)


def _time_for_replay(answer: engine.SolverRun) -> float:
    """In seconds. It is longer where the verdict depends on the replay, and not just its words."""
    if answer.certain or answer.outcome.verdict == "unknown":
        return min(max(answer.solve_ms / 1000, _SHORTEST_REPLAY), _LONGEST_REPLAY)
    return math.inf if answer.is_last else _LONGEST_REPLAY
