"""The automata and the search for fair cycles, against all the short lassos of a small system.

A lasso that the search gives is confirmed by the plain interpreter, so these catch the other fault:
a property that is called valid although a run refutes it.
"""

import random
from unittest.mock import patch

import pytest

from tests.differential.comparison import agreed, compared
from tests.differential.generator.systems import system
from tests.differential.generator.tangles import tangle
from tests.differential.plain_systems import PlainGraph, loaded
from tests.differential.test_systems import searched
from workbench.evaluate.systems.automaton import Cover, _Tableau
from workbench.evaluate.systems.programs import StateSpace
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.goals.systems.temporal import Negation
from workbench.language.systems import Fairness

_LASSOS = 150


def allowed_verdicts(goal, plain, lassos):
    if plain.has_errors:
        is_refuted = not plain.starts_badly and not plain.has_values(goal.property)
        return {"invalid", "unknown", *([] if is_refuted else ["valid"])}
    if not plain.has_values(goal.property) or plain.is_refuted_by(goal.property, lassos):
        return {"invalid"}
    return {"valid", "invalid"}  # a longer lasso may refute it


def findings(seed, tally):
    chance = random.Random(seed)
    text = system(chance, variables=chance.choice([1, 1, 2]), properties=4, partial=0.01)
    yield from _findings_in(text, chance, tally)
    yield from _findings_in(tangle(chance, properties=6), chance, tally)


def _findings_in(text, chance, tally):
    model = loaded(text)
    subject = model.subject("S")
    plain = PlainGraph(subject.goal.system)
    lassos = [] if plain.has_errors else plain.lassos(_LASSOS)
    for goal in subject.properties:
        tiers = chance.choice([PYTHON_ONLY, NATIVE_AT_ONCE])
        result = searched(model, goal, tiers, chance, tally)
        allowed = allowed_verdicts(goal, plain, lassos)
        tally[result.verdict] += 1
        tally["lassos"] += len(lassos)
        if result.verdict not in allowed:
            said = f"{goal.name} is {result.verdict}: {result.message}"
            yield f"{tiers.first.name}: {said}; plainly it is {allowed}\n{text}"


def test_no_short_lasso_refutes_a_valid_property():
    tally = agreed(findings, range(25))
    assert min(tally["valid"], tally["invalid"]) > 20, tally


def _all_fairness_strong(space, label):
    action, _ = space.action_of(label)
    return action and action.fairness and Fairness(True, action.fairness.is_for_each)


def _wrongly_unless(tableau, number):
    return Cover(true_atoms=frozenset([0]))


def _only_the_first_until(negation, disjuncts):
    numbers = list(disjuncts)
    untils = [number for number in numbers if negation.formulas[number].operator == "U"]
    return [number for number in numbers if number not in untils[1:]]


@pytest.mark.parametrize(
    "fault",
    [
        (StateSpace, "fairness_of", _all_fairness_strong),
        (_Tableau, "_unless", _wrongly_unless),
        (Negation, "_eventually_merged", _only_the_first_until),
    ],
    ids=lambda fault: fault[1],
)
def test_a_fault_is_found_out(fault):
    with patch.object(*fault):
        assert any(compared(findings, [seed])[0] for seed in range(100))
