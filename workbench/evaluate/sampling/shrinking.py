"""Makes a counterexample smaller, step by step, for as long as it stays one."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.control import Aborted, Host
from workbench.evaluate.engine import refutation
from workbench.evaluate.python.compiler import compile_program
from workbench.evaluate.sampling.programs import draws, lower_probe
from workbench.evaluate.sampling.simpler import Values, simpler_inputs
from workbench.goals.goal import Goal, Outcome
from workbench.interpreter import Interpreter, Undefined
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.traversal import subtype_conditions

_RUNS = 4  # of one candidate, with different random choices


class Shrinker:
    """`watch` is called at every step, and raises to stop. With a `seed` the runs make random
    choices, starting from it; without one they make all."""

    def __init__(self, goal: Goal, watch: Callable[[], None], seed: int | None = None) -> None:
        self._goal = goal
        self._types = [variable.type for variable in goal.inputs]
        self._with_subtypes = [i for i, of in enumerate(self._types) if subtype_conditions(of)]
        self._watch = watch
        self._seed = seed

    def smaller(self, inputs: Values) -> Iterator[Outcome]:
        """Ever smaller counterexamples. Each meets the assumptions, and has failed in a run of its
        own, whose message and place it has."""
        tried, has_shrunk = {inputs}, True
        while has_shrunk:
            has_shrunk, passed = False, 0
            # After a success it goes on at the same step, since those before seldom work now.
            while found := self._next_failure(inputs, passed, tried):
                passed, inputs, outcome = found
                has_shrunk = True
                yield outcome

    def _next_failure(
        self, inputs: Values, start: int, tried: set[Values]
    ) -> tuple[int, Values, Outcome] | None:
        candidates = islice(simpler_inputs(inputs, self._types), start, None)
        for index, candidate in enumerate(candidates, start):
            if candidate not in tried:
                self._watch()
                tried.add(candidate)
                if outcome := self._failure(candidate):
                    return index, candidate, outcome
        return None

    def _failure(self, inputs: Values) -> Outcome | None:
        interpreter, (probe, seeds) = Interpreter(self._watch), self._probe
        try:
            if all(interpreter.is_of(inputs[i], self._types[i]) for i in self._with_subtypes):
                for seed in seeds:
                    probe(seed, *inputs)
        except Aborted as aborted:
            (is_admitted,) = aborted.watched
            if is_admitted:
                return refutation(self._goal, aborted, inputs)
        except (Undefined, EvaluationError, LimitExceeded):
            pass
        return None

    @cached_property
    def _probe(self) -> tuple[Callable[..., Any], range]:
        """The function that runs the goal on given inputs, and the seeds to run it with."""
        program, first = lower_probe(self._goal, self._seed is not None), self._seed or 0
        host = Host(lambda _: self._watch(), lambda _: None, Evaluator(self._watch).members)
        return compile_program(program, host), range(
            first, first + (_RUNS if draws(program) else 1)
        )
