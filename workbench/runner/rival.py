"""An attempt by any method but evaluation: a solver, or a one-sided method."""

from dataclasses import dataclass, field, replace

from workbench.runner.agreement import bug
from workbench.runner.one_sided import ONE_SIDED
from workbench.runner.outline import GoalInfo
from workbench.runner.protocol import Advanced, Solve, Task, TryOneSided
from workbench.runner.results import Result
from workbench.runner.settings import Method
from workbench.runner.work import Attempt


@dataclass(eq=False)
class Rival(Attempt):
    method: Method = field(default_factory=Method)
    in_race: bool = True
    advance: Advanced | None = None  # its last report, from which its next turn goes on
    result: Result | None = None

    @property
    def is_solver(self) -> bool:
        return self.method.engine not in ONE_SIDED

    @property
    def may_decide(self) -> bool:
        return self.is_solver or ONE_SIDED[self.method.engine].verdict is not None

    def task(self, goal: GoalInfo) -> Task:
        state = self.advance.state if self.advance else None
        if self.is_solver:
            return Solve(goal, self.method.engine, self.method.options, self.in_race, state)
        return TryOneSided(goal, self.method, self.in_race, state)

    def end_with(self, result: Result) -> Result:
        one_sided = ONE_SIDED.get(self.method.engine)
        if one_sided and result.decided and result.verdict != one_sided.verdict:
            result = bug(result, f"`{one_sided.name}` says {result.verdict}, which it can't know")
        self.result = replace(result, method=self.method.label)
        return self.result
