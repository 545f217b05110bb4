"""Random and shrunk counterexamples against the plain interpreter, on random models."""

import itertools
import random
from collections import Counter
from contextlib import suppress
from unittest.mock import patch

from tests.differential.comparison import agreed, compared
from tests.differential.expectation import Expectation, expectations
from tests.differential.generator import THEMES, generate
from tests.differential.test_tiers import limited
from tests.support import goals
from workbench.evaluate.sampling import choosing, programs, resolving
from workbench.evaluate.sampling.shrinking import Shrinker
from workbench.evaluate.sampling.trials import NothingToDraw, Trials
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY, Tier
from workbench.language.limits import LimitExceeded

TRIALS = 30
MOST_SHRINKS = 6


def in_two_turns(goal, seed, cut):
    """Python makes the first trials, and machine code goes on from its tally."""
    first = Trials(goal, seed, cut, PYTHON_ONLY)
    first.run(limited())
    second = Trials(goal, seed, TRIALS, NATIVE_AT_ONCE)
    return second.run(limited(), first.tally.position), second


def shrunk(goal, inputs, seed):
    found, watch = [], limited()
    with suppress(LimitExceeded):
        smaller = Shrinker(goal, lambda: watch(None), seed).smaller(inputs)
        found.extend(itertools.islice(smaller, MOST_SHRINKS))
    return found


def differences(expected, seed, tally):
    goal = expected.goal
    whole = Trials(goal, seed, TRIALS, PYTHON_ONLY)
    outcome = whole.run(limited())
    if outcome.verdict != "invalid" and whole.tally.trials < TRIALS:
        tally["endless"] += 1
        return
    tally[f"{expected.verdict}, and {outcome.verdict}"] += 1
    resumed, native = in_two_turns(goal, seed, whole.tally.trials // 2)
    tally["in machine code"] += native.tier > Tier.PYTHON
    if (resumed.verdict, resumed.inputs, native.tally) != (
        outcome.verdict,
        outcome.inputs,
        whole.tally,
    ):
        yield f"{outcome} at {whole.tally}, but in two turns {resumed} at {native.tally}"
    if outcome.verdict == "valid" or (outcome.verdict, expected.verdict) == ("invalid", "valid"):
        yield f"{outcome} for {expected.verdict}"
    if outcome.inputs is None:
        return
    choices = programs.seed_of_choices(seed, whole.tally.trials)
    smaller = [*shrunk(goal, outcome.inputs, choices), *shrunk(goal, outcome.inputs, None)]
    tally["shrunk"] += bool(smaller)
    yield from (f"{one} is rejected" for one in [outcome, *smaller] if expected.rejects(one.inputs))


def findings(seed, tally):
    text, chance = generate(seed), random.Random(seed)
    # These models are small, so on some everything has to count as costly.
    costly = chance.choice([0, resolving._COSTLY])
    few = chance.choice([0, choosing._FEW])
    for name, expected in expectations(text, chance, tally):
        with patch.object(resolving, "_COSTLY", costly), patch.object(choosing, "_FEW", few):
            try:
                found = list(differences(expected, seed, tally))
            except NothingToDraw:
                continue
        yield from (f"{name}: {one}\n{text}" for one in found)


def test_each_counterexample_is_real_and_the_same_in_both_tiers():
    tally = agreed(findings, range(len(THEMES)))
    assert tally["invalid, and invalid"] > 3 * tally["invalid, and unknown"]
    assert min(tally["valid, and unknown"], tally["shrunk"], tally["in machine code"]) >= 5


def test_the_comparison_notices_an_assumption_that_is_not_tested():
    with patch.object(programs._Run, "_assume", lambda self, formula, rest: rest()):
        assert any(compared(findings, [seed])[0] for seed in range(len(THEMES)))


def test_the_comparison_notices_one_instance_taken_for_a_whole_quantifier():
    expected = Expectation(goals("theorem t(x:ℕ[9]) ⇔ ∃y:ℕ[9]. y⋅y = x⋅x;")["t"])
    with patch.object(resolving, "_COSTLY", 0):
        assert not list(differences(expected, 1, Counter()))
        with patch.object(resolving.Resolver, "_is_worth_sampling", lambda *_: True):
            assert list(differences(expected, 1, Counter()))
