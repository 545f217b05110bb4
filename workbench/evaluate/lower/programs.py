"""Whole programs: the search for a goal's counterexample, and the values of an expression."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import prod

from workbench.evaluate import kernel
from workbench.evaluate.kernel import BagType, Function, Program, Put
from workbench.evaluate.lower.base import Target
from workbench.evaluate.lower.commands import Commands
from workbench.evaluate.prepare.formulas import negated
from workbench.evaluate.prepare.simplify import Preparer
from workbench.goals.goal import Assume, Goal, Step, step_expression
from workbench.language import build
from workbench.language.build import apply, number, ref, retype
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.traversal import map_children, subtype_conditions
from workbench.language.tree import Always, Apply, Expr, Fold, Op, Range, Ref, Variable
from workbench.language.types import BOOL, UNIT, IntType, Type, count, interval

_ENOUGH_POSITIONS = 512
_MOST_POSITIONS = 2**60
_LONGEST_SWEEP = 2**16  # a sweep reports no progress


@dataclass(frozen=True)
class PreparedGoal:
    """Steps that lead all the way through exactly for a counterexample."""

    steps: list[Step]
    inputs: tuple[Variable, ...]
    preparer: Preparer


@dataclass(frozen=True)
class Search:
    """`program.main` takes the position to start at. It watches the inputs, and last the number
    of them that have their values."""

    program: Program
    positions: int


def prepare_goal(goal: Goal) -> PreparedGoal:
    preparer = Preparer()
    steps: list[Step] = []
    for step in goal.steps:
        if isinstance(step, Assume):
            step = Assume(Always(BOOL, step.formula.span, step.formula))
        steps.append(map_children(step, preparer.prepare))
    steps.append(Assume(negated(preparer.prepare(goal.claim))))
    return PreparedGoal(steps, goal.inputs, preparer)


def lower_goal(goal: PreparedGoal, target: Target, exact_count: Callable[[Type], int]) -> Search:
    return _GoalLowering(goal, target, exact_count).result()


def lower_expression(expression: Expr, parameters: Sequence[Variable], target: Target) -> Program:
    """`main` gives a bag of the expression's values."""
    preparer = Preparer()
    prepared = preparer.prepare(expression)
    lowering = Commands(preparer, target)
    main = Function(tuple(parameters), Variable("values", BagType(expression.type)))
    lowering.define(main, prepared)
    return lowering.finish(main)


