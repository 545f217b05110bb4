"""From the values that a search gives to the parts of a goal's inputs, back to whole inputs."""

from collections.abc import Iterator, Sequence

from workbench.evaluate.prepare.parts import Assemble
from workbench.goals.goal import Step
from workbench.language.tree import Variable
from workbench.language.types import Value
from workbench.language.values import Members


class SplitInputs:
    """A goal's inputs, and the parts of those variables that have been split, at any depth."""

    def __init__(self, wholes: Sequence[Variable], steps: Sequence[Step]) -> None:
        self._wholes = wholes
        self._steps = steps
        self._parts = {step.variable: step.parts for step in steps if isinstance(step, Assemble)}

    @property
    def leaves(self) -> list[Variable]:
        """The variables that the search goes through, in order."""
        return [leaf for whole in self._wholes for leaf in self._leaves(whole)]

    def _leaves(self, variable: Variable) -> Iterator[Variable]:
        if variable not in self._parts:
            yield variable
            return
        for part in self._parts[variable].variables:
            yield from self._leaves(part)

    def completed(self, first_leaves: Sequence[Value], members: Members) -> tuple[Value, ...]:
        """The first inputs that begin with these values of leaves."""
        left = list(reversed(first_leaves))

        def value(variable: Variable) -> Value:
            if not left:
                return next(iter(members(variable.type)))
            if parts := self._parts.get(variable):
                return parts.value([value(part) for part in parts.variables])
            return left.pop()

        return tuple(map(value, self._wholes))

    def known(self, first_leaves: Sequence[Value]) -> tuple[Value, ...]:
        """The values of those inputs whose leaves are all among the first ones."""
        given = set(self.leaves[: len(first_leaves)])
        wholes = [whole for whole in self._wholes if given.issuperset(self._leaves(whole))]
        return SplitInputs(wholes, self._steps).completed(first_leaves, members=lambda _: ())
