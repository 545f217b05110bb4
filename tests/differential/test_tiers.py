"""Each tier of the evaluator against the plain interpreter, on random models."""

import itertools
import random
from unittest.mock import patch

import pytest

from tests.differential.comparison import agreed
from tests.differential.expectation import expectations, fits
from tests.differential.generator import THEMES, generate
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.native import layout
from workbench.evaluate.tiers import NATIVE_AT_ONCE, OPTIMIZED_AT_ONCE, PYTHON_ONLY, Tier, Tiers
from workbench.language.call_graph import evaluated_operations
from workbench.language.effects import Effects
from workbench.language.limits import LimitExceeded
from workbench.language.traversal import clauses, walk
from workbench.language.tree import BinderLoop, Choose, Pick

TIDIED_ONLY = Tiers(Tier.TIDIED, Tier.TIDIED)
MOST_RUNS = 12  # of one goal
MOST_POLLS = 2_000  # of one run: several times as many rounds as the interpreter has steps


class WithoutVectors(Evaluation):
    """Its machine code is made from what was lowered for Python, as in a short run."""

    def _enter(self, move):
        super()._enter(move._replace(with_vectors=False))


def limited():
    polls = itertools.count()

    def watch(_):
        if next(polls) > MOST_POLLS:
            raise LimitExceeded("the run doesn't end")

    return watch


def chooses(goal):
    """Whether anything that the goal reaches makes a choice, if only inside a clause."""
    called = set().union(*map(evaluated_operations, goal.expressions()))
    operations = called.union(*map(Effects().reachable, called))
    parts = [part for one in operations for part in (one.body, one.seen_body, *clauses(one))]
    nodes = walk(*goal.expressions(), *parts)
    return any(isinstance(node, Choose | Pick | BinderLoop) for node in nodes)


def difference(evaluation, expected, tally):
    """Each run goes on behind the last counterexample, so an early one doesn't hide the others."""
    start, failing = 0, expected.failing
    for _ in range(MOST_RUNS):
        if not failing and not expected.is_complete:
            break
        outcome, total = evaluation.run(limited(), start), evaluation.covered.total
        if outcome.verdict == "unknown" and chooses(expected.goal):
            tally["endless under a choice"] += 1  # the interpreter met another choice's error first
            break
        if not failing:
            return None if outcome.verdict == "valid" else f"from {start}, {outcome} for valid"
        # An error that the inner inputs have no part in is shown with their first values.
        up_to_next = expected.failing[: len(expected.failing) - len(failing) + 1]
        if outcome.verdict != "invalid" or not any(fits(outcome.inputs, f) for f in up_to_next):
            return f"from {start}, {outcome} for the counterexample {failing[0]}"
        if outcome.inputs is not None and expected.rejects(outcome.inputs):
            return f"from {start}, the interpreter rejects {outcome}"
        if not expected.has_plain_positions:  # `test_admitted` resumes such searches
            break
        start = expected.positions(failing[0]).stop
        # After an error in listing a type the interpreter skips the rest of its values.
        if start == total or None in failing[0]:
            break
        failing = expected.failing_from(start)
    return None


def findings(seed, tally):
    text, chance = generate(seed), random.Random(seed)
    lot = chance.random()
    native = OPTIMIZED_AT_ONCE if lot < 0.15 else TIDIED_ONLY if lot < 0.3 else NATIVE_AT_ONCE
    # With masks this short, machine code keeps most computed sets as lists.
    widest_mask = 4 if chance.random() < 0.3 else layout._WIDEST_MASK
    for name, expected in expectations(text, chance, tally):
        tally[expected.verdict] += 1
        printed = {PYTHON_ONLY: [], native: []}
        for tiers, lines in printed.items():
            kind = WithoutVectors if lot > 0.7 else Evaluation
            evaluation = kind(expected.goal, tiers, lines.append)
            with patch.object(layout, "_WIDEST_MASK", widest_mask):
                found = difference(evaluation, expected, tally)
            if found:
                yield f"{name}, {evaluation.tier.name}, masks of {widest_mask}: {found}\n{text}"
        tally["in machine code"] += evaluation.tier > Tier.PYTHON
        if printed[PYTHON_ONLY] != printed[native]:
            yield f"{name}: the tiers print {list(printed.values())}\n{text}"


@pytest.mark.parametrize("round_", range(3))
def test_all_tiers_find_the_counterexamples_of_the_interpreter(round_):
    tally = agreed(findings, range(round_ * len(THEMES), (round_ + 1) * len(THEMES)))
    goals = tally["valid"] + tally["invalid"]
    assert min(tally["valid"], tally["invalid"]) > goals / 4
    assert tally["in machine code"] > goals * 3 / 4
    assert tally["too long for the interpreter"] < goals / 4
    assert tally["endless under a choice"] < goals / 20
