"""Choices as quantifiers against the plain interpreter, on formulas that are dense in choices."""

import pytest

from tests.differential.comparison import agreed, compared
from tests.differential.generator import dense_in_choices
from tests.differential.test_solvers import differences, random_method
from workbench.smt import terms
from workbench.smt.translation import choices, quantified_choices
from workbench.smt.translation.possibility import Possibility
from workbench.smt.translation.quantified_choices import _Outcomes
from workbench.smt.translation.scope import ChoiceScope

SEEDS = range(12)


def mostly_quantifying(chance):
    """The paper's translation has its turns too, as both drop the guards of possible choices."""
    solver, options = random_method(chance)
    return solver, options | {"quantify_choices": chance.random() < 0.85}


def findings(seed, tally):
    return differences(dense_in_choices(seed), seed, tally, mostly_quantifying)


def test_quantified_choices_agree_with_the_interpreter():
    tally = agreed(findings, SEEDS)
    assert min(tally["valid"], tally["invalid"]) > tally.total() / 5


def _for_all_choices(scope, formula, for_some=ChoiceScope.for_some_choices):
    return terms.not_(for_some(scope, terms.not_(formula)))


def _without_guard(candidates, chosen, guarded=choices._Candidates.fits_if_possible):
    return guarded(candidates._replace(possible=terms.TRUE), chosen)


FAULTS = {
    "a negation hides an error": (
        _Outcomes,
        "negated",
        lambda found: _Outcomes(found.false, found.true, terms.FALSE),
    ),
    "a negation only swaps the polarity": (
        _Outcomes,
        "negated",
        lambda found: _Outcomes(terms.not_(found.true), terms.not_(found.false), found.error),
    ),
    "one good choice is enough": (ChoiceScope, "for_some_choices", _for_all_choices),
    "an impossible choice is contradictory": (
        choices._Candidates,
        "fits_if_possible",
        _without_guard,
    ),
    "an instance has no error": (quantified_choices, "gets_through", lambda *_: terms.TRUE),
    "each choice is possible": (Possibility, "_names_a_value", lambda *_: True),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_translation_is_found_out(fault, monkeypatch):
    monkeypatch.setattr(*FAULTS[fault])
    assert any(compared(findings, [seed])[0] for seed in range(40))
