"""What the plain interpreter says of a goal, as far as it gets within a budget of steps."""

import itertools
import math
from dataclasses import replace
from functools import cached_property, lru_cache

from tests.differential.generator import is_generated
from tests.support import goals
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.inputs import InputLoops
from workbench.evaluate.lower.programs import RULES, prepare_goal
from workbench.evaluate.lower.target import Target
from workbench.evaluate.prepare.parts import Assemble
from workbench.goals.goal import Assume
from workbench.interpreter import Interpreter, fates, holds_for
from workbench.language import build
from workbench.language.limits import LimitExceeded
from workbench.language.tree import Literal, Op, Range

_STEPS = 12_000
_CONFINED_TO = 8  # inputs that pass


def within(steps):
    """An interpreter that raises `LimitExceeded` after so many steps."""
    taken = itertools.count()

    def watch():
        if next(taken) > steps:
            raise LimitExceeded("the run may never end")

    return Interpreter(watch)


class Expectation:
    def __init__(self, goal, steps=_STEPS):
        self.goal = goal
        self.passing, self.failing = [], []
        self.is_complete = True
        try:
            for inputs, holds in fates(goal, within(steps)):
                (self.passing if holds else self.failing).append(inputs)
        except LimitExceeded:
            self.is_complete = False

    @property
    def verdict(self):
        """None if the interpreter has not found out."""
        if self.failing:
            return "invalid"
        return "valid" if self.is_complete else None

    def rejects(self, counterexample):
        """The product takes it for a bug of its own if a counterexample is rejected."""
        try:
            return holds_for(self.goal, counterexample, within(_STEPS))
        except LimitExceeded:
            return False

    @cached_property
    def _loops(self):
        prepared = prepare_goal(self.goal).with_inputs_split()
        lowering = Lowering(RULES, prepared.preparer, Target())
        return InputLoops(lowering, prepared.steps, prepared.inputs, Evaluator().exact_count)

    @property
    def _numbered(self):
        """The variables whose values the positions number, each with the number of its values."""
        return self._loops._sizes

    @property
    def has_plain_positions(self):
        """Whether they number whole inputs, and neither their parts nor the subsets of a set."""
        steps = self._loops._steps
        numbered = [s for s in steps if isinstance(s, Range) and s.variable in self._numbered]
        return not any(isinstance(step, Assemble) for step in steps) and not any(
            step.over and step.over.op is Op.SUBSETS for step in numbered
        )

    def positions(self, inputs):
        """The positions that have these inputs: several, if an error came before some had one."""
        first, width = 0, math.prod(self._numbered.values())
        for variable, value in zip(self.goal.inputs, inputs, strict=True):
            if variable in self._numbered and value is not None:
                width //= self._numbered[variable]
                first += width * _listed(variable.type.unconditional()).index(value)
        return range(first, first + width)

    def failing_from(self, start):
        return list(itertools.dropwhile(lambda f: self.positions(f).stop <= start, self.failing))

    def confined(self, random):
        """The same goal for some inputs that pass, and perhaps for one that doesn't."""
        chosen = random.sample(self.passing, min(len(self.passing), _CONFINED_TO))
        if random.random() < 0.3:
            chosen += [inputs for inputs in self.failing[-1:] if None not in inputs]
        steps, bound = [], []
        for step in self.goal.steps:
            steps.append(step)
            if isinstance(step, Range):
                bound.append(step.variable)
                beginnings = dict.fromkeys(inputs[: len(bound)] for inputs in chosen)
                steps.append(Assume(build.disjunction(_are(bound, each) for each in beginnings)))
        return Expectation(replace(self.goal, steps=tuple(steps)))


@lru_cache(maxsize=16)
def _listed(type):
    return list(Interpreter().members(type))


def _are(variables, values):
    return build.conjunction(
        build.apply(Op.EQ, build.ref(variable), Literal(variable.type, variable.span, value))
        for variable, value in zip(variables, values, strict=True)
    )


def fits(inputs, expected):
    """Whether an engine's counterexample is the expected one, where None stands for any value.
    An engine need not name one if the error comes while it lists a type's values."""
    if inputs is None:
        return None in expected
    return all(wanted in (None, found) for wanted, found in zip(expected, inputs, strict=True))


def expectations(text, random, tally):
    """Named expectations with a verdict. Most random goals fail early, so such a goal is also
    confined to inputs that pass."""
    for name, goal in goals(text).items():
        if not is_generated(name):
            continue
        whole = Expectation(goal)
        found = {name: whole}
        if whole.passing and goal.inputs and whole.verdict != "valid":
            found[f"{name}, confined"] = whole.confined(random)
        for label, expectation in found.items():
            if expectation.verdict is None:
                tally["too long for the interpreter"] += 1
            else:
                yield label, expectation
