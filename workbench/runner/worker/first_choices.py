"""The counterexamples of conditions, in a model that takes first choices."""

from dataclasses import replace

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import replay
from workbench.goals.first_choices import takes_first
from workbench.goals.goal import Goal
from workbench.runner.results import Result
from workbench.runner.worker.link import Link, OutOfBudget

_LONGEST_RUN = 2.0  # seconds
_UNCONFIRMED = (
    "conditions cover all choices; this one fails, but no run with first choices confirms it"
)


def under_first_choices(result: Result, condition: Goal, runs: Goal, link: Link) -> Result:
    """A condition may fail by a choice that is never taken. So its counterexample counts only if
    the operation, whose goal is `runs`, makes no choice or fails on the same arguments."""
    if result.verdict != "invalid" or not takes_first(runs):
        return result
    if result.inputs is not None:
        watch = link.watch_for(_LONGEST_RUN)
        try:
            members = Evaluator(watch).members
            given = {v.span: value for v, value in condition.as_declared(result.inputs, members)}
            inputs = [
                given[v.span] if v.span in given else next(iter(members(v.type)))
                for v in runs.inputs
            ]
            if replay(runs, inputs, lambda _: watch()).verdict == "invalid":
                return result
        except OutOfBudget:
            pass
    undecided = Result("unknown", result.engine, _UNCONFIRMED)
    return replace(undecided, translate_ms=result.translate_ms, covered=result.covered)
