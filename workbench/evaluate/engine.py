"""Decides a goal by evaluation: in Python at first, and as machine code once that will pay."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, ClassVar

from workbench.evaluate.activities import Activity
from workbench.evaluate.calculator import NO_BINDINGS, Bindings, Evaluator
from workbench.evaluate.control import Aborted, Host, NotNative
from workbench.evaluate.coverage import Coverage
from workbench.evaluate.definitions import Definitions
from workbench.evaluate.lower.programs import PreparedGoal, Search, lower_goal
from workbench.evaluate.lower.target import Target
from workbench.evaluate.payoff import Move, Pace, next_move
from workbench.evaluate.python.compiler import compile_program
from workbench.evaluate.tiers import AS_IT_PAYS, Tier, Tiers
from workbench.goals.goal import Assume, Define, Goal, Outcome, Step
from workbench.language import build, tree
from workbench.language.definedness import membership
from workbench.language.effects import Effects
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.types import BoolType, Value
from workbench.language.values import as_int

if TYPE_CHECKING:
    from workbench.evaluate.native.compiler import MachineCode

Watch = Callable[[Coverage], None]
"""Is told every so often what the present run has covered, and raises to stop it."""

_Main = Callable[[int], object]  # a search, from a position on
_FEW_POSITIONS = 8  # too few to tell a pace from


class _WorthCompiling(Exception):
    def __init__(self, move: Move) -> None:
        self.move = move


class Evaluation:
    """One goal. It can be run in pieces, and keeps its compiled code between them."""

    before_machine_code: ClassVar[Callable[[], None]] = lambda: None
    """It gives the process a chance to load LLVM outside the goal's limits."""

    def __init__(
        self,
        goal: Goal,
        tiers: Tiers = AS_IT_PAYS,
        output: Callable[[str], None] | None = None,
        split_variables: bool = True,
        definitions: Definitions | None = None,
    ) -> None:
        """`definitions` are shared with other goals, and have their own `split_variables`."""
        self.tier = Tier.PYTHON
        self.compile_seconds = self.loading_seconds = 0.0
        self.may_optimize = True  # a caller with little time to give may put that off
        self._goal = goal
        self._definitions = definitions or Definitions(split_variables)
        self._first_tier, self._last_tier = tiers
        self._watch: Watch = lambda _: None
        self._output = output or (lambda _: None)
        self._evaluator = Evaluator(lambda: self._watch(self.covered))
        self._host = Host(self._poll, self._print, self._evaluator.members)
        self._main: _Main | None = None
        self._has_vectors = False
        self._positions = 0  # unknown until the goal is compiled
        self._start = self._reached = self._tier_start = 0
        # Tiers are chosen by processor time, which other work on the machine leaves alone.
        self._running_since = 0.0
        self._compiling: dict[Tier, float] = {}  # the seconds that each tier took

    @property
    def covered(self) -> Coverage:
        """What the present or last run has covered, however it ended."""
        return Coverage(self._start, self._reached, self._positions)

    @property
    def whereabouts(self) -> tuple[tuple[Value, ...], Activity | None] | None:
        """The first inputs, as far as they had values when the last run was stopped, and what it
        was busy with. None if it was stopped before its search began."""
        if self._host.interruption is None:
            return None
        (*values, bound), activity = self._host.interruption
        return self._prepared.split_inputs.known(values[: as_int(bound)]), activity

    def run(self, watch: Watch | None = None, start: int = 0) -> Outcome:
        """The outcome for the inputs from the position `start` on."""
        self._watch = watch or (lambda _: None)
        self._start = self._reached = start
        self._host.interruption, self.loading_seconds = None, 0.0
        try:
            try:
                self._run()
            except Aborted as aborted:
                return self._refutation(aborted)
        except EvaluationError as error:  # in the condition of a subtype inside another type
            return Outcome("invalid", error.message, error.span)
        except LimitExceeded as limit:
            return Outcome("unknown", str(limit))
        self._reached = self._positions
        return Outcome("valid")

    def _run(self) -> None:
        if self._main is None:
            self._enter(Move(self._first_tier))
        while True:
            self._tier_start, self._running_since = self._reached, time.thread_time()
            assert self._main is not None
            try:
                self._main(self._reached)
                return
            except _WorthCompiling as worth:
                move = worth.move
            except NotNative:
                self._last_tier = Tier.PYTHON
                move = Move(Tier.PYTHON)
            self._enter(move)

    def _enter(self, move: Move) -> None:
        """Go on in another tier, or in Python for good if the goal doesn't fit machine code."""
        tier, asked = min(move.tier, self._last_tier), time.perf_counter()
        if tier > Tier.PYTHON:
            Evaluation.before_machine_code()
        began = time.perf_counter()
        self.loading_seconds += began - asked
        try:
            if tier > Tier.PYTHON:
                code = self._machine_code if move.with_vectors else self._plain_machine_code()
                self._take(tier, code.positions, partial(code.compiled, tier))
                self._has_vectors = move.with_vectors
        except NotNative:
            self._last_tier = self.tier
        if tier is Tier.PYTHON or self._main is None:
            plain = self._plain_search
            compiled = partial(compile_program, plain.program, self._host)
            self._take(Tier.PYTHON, plain.positions, compiled)
        self.compile_seconds += time.perf_counter() - began

    def _take(self, tier: Tier, positions: int, compiled: Callable[[], _Main]) -> None:
        assert self._main is None or positions == self._positions, "tiers count differently"
        began = time.thread_time()
        self._main = compiled()
        self._compiling[tier] = time.thread_time() - began
        self.tier, self._positions = tier, positions

    def _lowered(self, target: Target) -> Search:
        return lower_goal(self._prepared, target, self._evaluator.exact_count)

    @cached_property
    def _prepared(self) -> PreparedGoal:
        return self._definitions.prepared(self._goal)

    @cached_property
    def _plain_search(self) -> Search:
        return self._lowered(Target())

    def _plain_machine_code(self) -> "MachineCode":
        """That of what was lowered for Python, unless it has an operator that must be expanded."""
        from workbench.evaluate.native.compiler import search_code

        try:
            return search_code(lambda _: self._plain_search, self._host)
        except NotNative:
            return self._machine_code

    @cached_property
    def _machine_code(self) -> "MachineCode":
        from workbench.evaluate.native.compiler import search_code

        return search_code(self._lowered, self._host)

    def _print(self, line: str) -> None:
        self._last_tier = Tier.PYTHON  # another tier would go over some inputs again
        self._output(line)

    def _poll(self, position: int) -> None:
        self._reached = max(self._reached, position)
        self._watch(self.covered)
        move = self._next_move() if self.tier < self._last_tier else None
        if move and (self.may_optimize or move.tier is Tier.QUICK):
            raise _WorthCompiling(move)

    def _next_move(self) -> Move | None:
        spent = time.thread_time() - self._running_since
        return next_move(Move(self.tier, self._has_vectors), self._compiling, self._pace(spent))

    def _pace(self, spent: float) -> Pace:
        done, left = self._reached - self._tier_start + 1, self._positions - self._reached
        return Pace(spent, spent * left / done, is_telling=self._positions >= _FEW_POSITIONS)

    def _refutation(self, aborted: Aborted) -> Outcome:
        *values, bound = aborted.watched  # and last the number of them that had been set
        split = self._prepared.split_inputs
        inputs = split.completed(values[: as_int(bound)], self._evaluator.members)
        return refutation(self._goal, aborted, inputs)


