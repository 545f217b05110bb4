"""Proves a subject by its conditions, and thereby that its postcondition can be satisfied. A
condition that fails may only be too strong."""

from workbench.goals.catalog import Subject
from workbench.goals.goal import Goal
from workbench.language.call_graph import CallGraph
from workbench.language.tree import Operation
from workbench.runner.protocol import TryOneSided
from workbench.runner.results import Result
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.proving import Proving


def attempt(loaded: LoadedModel, goal: Goal, task: TryOneSided, link: Link) -> Result:
    if goal.kind == "advice":
        return _by_witnesses(loaded, goal, task, link)
    if goal.kind not in ("operation", "theorem"):
        raise Refusal("only an operation, a theorem or a system has conditions")
    if task.in_race and not _hides_work(loaded.subject(task.goal.subject).operation):
        raise Refusal("its conditions are no easier than the goal itself")
    return proved(loaded, task, link)


def proved(loaded: LoadedModel, task: TryOneSided, link: Link) -> Result:
    subject, proving = loaded.subject(task.goal.subject), Proving(loaded, task, link)
    return proving.result(lambda: proving.prover.by_conditions(subject))


def _by_witnesses(loaded: LoadedModel, advice: Goal, task: TryOneSided, link: Link) -> Result:
    subject, proving = loaded.subject(task.goal.subject), Proving(loaded, task, link)
    if not isinstance(subject, Subject) or not proving.prover.has_witnesses(advice, subject):
        raise Refusal("this advice doesn't follow from the operation's runs")
    return proving.result(lambda: proving.prover.by_witnesses(advice, subject))


def _hides_work(operation: Operation) -> bool:
    """Whether its conditions can spare a loop, a recursion or the body of a procedure."""
    reached = CallGraph().reachable(operation)
    return operation in reached or any(one.kind == "proc" for one in (operation, *reached))
