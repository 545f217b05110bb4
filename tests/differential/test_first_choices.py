"""Evaluation against the plain interpreter, on random models with first choices."""

import random
from unittest.mock import patch

from tests.differential.comparison import agreed, compared
from tests.differential.expectation import Expectation, fits
from tests.differential.generator import THEMES, dense_in_choices, generate, is_generated
from tests.differential.generator.admitted import admitted
from tests.differential.test_tiers import limited
from tests.support import checked
from workbench.evaluate.engine import decide
from workbench.evaluate.lower import taking
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.goals.catalog import subjects
from workbench.goals.first_choices import follows_from_all_choices, takes_first


def goals_by_name(text, choices):
    model = checked(text, choices)
    found = [] if model.rejected else subjects(model)
    wanted = (s for s in found if is_generated(s.name) or s.name in ("bound", "picked"))
    return {subject.name: subject.goal for subject in wanted}


def difference(expected, tiers):
    outcome = decide(expected.goal, tiers, limited())
    is_first = not expected.failing or fits(outcome.inputs, expected.failing[0])
    if outcome.verdict != expected.verdict or not is_first:
        return f"{outcome} for {expected.failing[:1]}"
    return None


def findings(seed, tally):
    text = (generate, dense_in_choices, admitted)[seed % 3](seed // 3)
    chance = random.Random(seed)
    under_all = goals_by_name(text, "all")
    for name, goal in goals_by_name(text, "first").items():
        if not takes_first(goal) or (whole := Expectation(goal)).verdict is None:
            continue
        tally[whole.verdict] += 1
        confined = [whole.confined(chance)] if whole.passing and whole.failing else []
        for expected in [whole, *confined]:
            for tiers in (PYTHON_ONLY, NATIVE_AT_ONCE):
                if expected.verdict and (found := difference(expected, tiers)):
                    yield f"{name}, from {tiers.first.name}: {found}\n{text}"
        is_for_solvers = name in under_all and follows_from_all_choices(goal)
        if is_for_solvers and whole.failing and Expectation(under_all[name]).verdict == "valid":
            yield f"{name} is valid under all choices, and so a solver would say\n{text}"


def test_evaluation_takes_the_choices_that_the_interpreter_takes():
    tally = agreed(findings, range(2 * len(THEMES)))
    assert min(tally["valid"], tally["invalid"]) >= 3


def test_the_comparison_notices_a_choice_that_goes_on_past_the_first():
    def until_the_last(lowering, steps, found):
        note = lambda: lowering.code.assign(found, taking.TRUE)  # noqa: E731
        taking.searches.search(lowering, steps, note, ordered=True)

    with patch.object(taking, "_until_found", until_the_last):
        assert any(compared(findings, [seed])[0] for seed in range(len(THEMES)))
