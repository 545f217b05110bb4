"""Choices as quantifiers against the plain interpreter, on formulas that are dense in choices."""

from tests.differential.comparison import agreed
from tests.differential.generator import dense_in_choices
from tests.differential.test_solvers import differences, random_method


def mostly_quantifying(chance):
    """The paper's translation has its turns too, as both drop the guards of possible choices."""
    solver, options = random_method(chance)
    return solver, options | {"quantify_choices": chance.random() < 0.85}


def findings(seed, tally):
    return differences(dense_in_choices(seed), seed, tally, mostly_quantifying)


def test_quantified_choices_agree_with_the_interpreter():
    tally = agreed(findings, range(12))
    assert min(tally["valid"], tally["invalid"]) > tally.total() / 5