def refutation(goal: Goal, aborted: Aborted, inputs: tuple[Value, ...] | None) -> Outcome:
    if aborted.fault is None:
        return Outcome("invalid", goal.if_false, None, inputs)
    return Outcome("invalid", aborted.message(), aborted.fault.span, inputs)


def decide(goal: Goal, tiers: Tiers = AS_IT_PAYS, watch: Watch | None = None) -> Outcome:
    return Evaluation(goal, tiers).run(watch)


def replay(goal: Goal, inputs: Sequence[Value], watch: Watch | None = None) -> Outcome:
    """The outcome for these inputs alone, with the message and the place of what goes wrong. If
    they are only the first ones, the others take all their values."""
    values, pinned = iter(inputs), goal.inputs[: len(inputs)]
    steps: list[Step] = []
    for step in goal.steps:
        if not isinstance(step, tree.Range) or step.variable not in pinned:
            steps.append(step)
            continue
        type = step.variable.type
        value = tree.Literal(type.unconditional(), step.variable.span, next(values))
        within = membership(value, type)
        if step.over:
            within = build.apply(tree.Op.MEMBER, value, step.over)
        steps += [Assume(within), Define(step.variable, build.retype(value, type))]
    outcome = decide(replace(goal, steps=tuple(steps)), watch=watch)
    if outcome.verdict != "invalid":
        return outcome
    is_whole = outcome.inputs is not None or len(inputs) == len(goal.inputs)
    return replace(outcome, inputs=(*inputs, *(outcome.inputs or ())) if is_whole else None)


class CompilingEvaluator(Evaluator):
    """Decides closed formulas and first choices as goals, so that a hard one gets machine code.
    Finding a value of a subtype is such a choice, and it is asked for on each save."""

    def values(self, expression: tree.Expr, bindings: Bindings = NO_BINDINGS) -> list[Value]:
        match expression:
            case _ if bindings:
                pass
            case tree.Choose(
                binder=tree.Binder((tree.Range(over=None) as range,), filter),
                otherwise=tree.Literal(value=otherwise),
                taking="first",
            ) if filter and not Effects().chooses(filter):
                none_fits = self._decided((range,), build.negation(filter))
                if none_fits.verdict == "valid":
                    return [otherwise]
                assert none_fits.inputs is not None
                return super().values(expression.body, {range.variable: none_fits.inputs[0]})
            case _ if isinstance(expression.type, BoolType) and not Effects().chooses(expression):
                return [self._decided((), expression).verdict == "valid"]
        return super().values(expression, bindings)

    def _decided(self, steps: tuple[Step, ...], claim: tree.Expr) -> Outcome:
        """Valid, or the first inputs of which the claim is false."""
        goal = Goal("", "theorem", claim.span, steps, claim, "", "")
        outcome = decide(goal, watch=lambda _: self.watch())
        if outcome.verdict == "unknown":
            raise LimitExceeded(outcome.message)
        if outcome.place is not None:
            raise EvaluationError(outcome.place, outcome.message)
        return outcome