class _GoalLowering(Commands):
    """The outermost loops number their rounds. That number, the position, is the same in both
    tiers, so a search can be resumed in the other, or divided among workers."""

    def __init__(
        self, goal: PreparedGoal, target: Target, exact_count: Callable[[Type], int]
    ) -> None:
        super().__init__(goal.preparer, target)
        self._inputs = goal.inputs
        self._steps = self.planned(goal.steps)
        self._sizes = self._numbered_loops(exact_count)
        self._positions = prod(self._sizes.values())
        self._position_type = interval(-1, self._positions)
        self._start = Variable("start", self._position_type)
        self._bound = Variable("bound", interval(0, len(goal.inputs)))

    def result(self) -> Search:
        main = Function((self._start,), Variable("nothing", UNIT))
        watched = (*self._inputs, self._bound)
        with self.block(main.body):
            self.emit(kernel.Reached(ref(self._start)))
            self.emit(*(Put(v, kernel.Unset(v.type, v.span)) for v in self._inputs))
            self._from(0, number(0), self._positions)
            self.emit(Put(main.result, build.NOTHING))
        program = self.finish(main, watched)
        self._forget_what_never_recurs(program)
        return Search(program, self._positions)

    def _forget_what_never_recurs(self, program: Program) -> None:
        """A function whose only call gets all the inputs has no use for a memo."""
        calls = {
            function: [s for s in kernel.statements(function.body) if isinstance(s, kernel.Invoke)]
            for function in (program.main, *program.functions)
        }
        uses = Counter(call.function for made in calls.values() for call in made)
        for call in calls[program.main]:
            passed = {argument.variable for argument in call.arguments if isinstance(argument, Ref)}
            if uses[call.function] == 1 and self._inputs and passed == set(self._inputs):
                call.function.memoized = False

    def _numbered_loops(self, exact_count: Callable[[Type], int]) -> dict[Variable, int]:
        sizes: dict[Variable, int] = {}
        ranges = [step for step in self._steps if isinstance(step, Range)]
        for step in self._steps:
            expression = step_expression(step)
            if expression and self.facts.chooses(expression):
                break  # the loops after it run several times
            if not isinstance(step, Range):
                continue
            base = step.variable.type.unconditional()
            is_stretch = isinstance(step.over, Apply) and step.over.op is Op.INTERVAL
            is_last_and_short = step is ranges[-1] and bool(sizes) and count(base) <= 64
            if (step.over and not is_stretch) or is_last_and_short:
                break
            try:
                size = exact_count(base) if subtype_conditions(base) else count(base)
            except (EvaluationError, LimitExceeded):
                break  # a subtype's condition fails, which the search may never reach
            so_far = prod(sizes.values())
            if so_far >= _ENOUGH_POSITIONS or so_far * size > _MOST_POSITIONS:
                break
            sizes[step.variable] = size
        return sizes

    def _from(self, index: int, position: Expr, width: int) -> None:
        """The steps from `index` on, which cover `width` positions from `position`."""
        steps = self._steps
        self._note_bound_inputs(index)
        if index == len(steps):
            self.emit(kernel.Abort(None))
            return
        step = steps[index]
        if not isinstance(step, Range):
            end = index + 1
            while isinstance(step, Assume) and end < len(steps) and isinstance(steps[end], Assume):
                end += 1
            self.search(steps[index:end], partial(self._from, end, position, width), ordered=True)
            return
        loop = partial(self._numbered, index, position, width)
        if step.variable not in self._sizes:
            loop = partial(self._unnumbered, index, step, position, width)
        split = self.innermost_as_vectors(steps[index:], Fold.EXISTS, build.TRUE)
        if split and not split[0] and count(step.variable.type) <= _LONGEST_SWEEP:
            self.only_if(self.over_vectors(split[1]), lambda: self.domain(step, True, loop))
        else:
            self.domain(step, True, loop)

    def _note_bound_inputs(self, index: int) -> None:
        before = [step for step in self._steps[:index] if not isinstance(step, Assume)]
        self.emit(Put(self._bound, number(sum(s.variable in self._inputs for s in before))))

    def _unnumbered(
        self, index: int, step: Range, position: Expr, width: int, domain: kernel.Domain
    ) -> None:
        with self.loop(step.variable, domain):
            self._round(index, step, position, width, domain)

    def _round(
        self, index: int, step: Range, position: Expr, width: int, domain: kernel.Domain
    ) -> None:
        if step.variable.type.conditions:  # if one of them fails, this value is to blame
            self._note_bound_inputs(index + 1)
        self.within_subtype(step.variable, domain, partial(self._from, index + 1, position, width))

    def _numbered(self, index: int, outer: Expr, width: int, domain: kernel.Domain) -> None:
        step = self._steps[index]
        assert isinstance(step, Range)
        variable, type = step.variable, step.variable.type
        width //= self._sizes[variable]
        rank = self.temporary(interval(-1, self._sizes[variable]), number(-1))
        with self.loop(variable, domain):
            if isinstance(type, IntType):
                counted = apply(Op.SUB, ref(variable), number(type.low))
            else:
                counted = apply(Op.ADD, ref(rank), number(1))
            self.emit(Put(rank, retype(counted, rank.type)))
            first = apply(Op.ADD, outer, apply(Op.MUL, ref(rank), number(width)))
            position = self.named(retype(first, self._position_type))
            with self.when(apply(Op.GT, apply(Op.ADD, position, number(width)), ref(self._start))):
                with self.when(apply(Op.GT, position, ref(self._start))):
                    self.emit(kernel.Reached(position))
                self._round(index, step, position, width, domain)
