"""Decides a goal by evaluation: in Python at first, and as machine code once that will pay."""

import contextlib
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Literal

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.control import Aborted, Host, NotNative
from workbench.evaluate.lower.base import Target
from workbench.evaluate.lower.programs import Search, lower_goal, prepare_goal
from workbench.evaluate.python.compiler import compile_program
from workbench.goals.goal import Assume, Define, Goal, Outcome, Step
from workbench.language import build, tree
from workbench.language.definedness import membership
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.traversal import subtype_conditions
from workbench.language.types import (
    HUGE,
    MapType,
    SetType,
    TupleType,
    Type,
    Value,
    capped_power,
    count,
    parts,
)

Watch = Callable[[Fraction], None]
"""Gets the share of the inputs before which all are done, and raises to stop."""

_COUNTED_MEMBERS = 2**12


class _WorthCompiling(Exception):
    pass


class Evaluation:
    """One goal. It can be run in pieces, and keeps its compiled code between them.

    `native` is false for Python only, and "at once" for machine code wherever the goal fits it.
    """

    def __init__(
        self,
        goal: Goal,
        native: bool | Literal["at once"] = True,
        output: Callable[[str], None] | None = None,
    ) -> None:
        self._goal = goal
        self._may_compile = bool(native)
        self._compile_at_once = native == "at once"
        self._watch: Watch = lambda _: None
        self._reached = 0
        self._running_since = 0.0
        self._start = 0
        self._evaluator = Evaluator(lambda: self._watch(self.progress))
        self._host = Host(self._poll, output or (lambda _: None), self._evaluator.members)
        self._search: Search | None = None
        self._main: Callable[[int], object] | None = None
        self.is_native = False
        self.why_not_native = ""
        self.compile_seconds = 0.0

    @property
    def progress(self) -> Fraction:
        return Fraction(self._reached, self._search.positions if self._search else 1)

    def run(self, watch: Watch | None = None, start: Fraction = Fraction(0)) -> Outcome:
        """The outcome for the inputs from the share `start` on."""
        self._watch = watch or (lambda _: None)
        try:
            self._run(start)
        except Aborted as aborted:
            return self._refutation(aborted)
        except EvaluationError as error:  # in the condition of a subtype inside another type
            return Outcome("invalid", error.message, error.span)
        except LimitExceeded as limit:
            return Outcome("unknown", str(limit))
        return Outcome("valid")

    def _run(self, start: Fraction) -> None:
        if self._search is None or self._main is None:
            began = time.perf_counter()
            self._prepared = prepare_goal(self._goal)
            self._search = lower_goal(self._prepared, Target(), self._exact_count)
            self._main = compile_program(self._search.program, self._host)
            self._python_seconds = time.perf_counter() - began
            self.compile_seconds += self._python_seconds
        self._start = self._reached = int(start * self._search.positions)
        self._running_since = time.perf_counter()
        if self._may_compile and not self._compile_at_once:
            with contextlib.suppress(_WorthCompiling):
                self._main(self._reached)
                return
        if self._may_compile:
            self._compile()
        self._main(self._reached)

    def _poll(self, position: int) -> None:
        self._reached = max(self._reached, position)
        self._watch(self.progress)
        if self._may_compile and self._compiling_pays():
            raise _WorthCompiling

    def _compiling_pays(self) -> bool:
        """Compiling takes some multiple of the time that generating Python took. That pays if as
        much has been spent already, or if the pace so far says that far more is to come."""
        assert self._search is not None
        compiling = 0.004 + 6 * self._python_seconds
        spent = time.perf_counter() - self._running_since
        done, left = self._reached - self._start + 1, self._search.positions - self._reached
        return spent > compiling or (spent > compiling / 8 and spent * left / done > 2 * compiling)

    def _compile(self) -> None:
        from workbench.evaluate.native.compiler import compile_natively
        from workbench.evaluate.native.target import NativeTarget

        began = time.perf_counter()
        self._may_compile = False
        try:
            target = NativeTarget()
            search = lower_goal(self._prepared, target, self._exact_count)
            self._main = compile_natively(search.program, target.layouts, self._host)
            self.is_native = True
        except NotNative as reason:
            self.why_not_native = str(reason)
        self.compile_seconds += time.perf_counter() - began

    def _exact_count(self, type: Type) -> int:
        """The number of values, or `HUGE` where subtypes make counting them costly."""
        if not subtype_conditions(type):
            return count(type)
        if count(type) <= _COUNTED_MEMBERS and (type.conditions or not parts(type)):
            return sum(1 for _ in self._evaluator.members(type))
        match type:
            case SetType(conditions=()):
                return capped_power(2, self._exact_count(type.element))
            case MapType(conditions=()):
                return capped_power(self._exact_count(type.cell), len(type.keys))
            case TupleType(conditions=()):
                return prod(map(self._exact_count, type.items))
        return HUGE

    def _refutation(self, aborted: Aborted) -> Outcome:
        *values, bound = aborted.watched
        unbound = (next(iter(self._evaluator.members(v.type))) for v in self._goal.inputs[bound:])
        inputs = (*values[:bound], *unbound)
        if aborted.fault is None:
            return Outcome("invalid", self._goal.if_false, None, inputs)
        return Outcome("invalid", aborted.message(), aborted.fault.span, inputs)


def decide(
    goal: Goal, native: bool | Literal["at once"] = True, watch: Watch | None = None
) -> Outcome:
    return Evaluation(goal, native).run(watch)


def replay(goal: Goal, inputs: Sequence[Value], watch: Watch | None = None) -> Outcome:
    """The outcome for these inputs alone."""
    values = iter(inputs)
    steps: list[Step] = []
    for step in goal.steps:
        if not isinstance(step, tree.Range):
            steps.append(step)
            continue
        type = step.variable.type
        value = tree.Literal(type.unconditional(), step.variable.span, next(values))
        within = (
            build.apply(tree.Op.MEMBER, value, step.over) if step.over else membership(value, type)
        )
        steps += [Assume(within), Define(step.variable, build.retype(value, type))]
    outcome = decide(replace(goal, steps=tuple(steps)), watch=watch)
    return replace(outcome, inputs=tuple(inputs)) if outcome.verdict == "invalid" else outcome
