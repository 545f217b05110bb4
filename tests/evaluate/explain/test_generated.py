"""The counterexamples of random models are explained, and their lines unfold, without an error.

For a long run: `python -m tests.evaluate.explain.test_generated FIRST_SEED LAST_SEED`.
"""

import itertools
import random
import sys

import pytest

from tests.differential.generator import generate, is_generated
from tests.evaluate.explain.support import flaws
from tests.support import load
from workbench.evaluate.engine import decide
from workbench.evaluate.explain import explain, gist, outline
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.goals.catalog import subjects
from workbench.language.limits import with_deep_stack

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


def explained(seed):
    """For each counterexample of one model, its goal's name and the flaws of its explanation."""
    model, generator = load(generate(seed, theorems=5, procedures=2)), random.Random(seed)
    for goal, inputs in counterexamples(model):
        gist(model, goal, inputs, None)
        wander(model, goal, inputs, generator)
        yield goal.name, list(flaws(outline(model, goal, inputs, None)))


@pytest.mark.parametrize("seed", range(5))
def test_each_counterexample_is_explained_down_to_its_cause(seed):
    found = dict(explained(seed))
    assert found and not any(found.values()), found


def long_run(seeds):
    total = flawed = 0
    for seed in seeds:
        for name, found in explained(seed):
            total += 1
            if found:
                print(seed, name, *found, flush=True)
                flawed += 1
    print(f"{len(seeds)} models, {total} counterexamples, {flawed} flawed explanations")
    return flawed


if __name__ == "__main__":
    sys.exit(with_deep_stack(lambda: long_run(range(int(sys.argv[1]), int(sys.argv[2]) + 1))) > 0)
