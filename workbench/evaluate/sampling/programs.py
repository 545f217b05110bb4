"""The programs that run a goal on random inputs, and on one given input.

Both take the goal's own steps in order, with each input tested against its range. So wherever an
input comes from, an abort means that it is a counterexample.
"""

from collections.abc import Callable
from functools import partial
from hashlib import blake2b
from itertools import takewhile
from typing import NamedTuple

from workbench.evaluate import kernel
from workbench.evaluate.lower import searches
from workbench.evaluate.lower.programs import RULES, Search
from workbench.evaluate.lower.target import Target
from workbench.evaluate.prepare.formulas import negated
from workbench.evaluate.prepare.simplify import Preparer
from workbench.evaluate.sampling.choosing import RandomLowering
from workbench.evaluate.sampling.dice import plus
from workbench.evaluate.sampling.resolving import Resolver
from workbench.evaluate.sampling.sampler import Sampler
from workbench.goals.goal import Assume, Define, Goal, Step
from workbench.language import build
from workbench.language.build import FALSE, TRUE, apply, number, ref, retype
from workbench.language.traversal import free_variables
from workbench.language.tree import Always, Expr, Op, Range, Variable
from workbench.language.types import BOOL, UNIT, interval

MOST_TRIALS = 2**30 - 1
_TRIAL = MOST_TRIALS + 1  # what one trial adds to a position
_SEEDS = interval(0, 2**62)


class TrialCount(NamedTuple):
    """How far a search has got. Its position has the first two numbers, which survive any cut."""

    trials: int = 0
    admitted: int = 0  # those whose inputs met all assumptions
    abandoned: int = 0  # those that took too long

    @classmethod
    def at(cls, position: int) -> "TrialCount":
        return cls(*divmod(position, _TRIAL))

    @property
    def position(self) -> int:
        return self.trials * _TRIAL + self.admitted


def seed_of_choices(seed: int, trial: int) -> int:
    """What the choices in the claim of one trial start from."""
    return _stream(seed, "choices") + trial


def _stream(seed: int, purpose: str) -> int:
    return int.from_bytes(blake2b(f"{seed:x} {purpose}".encode(), digest_size=7).digest())


class _Run:
    """Emits the steps and the claim for one input."""

    def __init__(self, goal: Goal, target: Target, is_random: bool) -> None:
        self._goal = goal
        self._preparer = Preparer(for_one_run=True)
        self._resolver = Resolver() if is_random else None
        self.lowering = RandomLowering(RULES, self._preparer, target)
        self.admitted = Variable("admitted", BOOL)
        self.bound = Variable("bound", interval(0, len(goal.inputs)))

    def emit(self, seed: Expr, draws_inputs: bool) -> None:
        code = self.lowering.code
        code.assign(self.admitted, FALSE)
        code.assign(self.bound, number(0))
        self._from(0, draws_inputs, partial(self._claim, seed))

    def _from(self, index: int, draws_inputs: bool, claim: Callable[[], None]) -> None:
        code, steps = self.lowering.code, self._goal.steps[index:]
        if not steps:
            claim()
            return
        step = steps[0]
        together = list(takewhile(_is_over_a_type, steps)) or [step]
        rest = partial(self._from, index + len(together), draws_inputs, claim)
        if isinstance(step, Assume):
            self._assume(step.formula, rest)
        elif isinstance(step, Define):
            value = self._resolved(self._preparer.prepare(step.value), None)
            searches.search(self.lowering, [Define(step.variable, value)], rest, ordered=True)
        else:
            within = apply(Op.MEMBER, ref(step.variable), step.over) if step.over else TRUE
            end = index + len(together)
            with code.when(self._drawn(index, end, within) if draws_inputs else TRUE):
                bound = [one for one in self._goal.steps[:end] if isinstance(one, Range)]
                code.assign(self.bound, number(len(bound)))
                self._assume(within, rest)

    def _drawn(self, start: int, end: int, within: Expr) -> Expr:
        """Draw the inputs of these steps. Gives whether that worked."""
        steps = self._goal.steps
        later = {step.variable for step in steps[end:] if not isinstance(step, Assume)}
        assumed = (step.formula for step in steps[end:] if isinstance(step, Assume))
        parts = (part for formula in assumed for part in build.junction_operands(formula, "∧"))
        wanted = [part for part in parts if later.isdisjoint(free_variables(part))]
        sampler = Sampler(self.lowering)
        variables = [step.variable for step in steps[start:end] if isinstance(step, Range)]
        sampler.draw_all(variables, [within, *wanted])
        return ref(sampler.ok)

    def _assume(self, formula: Expr, rest: Callable[[], None]) -> None:
        holds = self._preparer.prepare(Always(BOOL, formula.span, formula))
        self.lowering.code.only_if(self.lowering.value(holds), rest)

    def _claim(self, seed: Expr) -> None:
        code = self.lowering.code
        code.assign(self.admitted, TRUE)
        code.emit(kernel.Reseed(seed))
        is_false = self._resolved(negated(self._preparer.prepare(self._goal.claim)), True)
        abort = partial(code.emit, kernel.Abort(None))
        self.lowering.each(is_false, partial(code.only_if, action=abort))

    def _resolved(self, node: Expr, failing: bool | None) -> Expr:
        return self._resolver.resolved(node, failing) if self._resolver else node


