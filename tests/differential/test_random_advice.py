"""Random counterexamples of advice and of doubts against the interpreter, on random models.

The models are small, so here each quantifier counts as costly, and small sets are drawn full too.
"""

import random
from contextlib import suppress
from unittest.mock import patch

from tests.differential.comparison import agreed, compared
from tests.differential.expectation import Expectation
from tests.differential.generator import generate
from tests.differential.test_random import differences
from tests.support import checked
from workbench.evaluate.sampling import resolving, structures
from workbench.evaluate.sampling.trials import NothingToDraw
from workbench.goals.catalog import subjects

SEEDS = range(4)
MOST_GOALS = 20  # of one model


def advice_in(model):
    for subject in subjects(model):
        yield from (goal for goal in subject.verification if goal.kind == "advice")
        yield from (doubt.goal() for doubt in subject.doubts)


def findings(seed, tally):
    text = generate(seed)
    model = checked(text, "first" if seed % 4 == 3 else "all")
    goals = [] if model.rejected else list(advice_in(model))
    for goal in random.Random(seed).sample(goals, min(len(goals), MOST_GOALS)):
        expected, found = Expectation(goal), []
        with (
            patch.object(resolving, "_COSTLY", 0),
            patch.multiple(structures, _MISSES=2, _SETS_PER_FULL_SET=3),
            suppress(NothingToDraw),
        ):
            found += differences(expected, seed, tally) if expected.verdict else ()
        yield from (f"{goal.name}: {one}\n{text}" for one in found)


def test_each_counterexample_of_advice_is_real():
    tally = agreed(findings, SEEDS)
    assert min(tally["valid, and unknown"], tally["invalid, and invalid"]) >= 5, tally


def test_the_comparison_notices_one_input_taken_for_all():
    with patch.object(resolving.Resolver, "_is_worth_sampling", lambda *_: True):
        assert any(compared(findings, [seed])[0] for seed in SEEDS)
