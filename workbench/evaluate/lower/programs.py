"""Whole programs: the search for a goal's counterexample, and the values of an expression."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from workbench.evaluate import kernel
from workbench.evaluate.facts import Facts
from workbench.evaluate.kernel import Bag, Function, Program
from workbench.evaluate.lower import choices, commands, values
from workbench.evaluate.lower.context import Lowering, Rules
from workbench.evaluate.lower.inputs import InputLoops
from workbench.evaluate.lower.target import Target
from workbench.evaluate.prepare.formulas import negated
from workbench.evaluate.prepare.measures import EnclosingCalls
from workbench.evaluate.prepare.simplify import Preparer
from workbench.evaluate.prepare.split_inputs import SplitInputs
from workbench.goals.goal import Assume, Goal, Step
from workbench.language import build
from workbench.language.traversal import map_children
from workbench.language.tree import Always, Expr, Operation, Ref, Variable
from workbench.language.types import BOOL, UNIT, Type

_FEW_INPUTS = 2**16  # so few are quicker tried than written out
RULES = Rules(values.value, choices.each, choices.into, commands.run)
LoweredFunctions = dict[type[Target], dict[Operation, Function]]
"""For each kind of target, what has been lowered of one preparer's functions. None is changed."""


@dataclass(frozen=True)
class PreparedGoal:
    """Steps that lead all the way through exactly for a counterexample."""

    steps: list[Step]
    inputs: tuple[Variable, ...]
    preparer: Preparer
    lowered: LoweredFunctions

    @cached_property
    def facts(self) -> Facts:
        """Shared by the lowerings for all tiers."""
        return self.preparer.facts()

    def with_inputs_split(self) -> "PreparedGoal":
        """The same goal, with loops over the parts of those inputs for which that pays."""
        return replace(
            self, steps=self.preparer.splitter.steps(self.steps, _FEW_INPUTS) or self.steps
        )

    @property
    def split_inputs(self) -> SplitInputs:
        return SplitInputs(self.inputs, self.steps)


@dataclass(frozen=True)
class Search:
    """A program whose `main` takes the position to start at, and aborts at a counterexample.

    It watches the inputs or their parts, and last the number of them that have their values.
    """

    program: Program
    positions: int


def prepare_goal(goal: Goal, split_variables: bool = True) -> PreparedGoal:
    return prepare_with(goal, Preparer(split_variables), {})


def prepare_with(goal: Goal, preparer: Preparer, lowered: LoweredFunctions) -> PreparedGoal:
    steps = prepared_steps(goal.steps, preparer)
    steps.append(Assume(negated(preparer.prepare(goal.claim))))
    return PreparedGoal(steps, goal.inputs, preparer, lowered)


def prepared_steps(steps: Sequence[Step], preparer: Preparer) -> list[Step]:
    """The steps of a goal as those of a search, whose tests make no choice."""
    prepared = []
    for step in steps:
        if isinstance(step, Assume):
            step = Assume(Always(BOOL, step.formula.span, step.formula))
        prepared.append(map_children(step, preparer.prepare))
    return prepared


def lower_goal(goal: PreparedGoal, target: Target, exact_count: Callable[[Type], int]) -> Search:
    finished = goal.lowered.setdefault(type(target), {})
    lowering = Lowering(RULES, goal.preparer, target, goal.facts, finished)
    leaves = goal.split_inputs.leaves
    loops = InputLoops(lowering, goal.steps, leaves, exact_count)
    nothing = Variable("nothing", UNIT)
    main = Function((loops.start,), nothing)
    with lowering.code.block(main.body):
        loops.emit()
        lowering.code.assign(nothing, build.NOTHING)
    program = lowering.finish(main, watched=(*leaves, loops.bound))
    _drop_useless_memos(program, goal.inputs, leaves)
    return Search(program, loops.positions)


def lower_expression(
    expression: Expr, parameters: Sequence[Variable], target: Target, enclosing: EnclosingCalls
) -> Program:
    """A program whose `main` gives a bag of the expression's values."""
    preparer = Preparer()
    lowering = Lowering(RULES, preparer, target)
    main = Function(tuple(parameters), Bag(expression.type))
    lowering.define(main, preparer.prepare(expression, enclosing))
    return lowering.finish(main)


def _drop_useless_memos(
    program: Program, inputs: Sequence[Variable], leaves: Sequence[Variable]
) -> None:
    """A function that is called once for all the inputs never sees the same arguments twice."""
    functions = (program.main, *program.functions)
    uses = Counter(call.function for function in functions for call in kernel.calls(function))
    for call in _calls_within(program.main.body, set(leaves)):
        passed = {argument.variable for argument in call.arguments if isinstance(argument, Ref)}
        if uses[call.function] == 1 and inputs and passed == set(inputs):
            own = replace(call.function, memoized=False)  # other programs may share the function
            program.functions[program.functions.index(call.function)] = own
            call.function = own


def _calls_within(
    block: Sequence[kernel.Statement], variables: set[Variable]
) -> Iterator[kernel.Invoke]:
    """The calls that stand in no loops but those over these variables."""
    for statement in block:
        match statement:
            case kernel.Invoke():
                yield statement
            case kernel.For() if statement.variable in variables:
                yield from _calls_within(statement.body, variables)
            case kernel.If() | kernel.Switch():
                for inner in kernel.blocks(statement):
                    yield from _calls_within(inner, variables)
