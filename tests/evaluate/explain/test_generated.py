"""The counterexamples of random models are explained, and their lines unfold, without an error."""

import itertools
import random

from tests.differential.comparison import agreed
from tests.differential.generator import THEMES, generate, is_generated
from tests.evaluate.explain.support import flaws
from tests.support import load
from workbench.evaluate.engine import decide
from workbench.evaluate.explain import explain, gist, inspect, outline
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.goals.catalog import subjects

POLLS = 300  # a goal that takes longer to decide is most likely valid


class TooLong(Exception):
    pass


def quickly_decided(goal):
    polls = itertools.count()

    def watch(_):
        if next(polls) > POLLS:
            raise TooLong

    try:
        return decide(goal, PYTHON_ONLY, watch)
    except TooLong:
        return None


def counterexamples(model):
    for subject in subjects(model):
        outcome = is_generated(subject.name) and quickly_decided(subject.goal)
        if outcome and outcome.verdict == "invalid":
            yield subject.goal, outcome.inputs or ()


def wander(model, goal, inputs, generator):
    """Unfold random lines, also those that don't decide, down to a leaf."""
    path = ()
    for _ in range(6):
        lines = explain(model, goal, inputs, path, None)
        expandable = [index for index, line in enumerate(lines) if line.expandable]
        if not expandable:
            break
        path += (generator.choice(expandable),)
    inspect(model, goal, inputs, path, None)


def findings(seed, tally):
    text, generator = generate(seed), random.Random(seed)
    model = load(text)
    for goal, inputs in counterexamples(model):
        gist(model, goal, inputs, None)
        wander(model, goal, inputs, generator)
        for flaw in flaws(outline(model, goal, inputs, None)):
            yield f"{goal.name}: {flaw}\n{text}"
        tally["counterexamples"] += 1


def test_each_counterexample_is_explained_down_to_its_cause():
    assert agreed(findings, range(len(THEMES)))["counterexamples"] > len(THEMES)