def _is_over_a_type(step: Step) -> bool:
    return isinstance(step, Range) and step.over is None


def lower_trials(goal: Goal, target: Target, seed: int, trials: int) -> Search:
    """A search through so many trials, each of which depends only on the seed and its number.

    It always ends in an abort. Ahead of the inputs it watches its position, which is past the last
    trial if that one has passed.
    """
    run = _Run(goal, target, is_random=True)
    code, positions = run.lowering.code, TrialCount(trials + 1).position
    position = Variable("position", interval(0, positions))
    nothing = Variable("nothing", UNIT)
    main = kernel.Function((position,), nothing)
    with code.block(main.body):
        code.emit(*map(kernel.Havoc, goal.inputs))
        code.assign(run.bound, number(0))
        code.assign(nothing, build.NOTHING)
        with code.loop():
            code.emit(kernel.Reached(ref(position)))
            trial = code.named(apply(Op.DIV, ref(position), number(_TRIAL)))
            code.break_unless(apply(Op.LT, trial, number(trials)))
            code.emit(kernel.Reseed(plus(trial, _stream(seed, "inputs"))))
            run.emit(plus(trial, seed_of_choices(seed, 0)), draws_inputs=True)
            step = build.conditional(ref(run.admitted), number(_TRIAL + 1), number(_TRIAL))
            code.assign(position, retype(apply(Op.ADD, ref(position), step), position.type))
        code.emit(kernel.Abort(None))
    return Search(run.lowering.finish(main, (position, *goal.inputs, run.bound)), positions)


def lower_probe(goal: Goal, is_random: bool) -> kernel.Program:
    """A program for Python that takes a seed, and inputs that are of their types. It watches
    whether they met all assumptions."""
    run, seed = _Run(goal, Target(), is_random), Variable("seed", _SEEDS)
    code, nothing = run.lowering.code, Variable("nothing", UNIT)
    main = kernel.Function((seed, *goal.inputs), nothing)
    with code.block(main.body):
        code.assign(nothing, build.NOTHING)
        code.emit(kernel.Reseed(ref(seed)))
        run.emit(ref(seed), draws_inputs=False)
    return run.lowering.finish(main, (run.admitted,))


def draws(program: kernel.Program) -> bool:
    """Whether its runs may differ from seed to seed."""
    functions = [program.main, *program.functions]
    return any(isinstance(s, kernel.Draw) for f in functions for s in kernel.statements(f.body))
