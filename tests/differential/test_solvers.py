"""The evaluator against each solver, on random models under random options.

For a long run: `python -m tests.differential.test_solvers FIRST_SEED LAST_SEED`.
"""

import random
import sys
from collections import Counter

import pytest

from tests.differential.generator import generate, is_generated
from tests.smt.solving import INSTALLED, OutOfTime, verdict
from tests.support import goals
from workbench.evaluate.engine import decide
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.language.limits import with_deep_stack

UNDECIDED = ("timeout", "unknown", "unsupported")


def random_options(generator):
    return {
        "quantifiers": generator.choice(["skolemize", "skolemize", "expand", "keep"]),
        "skolem_heuristic": generator.random() < 0.5,
        "eliminate_choices": generator.random() < 0.5,
        "inline_definitions": generator.random() < 0.5,
    }


def comparisons(seed):
    """For each goal: what it is, the evaluator's verdict and a solver's."""
    generator = random.Random(seed)
    for name, goal in goals(generate(seed, depth=2 + seed % 3, loops=False)).items():
        if is_generated(name):
            solver, options = generator.choice(INSTALLED), random_options(generator)
            if solver == "yices" and options["quantifiers"] == "keep":
                solver = "z3"
            try:
                found = verdict(goal, solver, seconds=2, **options)
            except OutOfTime:
                found = "timeout"
            if found not in UNDECIDED:
                yield (seed, name, solver, options), decide(goal, PYTHON_ONLY).verdict, found


@pytest.mark.parametrize("seed", range(8))
def test_solvers_agree_with_the_evaluator(seed):
    compared = list(comparisons(seed))
    assert [case for case in compared if case[1] != case[2]] == []
    assert len(compared) >= 5


def long_run(seeds):
    tally = Counter()
    for seed in seeds:
        for case, expected, found in comparisons(seed):
            tally[found if found == expected else "different"] += 1
            if found != expected:
                print(case, expected, found, flush=True)
    print(dict(tally))
    return tally["different"]


if __name__ == "__main__":
    sys.exit(with_deep_stack(lambda: long_run(range(int(sys.argv[1]), int(sys.argv[2]) + 1))) > 0)
