"""A condition without the hypotheses that are costly, or far from its claim.

Leaving steps out only adds states, and no step that stays reads a variable that has gone. So if a
pruned form is valid, the claim holds in every state of the condition, and no step that stays fails
in one. The condition is then valid if no step that was left out fails: see `reliance`.

A pruned form also doesn't claim what the condition assumes, and its claim may have one side of an
assumed equation in place of the other: see `repetition`.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from workbench.goals.goal import Assume, Define, Goal, Step, step_expression
from workbench.goals.proof.reliance import Reliance, reliance
from workbench.goals.proof.repetition import with_equals_replaced, without_repetition
from workbench.language.effects import Effects
from workbench.language.traversal import free_variables
from workbench.language.tree import Expr, Operation, Range, Variable
from workbench.language.types import BoolType, IntType, Type, count

Cost = Callable[[Expr], int]
"""A rough count of the steps that one evaluation takes."""

_CHEAP, _MODERATE = 20, 2_000
_HOPELESS = 10**12  # steps of evaluating a goal


class _Allowance(NamedTuple):
    """What a hypothesis may bring with it, and still be kept."""

    cost: float
    inputs: tuple[type[Type], ...]  # the types of those that it may add to the claim's


_SCALARS = (BoolType, IntType)
_LEAST_FIRST = (
    _Allowance(_CHEAP, ()),
    _Allowance(_CHEAP, _SCALARS),
    _Allowance(_MODERATE, _SCALARS),
    _Allowance(math.inf, _SCALARS),
    _Allowance(_MODERATE, (Type,)),
)


class PrunedForm(NamedTuple):
    """If `goal` is valid and all that it `relies_on` holds, the condition is valid."""

    goal: Goal
    relies_on: Reliance


def pruned_forms(
    condition: Goal, owner: Operation, effects: Effects, cost: Cost
) -> list[PrunedForm]:
    """The forms of a condition of `owner` that are worth a try, the easiest first."""
    steps = _Steps(condition, cost)
    reliances = {step: reliance(step, condition, owner, effects) for step in condition.steps}
    claim = with_equals_replaced(condition, without_repetition(condition), steps.is_far)
    needed = steps.providing(free_variables(claim))
    needed = needed.union(*(steps.with_sources(s) for s in condition.steps if reliances[s] is None))
    forms: list[PrunedForm] = []
    tried: list[set[Step]] = []
    for allowance in _LEAST_FIRST:
        kept = steps.grown(needed, allowance)
        dropped = [step for step in condition.steps if step not in kept]
        is_easier = steps.cost(dropped) > _CHEAP or any(isinstance(s, Range) for s in dropped)
        if kept in tried or not (is_easier or claim is not condition.claim):
            continue
        tried.append(kept)
        relies_on = Reliance()
        for step in dropped:
            relies_on = relies_on.joined(reliances[step] or Reliance())
        name = f"{condition.name}, pruned form {len(tried)}"
        remaining = tuple(step for step in condition.steps if step in kept)
        form = replace(condition, name=name, steps=remaining, claim=claim)
        forms.append(PrunedForm(form, relies_on))
    return forms


def work(goal: Goal, cost: Cost) -> int:
    """A rough count of the steps that it takes to evaluate a goal on all its inputs."""
    states = math.prod(count(variable.type) for variable in goal.inputs)
    return states * (1 + sum(map(cost, goal.expressions())))


def is_hopeless(goal: Goal, cost: Cost) -> bool:
    """Whether only a solver can be expected to decide it."""
    return work(goal, cost) >= _HOPELESS


class _Steps:
    """The steps of a goal, and which of them each one needs for its variables."""

    def __init__(self, goal: Goal, cost: Cost) -> None:
        self._cost = cost
        self._hypotheses = [step for step in goal.steps if isinstance(step, Assume)]
        self._binding: dict[Variable, Step] = {}
        self._with_sources: dict[Step, set[Step]] = {}
        for step in goal.steps:
            expression = step_expression(step)
            read = free_variables(expression) if expression else []
            self._with_sources[step] = self.providing(read) | {step}
            if isinstance(step, Range | Define):
                self._binding[step.variable] = step

    def providing(self, variables: Iterable[Variable]) -> set[Step]:
        """The steps that bind these variables, and all that those need."""
        return set[Step]().union(*(self._with_sources[self._binding[v]] for v in variables))

    def is_far(self, term: Expr, others: Iterable[Expr]) -> bool:
        """Whether a term is costly, and needs an input that the others don't."""
        added = self.providing(free_variables(term)) - self.providing(free_variables(*others))
        return self._cost(term) > _CHEAP and any(isinstance(step, Range) for step in added)

    def with_sources(self, step: Step) -> set[Step]:
        return self._with_sources[step]

    def cost(self, steps: Iterable[Step]) -> int:
        return sum(map(self._cost, filter(None, map(step_expression, steps))))

    def grown(self, needed: set[Step], allowance: _Allowance) -> set[Step]:
        """The needed steps, with each allowed hypothesis that bears on them, however indirectly."""
        kept, size = set(needed), -1
        while len(kept) > size:
            size = len(kept)
            for hypothesis in self._hypotheses:
                if self._is_allowed(hypothesis, kept, allowance):
                    kept |= self._with_sources[hypothesis]
        return kept

    def _is_allowed(self, hypothesis: Assume, kept: set[Step], allowance: _Allowance) -> bool:
        steps = self._with_sources[hypothesis]
        added = [step.variable for step in steps - kept if isinstance(step, Range)]
        if added and steps.isdisjoint(kept):
            return False
        has_allowed_inputs = all(isinstance(v.type, allowance.inputs) for v in added)
        return has_allowed_inputs and self.cost(steps - kept) <= allowance.cost
