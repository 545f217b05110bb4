"""Does each kind of task for a goal about a system's runs."""

from typing import assert_never

from workbench.goals.rendering import render
from workbench.goals.systems.goal import SystemGoal
from workbench.goals.systems.unrolling import induction
from workbench.language.checker.systems import SKIPPED
from workbench.runner import protocol
from workbench.runner.results import Result
from workbench.runner.worker import conditions
from workbench.runner.worker.link import Link, Refusal
from workbench.runner.worker.loaded import LoadedModel
from workbench.runner.worker.systems.searching import Searches
from workbench.runner.worker.systems.walking import Walker

SystemTask = protocol.Deciding | protocol.Translate | protocol.Render | protocol.Walking


class SystemTasks:
    def __init__(self, link: Link) -> None:
        self._link = link
        self.searches = Searches(link)

    def perform(self, loaded: LoadedModel, task: SystemTask, memory: int) -> object:
        """`memory` is the limit, in MB."""
        goal, link = loaded.system_goal(task.goal), self._link
        link.start_clock()
        if goal.system.is_distributed:
            raise Refusal(SKIPPED)
        match task:
            case protocol.EvaluatePart():
                return self.searches.search(loaded, goal, task, memory)
            case protocol.Solve():
                from workbench.runner.worker.systems.solving import solve

                return solve(loaded, goal, task, link)
            case protocol.Translate():
                from workbench.runner.worker.systems.solving import translate

                return translate(goal, task, link)
            case protocol.TryOneSided():
                return self._one_sided(loaded, goal, task)
            case protocol.Render():
                return render(induction(goal)) if goal.property is None else goal.label
            case protocol.ListWays():
                return Walker(loaded, goal, link).ways(task.inputs)
            case protocol.Retrace():
                return Walker(loaded, goal, link).retrace(task.steps)
        assert_never(task)

    def _one_sided(
        self, loaded: LoadedModel, goal: SystemGoal, task: protocol.TryOneSided
    ) -> Result:
        if task.method.engine == "smaller":
            from workbench.runner.worker.smaller import attempt_on_system

            return attempt_on_system(loaded, task, self._link)
        if task.method.engine == "conditions" and goal.kind == "system":
            return conditions.proved(loaded, task, self._link)
        raise Refusal(f"`{task.method.engine}` doesn't apply to this goal about a system's runs")
