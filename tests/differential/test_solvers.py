"""Each solver against the plain interpreter, on random models under random options."""

import random

import pytest

from tests.differential.comparison import agreed
from tests.differential.expectation import expectations
from tests.differential.generator import THEMES, generate
from tests.smt.solving import INSTALLED, QUICKEST, OutOfTime, believed
from workbench.smt.options import Options
from workbench.smt.solvers.catalog import supports

UNDECIDED = ("timeout", "unknown", "unsupported")


def random_method(chance):
    """Most goals go to the solver that is quickest to start, since all get the same translation."""
    solver = chance.choice(INSTALLED) if chance.random() < 0.4 else QUICKEST
    quantifiers = chance.choice(["skolemize", "skolemize", "expand", "keep"])
    return solver if supports(solver, Options(quantifiers)) else "z3", {
        "quantifiers": quantifiers,
        "skolem_heuristic": chance.random() < 0.5,
        "eliminate_choices": chance.random() < 0.5,
        "inline_definitions": chance.random() < 0.5,
        "unroll": chance.choice([None, None, 1, 2, 3]),
    }


def answer(expected, solver, options):
    def fails(inputs):
        return not expected.rejects(inputs)

    try:
        return believed(expected.goal, solver, 1, fails, **options)
    except OutOfTime:
        return "timeout"


def findings(seed, tally):
    text, chance = generate(seed), random.Random(seed)
    for name, expected in expectations(text, chance, tally):
        solver, options = random_method(chance)
        found = answer(expected, solver, options)
        if found == expected.verdict or found in UNDECIDED:
            tally[found] += 1
        else:
            yield f"{name}, {solver}, {options}: {found} for {expected.verdict}\n{text}"


@pytest.mark.parametrize("round_", range(2))
def test_solvers_agree_with_the_interpreter(round_):
    tally = agreed(findings, range(round_ * len(THEMES), (round_ + 1) * len(THEMES)))
    assert min(tally["valid"], tally["invalid"]) > tally.total() / 8
