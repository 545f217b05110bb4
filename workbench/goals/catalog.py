"""Everything that can be checked in a model, by name."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from workbench.goals.advice import advice
from workbench.goals.conditions import conditions, contract_conditions, theorem_conditions
from workbench.goals.goal import Goal, closed
from workbench.goals.operations import operation_goal
from workbench.goals.vacuity import Doubt, doubts
from workbench.language.model import Declaration, Model
from workbench.language.tree import Operation


@dataclass(eq=False)
class Subject:
    """An operation or theorem. Its goals are made when they are first asked for."""

    name: str  # with its parameter types, if it is overloaded
    operation: Operation
    declaration: Declaration
    model: Model

    @property
    def checked_by_default(self) -> bool:
        return self.operation.kind in ("theorem", "proc") or bool(self.operation.ensures)

    @cached_property
    def goal(self) -> Goal:
        return closed(operation_goal(self.operation, self.name), self.model)

    @cached_property
    def conditions(self) -> list[Goal]:
        return self._closed(conditions(self.operation, self.name, self.model))

    @cached_property
    def verification(self) -> list[Goal]:
        """Its verification conditions, followed by its advice."""
        return self.conditions + advice(self.operation, self.name, self.model)

    @cached_property
    def sufficient_conditions(self) -> list[Goal]:
        """Those that make its `goal` valid, if it ends and all that it calls passes."""
        if self.operation.kind != "theorem":
            return self.conditions
        return self._closed(theorem_conditions(self.operation, self.name, self.model))

    @cached_property
    def contract_conditions(self) -> list[Goal]:
        return self._closed(contract_conditions(self.operation, self.name, self.model))

    def _closed(self, goals: list[Goal]) -> list[Goal]:
        return [closed(goal, self.model) for goal in goals]

    @cached_property
    def doubts(self) -> list[Doubt]:
        return doubts(self.operation, self.name, self.model)

    @cached_property
    def vacuity(self) -> list[Goal]:
        """The advice that fails where its claim tests nothing: the goals of its `doubts`."""
        return [doubt.goal() for doubt in self.doubts]


def subjects(model: Model) -> list[Subject]:
    """The operations and theorems of a model, in the order of the text."""
    uses = Counter(operation.name for operation in model.operations)
    return [
        Subject(
            signature(operation) if uses[operation.name] > 1 else operation.name,
            operation,
            declaration,
            model,
        )
        for operation, declaration in model.operations.items()
    ]


def signature(operation: Operation) -> str:
    """Its name as a subject if it is overloaded."""
    if operation.bare:
        return operation.name
    return f"{operation.name}({','.join(str(p.type) for p in operation.parameters)})"
