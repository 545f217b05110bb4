"""The evaluator and the solvers against the interpreter, on random conditions and advice.

Unlike the goals of a text, these repeat its parts, each time for another state.
"""

import random
from unittest.mock import patch

from tests.differential.comparison import agreed, compared
from tests.differential.expectation import Expectation
from tests.differential.test_proofs import grown_model
from tests.differential.test_solvers import UNDECIDED, answer, random_method
from tests.differential.test_tiers import limited
from tests.support import checked
from workbench.evaluate.engine import decide
from workbench.evaluate.prepare import simplify
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.goals.catalog import subjects

SEEDS = (1, 2)
_SOLVED_SHARE = 0.25  # of the goals, since a solver takes far longer to start


def in_evaluation(seed, tally):
    chance = random.Random(seed)
    text = grown_model(chance)
    for subject in subjects(checked(text, "first" if seed % 4 == 3 else "all")):
        for goal in subject.verification:
            expected = Expectation(goal)
            tally[expected.verdict or "too long for the interpreter"] += 1
            tiers = NATIVE_AT_ONCE if chance.random() < 0.1 else PYTHON_ONLY
            if expected.verdict is None:
                continue
            # Choices may come between the inputs, so any counterexample may be the first.
            outcome = decide(goal, tiers, limited())
            is_rejected = outcome.inputs is not None and expected.rejects(outcome.inputs)
            if outcome.verdict != expected.verdict or is_rejected:
                yield f"{goal.name}, {tiers.first.name}: {outcome} for {expected.verdict}\n{text}"


def in_solvers(seed, tally):
    chance = random.Random(seed)
    text = grown_model(chance)
    for subject in subjects(checked(text)):
        for goal in subject.verification:
            if chance.random() < _SOLVED_SHARE and (expected := Expectation(goal)).verdict:
                solver, options = random_method(chance)
                found = answer(expected, solver, options)
                tally[f"{found} by a solver"] += 1
                if found != expected.verdict and found not in UNDECIDED:
                    yield f"{goal.name}, {solver}, {options}: {found}\n{text}"


def findings(seed, tally):
    yield from in_evaluation(seed, tally)
    yield from in_solvers(seed, tally)


def test_evaluation_decides_conditions_as_the_interpreter_does():
    tally = agreed(in_evaluation, SEEDS)
    assert min(tally["valid"], tally["invalid"]) > 10 + tally["too long for the interpreter"]


def test_solvers_decide_conditions_as_the_interpreter_does():
    tally = agreed(in_solvers, SEEDS)
    assert min(tally["valid by a solver"], tally["invalid by a solver"]) > tally.total() / 8


def test_a_variable_that_is_bound_twice_is_found_out():
    with patch.object(simplify, "with_fresh_variables", lambda expression: expression):
        assert any(compared(in_evaluation, [seed])[0] for seed in SEEDS)
