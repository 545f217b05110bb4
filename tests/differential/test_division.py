"""An evaluation that is cut at random places and resumed in any order, against an undivided one."""

import random
import re
from contextlib import contextmanager
from unittest.mock import patch

from tests.differential.comparison import agreed
from tests.differential.expectation import Expectation, fits
from tests.differential.generator import searches
from tests.differential.scripted import Script
from workbench.evaluate.engine import Evaluation, decide
from workbench.evaluate.payoff import Move
from workbench.evaluate.tiers import PYTHON_ONLY, Tier
from workbench.runner.outline import Version
from workbench.runner.worker.loaded import LoadedModel

SCRIPTS = 4  # for each goal


@contextmanager
def easily_cut(chance):
    """Each loop looks up every few rounds, and chance says when the next tier pays."""

    def sometimes_next(evaluation):
        move = Move(Tier(evaluation.tier + 1), with_vectors=chance.random() < 0.5)
        return move if chance.random() < 0.05 else None

    with (
        patch("workbench.evaluate.python.statements._QUICK_ROUNDS", 0),
        patch("workbench.evaluate.python.compiler._ROUNDS_PER_POLL", chance.choice([0, 0, 2])),
        patch("workbench.evaluate.native.statements._QUICK_ROUNDS", 0),
        patch("workbench.evaluate.native.runtime._FIRST_FUEL", chance.choice([1, 5])),
        patch("workbench.evaluate.native.runtime._POLL_SECONDS", 0),
        patch("workbench.evaluate.native.runtime._POLLS_WITH_SMALL_MEMOS", chance.choice([1, 4])),
        patch("workbench.evaluate.native.memos._FIRST_INDEX", 1),
        patch.object(Evaluation, "_next_move", sometimes_next),
    ):
        yield


def untrue_coverage(script, expected):
    """What a worker has called covered although an input in it fails."""
    if not expected.has_plain_positions:  # `test_admitted` looks at the coverage of such searches
        return None
    failing = {position for inputs in expected.failing for position in expected.positions(inputs)}
    return next((c for c in script.covered if failing.intersection(range(c.start, c.end))), None)


def difference(script, expected, whole, careless):
    result = script.result()
    if covered := untrue_coverage(script, expected):
        return f"{covered} has a counterexample"
    if careless:  # it may miss the first counterexample, or notice a gap
        is_right = result.is_bug or result.verdict == whole.verdict
    else:
        is_right = (result.verdict, result.inputs) == (whole.verdict, whole.inputs)
    return None if is_right else f"{result} for {whole}"


def findings(seed, tally):
    text, chance = searches(seed), random.Random(seed)
    loaded = LoadedModel(Version(text), timeout=600, watch=lambda: None)
    for info in (s.goal for s in loaded.outline().subjects if re.fullmatch(r"t\d+", s.goal.name)):
        expected = Expectation(loaded.goal(info), steps=60_000)
        if not expected.is_complete or any(None in inputs for inputs in expected.failing):
            continue
        whole = decide(expected.goal, PYTHON_ONLY)
        if whole.verdict != expected.verdict or not all(
            fits(whole.inputs, first) for first in expected.failing[:1]
        ):
            yield f"{info.name}, undivided: {whole} for {expected.failing[:1]}\n{text}"
        for number in range(SCRIPTS):
            careless = number == 0
            script = Script(loaded, info, chance, careless)
            with easily_cut(chance):
                found = difference(script, expected, whole, careless)
            if found:
                yield f"{info.name}, script {number}: {found}\n{text}"
            tally[whole.verdict] += 1
            tally["divided"] += len(script.division.parts) > 1
            tally["resumed"] += script.stops > 0
            tally["in machine code"] += script.was_native
            tally["gap noticed"] += script.division.result().is_bug


def test_a_divided_evaluation_ends_as_an_undivided_one():
    tally = agreed(findings, range(6))
    runs = tally["valid"] + tally["invalid"]
    for kind in ("valid", "invalid", "divided", "resumed", "in machine code"):
        assert tally[kind] > runs / 6, tally
    assert tally["gap noticed"] > 0
