"""Decides a goal for one input after another, with code that is compiled once."""

from collections.abc import Callable, Sequence
from functools import cached_property

from workbench.evaluate.calculator import Evaluator
from workbench.goals.goal import Assume, Define, Goal, Outcome, Step
from workbench.language import build
from workbench.language.definedness import membership
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.tree import Always, Expr, Op, Range, Variable
from workbench.language.types import BOOL, Value

_Test = Callable[..., list[Value]]


class InputTrial:
    """An input may be any value of its type without that type's own conditions."""

    def __init__(self, goal: Goal, evaluator: Evaluator) -> None:
        self._goal, self._evaluator = goal, evaluator
        self._holds = self._compiled(goal.steps, goal.claim)

    def failure(self, inputs: tuple[Value, ...]) -> Outcome | None:
        """What goes wrong, or None if the claim holds or the steps leave the input out."""
        try:
            if all(self._holds(*inputs)):
                return None
        except EvaluationError as error:
            if self._repeats_an_early_error(inputs):
                return None
            return Outcome("invalid", error.message, error.span, inputs)
        except LimitExceeded as limit:
            return Outcome("unknown", str(limit), None, inputs)
        return Outcome("invalid", self._goal.if_false, None, inputs)

    def _repeats_an_early_error(self, inputs: tuple[Value, ...]) -> bool:
        """An error that comes before some inputs have values counts only for their first ones."""
        for known, beginning in enumerate(self._beginnings):
            try:
                beginning(*inputs[:known])
            except EvaluationError:
                members, later = self._evaluator.members, self._goal.inputs[known:]
                return inputs[known:] != tuple(next(iter(members(v.type))) for v in later)
        return False

    @cached_property
    def _beginnings(self) -> list[_Test]:
        """For each input, the steps before it."""
        steps = self._goal.steps
        places = (index for index, step in enumerate(steps) if isinstance(step, Range))
        return [self._compiled(steps[:place], build.TRUE) for place in places]

    def _compiled(self, steps: Sequence[Step], claim: Expr) -> _Test:
        candidates: list[Variable] = []
        formula = claim
        for step in reversed(steps):
            if isinstance(step, Assume):
                formula = _provided(Always(BOOL, step.formula.span, step.formula), formula)
            elif isinstance(step, Define):
                formula = build.let(step.variable, step.value, formula)
            else:
                variable = step.variable
                candidates.insert(0, Variable(variable.name, variable.type.unconditional()))
                value = build.ref(candidates[0])
                within = membership(value, variable.type)
                if step.over:
                    within = build.apply(Op.MEMBER, value, step.over)
                bound = build.let(variable, build.retype(value, variable.type), formula)
                formula = _provided(within, bound)
        return self._evaluator.compile(formula, candidates)


def _provided(premise: Expr, formula: Expr) -> Expr:
    return build.conditional(premise, formula, build.TRUE)
