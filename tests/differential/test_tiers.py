"""Each tier of the evaluator against the plain interpreter, on random models.

For a long run: `python -m tests.differential.test_tiers FIRST_SEED LAST_SEED`.
"""

import random
import sys
from dataclasses import replace
from itertools import islice

import pytest

from tests.differential.generator import generate, is_generated
from tests.support import goals
from workbench.evaluate.engine import decide
from workbench.evaluate.native import layout
from workbench.evaluate.tiers import NATIVE_AT_ONCE, OPTIMIZED_AT_ONCE, PYTHON_ONLY
from workbench.goals.goal import Assume
from workbench.interpreter import Interpreter, fates
from workbench.language import build
from workbench.language.limits import with_deep_stack
from workbench.language.tree import Literal, Op

LOOKED_AT = 150


def confined(goal, inputs):
    """The goal for these inputs only."""

    def is_input(values):
        return build.conjunction(
            build.apply(Op.EQ, build.ref(variable), Literal(variable.type, variable.span, value))
            for variable, value in zip(goal.inputs, values, strict=True)
        )

    place = 1 + max(i for i, step in enumerate(goal.steps) if not isinstance(step, Assume))
    among = Assume(build.disjunction(map(is_input, inputs)))
    return replace(goal, steps=(*goal.steps[:place], among, *goal.steps[place:]))


def expectations(goal, generator):
    """Goals, each with its first counterexample or None. Most random goals fail at their first
    input, so each is also confined to some inputs that pass and one that doesn't."""
    seen = list(islice(fates(goal, Interpreter()), LOOKED_AT))
    passing = [inputs for inputs, holds in seen if holds]
    failing = [inputs for inputs, holds in seen if not holds]
    if failing or len(seen) < LOOKED_AT:
        yield goal, next(iter(failing), None)
    if passing and len(goal.inputs) == 3:
        one_failing = failing[-1:] if generator.random() < 0.5 else []
        some = generator.sample(passing, min(len(passing), 12)) + one_failing
        yield confined(goal, some), next(iter(one_failing), None)


def disagreements(seed, tiers):
    generator = random.Random(seed)
    for name, whole in goals(generate(seed, theorems=6, procedures=3, depth=2 + seed % 3)).items():
        for goal, first in expectations(whole, generator) if is_generated(name) else ():
            for tier in tiers:
                outcome = decide(goal, tier)
                known = zip(first or (), outcome.inputs or (), strict=False)
                if outcome.verdict != ("valid" if first is None else "invalid") or any(
                    expected is not None and expected != found for expected, found in known
                ):
                    yield seed, name, tier, first, outcome


@pytest.mark.parametrize("seed", range(15))
def test_all_tiers_find_the_first_counterexample_of_the_reference(seed):
    tiers = [PYTHON_ONLY, OPTIMIZED_AT_ONCE if seed % 5 == 0 else NATIVE_AT_ONCE]
    assert list(disagreements(seed, tiers)) == []


@pytest.mark.parametrize("seed", range(20, 26))
def test_so_do_listed_sets(seed, monkeypatch):
    monkeypatch.setattr(layout, "_WIDEST_MASK", 4)  # only the declared set types keep their masks
    assert list(disagreements(seed, [NATIVE_AT_ONCE])) == []


def long_run(seeds):
    found = 0
    for seed in seeds:
        for disagreement in disagreements(
            seed, [PYTHON_ONLY, NATIVE_AT_ONCE, OPTIMIZED_AT_ONCE][: 2 + (seed % 4 == 0)]
        ):
            print(*disagreement, flush=True)
            found += 1
    print(f"{len(seeds)} models, {found} disagreements")
    return found


if __name__ == "__main__":
    sys.exit(with_deep_stack(lambda: long_run(range(int(sys.argv[1]), int(sys.argv[2]) + 1))) > 0)
