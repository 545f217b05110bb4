"""Searches that are split into parts and tightened, against the interpreter and unsplit ones."""

import random
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from unittest.mock import patch

import pytest

from tests.differential.comparison import agreed, compared
from tests.differential.expectation import Expectation, fits
from tests.differential.generator.admitted import admitted
from tests.differential.test_division import easily_cut
from tests.differential.test_tiers import chooses
from tests.support import goals
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.lower import subsets
from workbench.evaluate.prepare import parts, splitting
from workbench.evaluate.prepare.conjuncts import Conjuncts
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.language import build
from workbench.language.tree import Literal, Op
from workbench.language.types import SetType

_STEPS = 15_000


@contextmanager
def eagerly_split(chance):
    """Nothing is too small to be split, but sets often get bounds instead."""
    thresholds = {
        "prepare.splitting._FEW_VALUES": 2,
        "prepare.splitting._FEW_SETS": chance.choice([0, 0, 2**22]),
        "prepare.split_binders._FEW_ROUNDS": 0,
        "prepare.split_binders._FEW_QUANTIFIED": 0,
        "prepare.confinement.FEW_VALUES": 2,
        "prepare.confinement.FEW_SETS": 2,
        "lower.inputs.FEW_SETS": 2,
        "lower.inputs._SHORT_LOOP": chance.choice([0, 64]),
        "lower.programs._FEW_INPUTS": 0,
    }
    with ExitStack() as stack:
        for name, value in thresholds.items():
            stack.enter_context(patch(f"workbench.evaluate.{name}", value))
        yield


def failing_at(goal, targets):
    """The goal with a claim that tightens nothing, and is false for just these inputs."""
    inputs = build.bundle(goal.inputs)
    others = build.apply(
        Op.DIFFERENCE,
        build.apply(Op.SET, inputs),
        Literal(SetType(inputs.type), goal.span, frozenset(targets)),
    )
    return replace(goal, claim=build.apply(Op.EQ, build.apply(Op.SIZE, others), build.number(1)))


def difference(expected, tiers, chance, tally):
    goal, reached = expected.goal, [0]
    whole = Evaluation(goal, PYTHON_ONLY, split_variables=False).run()
    with eagerly_split(chance), easily_cut(chance):
        evaluation = Evaluation(goal, tiers)
        outcome = evaluation.run(lambda covered: reached.append(covered.end))
        resumed = evaluation.run(start=reached[-1])
    tally["split"] += evaluation._prepared.split_inputs.leaves != list(goal.inputs)
    tally["resumed"] += reached[-1] > 0
    if outcome.verdict != expected.verdict:
        return f"{outcome} for {expected.verdict}"
    if outcome.verdict == "invalid":
        if not fits(outcome.inputs, expected.failing[0]):
            return f"{outcome} for the counterexample {expected.failing[0]}"
        if outcome.inputs is not None and expected.rejects(outcome.inputs):
            return f"the interpreter rejects {outcome}"
    if (outcome.message, outcome.place) != (whole.message, whole.place) and not chooses(goal):
        return f"{outcome}, but unsplit {whole}"
    return None if resumed == outcome else f"{outcome}, but from {reached[-1]} on {resumed}"


def findings(seed, tally):
    text, chance = admitted(seed), random.Random(seed)
    found = goals(text)
    expectations = [Expectation(found[n], _STEPS) for n in ("inputs", "bound", "negated", "picked")]
    passing = expectations[0].passing
    if passing:  # mostly several, so that it matters which comes first
        targets = passing[chance.randrange(len(passing)) :][: chance.choice([1, None, None])]
        expectations.append(Expectation(failing_at(found["inputs"], targets), _STEPS))
    for expected in (one for one in expectations if one.verdict):
        tally[expected.verdict] += 1
        tiers = NATIVE_AT_ONCE if chance.random() < 0.25 else PYTHON_ONLY
        if fault := difference(expected, tiers, chance, tally):
            yield f"{expected.goal.name}, {tiers.first.name}: {fault}\n{text.split('type T ')[1]}"


def test_split_searches_end_as_whole_ones():
    tally = agreed(findings, range(16))
    runs = tally["valid"] + tally["invalid"]
    for kind in ("valid", "invalid", "split", "resumed"):
        assert tally[kind] > runs / 8, tally


def _in_reverse(variable):
    found = parts.parts_of(variable)
    if found and found.kind is parts.PartKind.ELEMENTS:
        return replace(found, by_key=dict(reversed(found.by_key.items())))
    return found


def _without_the_last(self, *arguments, instances=Conjuncts._instances):
    found = instances(self, *arguments)
    return found and list(found)[:-1]


def _unguarded(test, variable, facts, set_bounds=subsets.set_bounds):
    return (bound._replace(tests=()) for bound in set_bounds(test, variable, facts))


@pytest.mark.parametrize(
    ("owner", "name", "broken", "seeds"),
    [
        (splitting, "parts_of", _in_reverse, range(65, 300, 5)),
        (Conjuncts, "_instances", _without_the_last, range(55, 300, 5)),
        (subsets, "set_bounds", _unguarded, range(60)),
    ],
    ids=["order", "instances", "bounds"],
)
def test_a_broken_version_is_found_out(owner, name, broken, seeds):
    with patch.object(owner, name, broken):
        assert any(compared(findings, [seed])[0] for seed in seeds)
