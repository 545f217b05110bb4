"""What an expression is evaluated in."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from workbench.language.tree import Operation, Variable
from workbench.language.types import Value

Measured = tuple[frozenset[tuple[int, ...]], ...]
"""For each measure of an operation or a loop, the values that it has under all choices."""


@dataclass(frozen=True, slots=True)
class Environment:
    """The values of the variables in scope, and the calls that are under way."""

    values: Mapping[Variable, Value] = field(default_factory=dict)
    enclosing: Mapping[Operation, Measured] = field(default_factory=dict)
    """For each operation that is under way, the measures of its innermost call."""

    def given(self, bindings: Iterable[tuple[Variable, Value]]) -> "Environment":
        return Environment({**self.values, **dict(bindings)}, self.enclosing)

    def binding(self, variable: Variable, value: Value) -> "Environment":
        return Environment({**self.values, variable: value}, self.enclosing)

    def back_in(self, outer: "Environment") -> "Environment":
        """This state, without the variables that were declared since `outer`."""
        return replace(self, values={variable: self.values[variable] for variable in outer.values})

    def key(self) -> frozenset[tuple[Variable, Value]]:
        """What two states of one procedure have in common exactly if they are the same."""
        return frozenset(self.values.items())
