"""Proves a condition without its costly and far hypotheses. A failure may be for lack of them."""

from workbench.goals.goal import Goal
from workbench.runner.protocol import TryOneSided
from workbench.runner.results import Result
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.proving import Proving


def attempt(loaded: LoadedModel, goal: Goal, task: TryOneSided, link: Link) -> Result:
    if goal.kind != "condition":
        raise Refusal("only a verification condition can be pruned")
    proving, owner = Proving(loaded, task, link), loaded.subject(task.goal.subject)
    if task.in_race and not proving.prover.is_worth_pruning(goal):
        raise Refusal("the condition is quick to evaluate as it is")
    if not (proving.prover.forms(goal, owner) or proving.prover.forms_for_solvers(goal)):
        raise Refusal("the condition has no costly or far hypothesis that can be left out")
    return proving.result(lambda: proving.prover.by_pruning(goal, owner))
