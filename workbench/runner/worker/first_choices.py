"""The counterexamples of conditions, in a model that takes first choices."""

from dataclasses import replace
from typing import TYPE_CHECKING

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.engine import replay
from workbench.goals.catalog import Subject
from workbench.goals.first_choices import takes_first
from workbench.goals.goal import Goal
from workbench.goals.operations import operation_goal
from workbench.runner.results import Result
from workbench.runner.worker.link import Link, OutOfBudget

if TYPE_CHECKING:
    from workbench.goals.systems.subject import SystemSubject

_LONGEST_RUN = 2.0  # seconds
_UNCONFIRMED = (
    "conditions cover all choices; this one fails, but no run with first choices confirms it"
)


def under_first_choices(
    result: Result, condition: Goal, subject: "Subject | SystemSubject", link: Link
) -> Result:
    """A condition may fail by a choice that is never taken. So its counterexample counts only if
    its subject makes no choice, or is an operation that fails on the same arguments."""
    is_operation = isinstance(subject, Subject)
    runs = subject.goal if isinstance(subject, Subject) else operation_goal(subject.operation, "")
    if result.verdict != "invalid" or not takes_first(runs):
        return result
    if is_operation and result.inputs is not None:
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
