"""The meaning of a temporal formula, on a run that ends in a loop."""

from collections.abc import Sequence
from typing import assert_never

from workbench.goals.goal import binder_steps
from workbench.interpreter.environment import Environment
from workbench.interpreter.expressions import Interpreter
from workbench.interpreter.goals import ways_through
from workbench.language.systems import Connective, Quantifier, StateFormula, Temporal
from workbench.language.tree import Binder, Fold


class Lasso:
    """The run that goes through the `states`, and then again and again from the one at `loop`."""

    def __init__(self, states: Sequence[Environment], loop: int, interpreter: Interpreter) -> None:
        self._states = states
        self._loop = loop
        self._interpreter = interpreter

    def satisfies(self, formula: Temporal, bound: Environment) -> bool:
        """`bound` has the values of the variables of the quantifiers around the formula."""
        return self._values(formula, bound)[0]

    def instances(self, binder: Binder, bound: Environment) -> list[Environment]:
        return list(ways_through(binder_steps(binder), bound, self._interpreter, {}))

    def _values(self, formula: Temporal, bound: Environment) -> list[bool]:
        """Whether it is true of the run from each of the states on."""
        match formula:
            case StateFormula():
                inner = (state.given(bound.values.items()) for state in self._states)
                return [self._interpreter.holds(formula.formula, env) for env in inner]
            case Quantifier():
                each = [
                    self._values(formula.body, e) for e in self.instances(formula.binder, bound)
                ]
                combine = all if formula.fold is Fold.FORALL else any
                return [combine(one[at] for one in each) for at in range(len(self._states))]
            case Connective():
                return self._connected(formula, [self._values(f, bound) for f in formula.operands])
        assert_never(formula)

    def _connected(self, formula: Connective, operands: list[list[bool]]) -> list[bool]:
        first, last, size = operands[0], operands[-1], len(self._states)
        match formula.operator:
            case "¬":
                return [not value for value in first]
            case "∧":
                return list(map(all, zip(*operands, strict=True)))
            case "∨":
                return list(map(any, zip(*operands, strict=True)))
            case "⇒":
                return [not premise or claim for premise, claim in zip(first, last, strict=True)]
            case "⇔":
                return [left == right for left, right in zip(first, last, strict=True)]
            case "○":
                return [*first[1:], first[self._loop]]
            case "□":
                return self._until(first, [False] * size, if_never=True)
            case "◇":
                return self._until([True] * size, first, if_never=False)
            case "U" | "W":
                return self._until(first, last, if_never=formula.operator == "W")
        assert_never(formula.operator)

    def _until(self, meanwhile: list[bool], end: list[bool], if_never: bool) -> list[bool]:
        """The first state ahead in which `end` is true or `meanwhile` false decides. Going round
        the loop once more shows all that any state has ahead of it."""
        size, value, values = len(self._states), if_never, []
        for at in reversed([*range(size), *range(self._loop, size)]):
            value = end[at] or (meanwhile[at] and value)
            values.append(value)
        return values[::-1][:size]
