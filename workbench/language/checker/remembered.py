"""What is remembered of a checked declaration, so that the next text need not check it again."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from workbench.language.chosen import ChosenConstant
from workbench.language.diagnostics import Diagnostic
from workbench.language.model import Calculator, Declaration, Model
from workbench.language.systems import System
from workbench.language.tree import Expr, Operation
from workbench.language.types import Type, Value


@dataclass(eq=False, slots=True)
class Summary:
    """All that checking found out about a declaration and that holds wherever it stands. Its
    offsets count from the declaration's start."""

    diagnostics: Sequence[Diagnostic]
    answers: Sequence[list[Value]]  # of the calculator, in the order in which it was asked
    parameter: int | None  # its value, if it is a model parameter
    has_subject: bool  # an operation, a theorem or a system


@dataclass(eq=False, slots=True)
class Trees:
    """All that a declaration has added to a model. They hold its spans, and so fit one place."""

    declaration: Declaration
    basis: list[Trees | None]  # those of the declarations that it sees
    types: dict[str, tuple[Type, Declaration]]
    values: dict[str, tuple[Expr, Declaration]]
    operation: Operation | None
    system: System | None
    chosen: list[ChosenConstant]
    parameters: dict[str, int]

    @classmethod
    def of_last(cls, model: Model, names: Sequence[str], basis: list[Trees | None]) -> Trees:
        """The trees of the model's last declaration, which declares `names`."""
        own, spaces = model.declarations[-1], model.names
        types = {n: found for n in names if (found := spaces.types.get(n)) and found[1] is own}
        values = {n: known for n in names if (known := spaces.values.get(n)) and known[1] is own}
        last = next(reversed(model.operations), None)
        operation = last if last and model.operations[last] is own else None
        chosen = [c for c in model.chosen[-1:] if c.variable.span == own.name_span]
        parameters = {name: model.parameters[name] for name in values if name in model.parameters}
        declared = spaces.systems.get(names[0])
        system = declared[0] if declared and declared[1] is own else None
        return cls(own, basis, types, values, operation, system, chosen, parameters)

    @property
    def has_subject(self) -> bool:
        return self.operation is not None or self.system is not None

    def add_to(self, model: Model) -> None:
        """Do to the model what checking the declaration would."""
        model.declarations.append(self.declaration)
        model.names.types.update(self.types)
        model.names.values.update(self.values)
        model.chosen += self.chosen
        model.parameters.update(self.parameters)
        if self.system:
            model.names.systems[self.system.name] = self.system, self.declaration
        if operation := self.operation:
            model.operations[operation] = self.declaration
            if not operation.bare:
                overloads = model.names.operations.setdefault(operation.name, [])
                overloads.append((operation, self.declaration))


class Recording:
    """A calculator that notes the answers of another."""

    def __init__(self, calculator: Calculator) -> None:
        self.watch = calculator.watch
        self.answers: list[list[Value]] = []
        self._calculator = calculator

    def values(self, expression: Expr) -> list[Value]:
        self.answers.append(self._calculator.values(expression))
        return self.answers[-1]

    def members(self, type: Type) -> Iterator[Value]:
        taken: list[Value] = []
        self.answers.append(taken)
        for member in self._calculator.members(type):
            taken.append(member)
            yield member

    def forget(self) -> None:
        self._calculator.forget()


class Replaying:
    """A calculator that gives the answers of a `Recording` to a checker that asks the same."""

    def __init__(self, answers: Iterable[list[Value]]) -> None:
        self.watch: Callable[[], None] = lambda: None
        self._answers = iter(answers)

    def values(self, expression: Expr) -> list[Value]:
        return next(self._answers)

    def members(self, type: Type) -> list[Value]:
        return next(self._answers)

    def forget(self) -> None:
        """It remembers nothing of subtypes."""
