"""Goals that share what was made of their definitions, in any order, against fresh ones."""

import random
from unittest.mock import patch

from tests.differential.comparison import agreed, compared
from tests.differential.generator import THEMES, generate
from tests.differential.test_tiers import limited
from tests.support import goals
from workbench.evaluate.definitions import Definitions
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.prepare.simplify import Preparer
from workbench.evaluate.python import compiler
from workbench.evaluate.tiers import PYTHON_ONLY, Tier, Tiers

QUICK_ONLY = Tiers(Tier.QUICK, Tier.QUICK)
# If `even` is begun first, `odd` is simplified while `even` still seems to make a choice.
MUTUAL = """
pred odd(n:ℕ[9]);
pred even(n:ℕ[9]) ⇔ (choose b:Bool with b = (n = 0)) ∨ odd(n-1);
pred odd(n:ℕ[9]) ⇔ n > 0 ∧ even(n-1) ∧ (∀k:ℕ[3]. even(n-1) ∧ k < 9);
theorem first(n:ℕ[9]) ⇔ even(n) ⇔ n%2 = 0;
theorem second(n:ℕ[9]) ⇔ odd(n) ⇔ n%2 = 1;
"""


def observed(goal, tiers, definitions):
    """What comes of a goal, and the Python source that is written for it."""
    lines = []
    evaluation = Evaluation(goal, tiers, lines.append, definitions=definitions)
    with patch.object(compiler, "compile", wraps=compile, create=True) as compiling:
        outcome = evaluation.run(limited())
    sources = [call.args[0] for call in compiling.call_args_list]
    if outcome.verdict == "unknown":  # it was stopped, at no fixed place
        return evaluation.covered.total, sources[:1]
    return outcome, evaluation.covered.total, lines, sources


def differences(text, chance, tally):
    found, shared = list(goals(text).items()), Definitions()
    for name, goal in chance.sample(2 * found, 2 * len(found)):
        tiers = QUICK_ONLY if chance.random() < 0.15 else PYTHON_ONLY
        before = shared._kept
        live, fresh = observed(goal, tiers, shared), observed(goal, tiers, None)
        tally["shared" if shared._kept is before else "from nothing"] += 1
        if live != fresh:
            yield f"{name}, {tiers.first.name}: {live} for {fresh} in\n{text}"


def findings(seed, tally):
    return differences(generate(seed), random.Random(seed), tally)


def mutual_findings(seed, tally):
    return differences(MUTUAL, random.Random(seed), tally)


def test_a_goal_comes_out_the_same_after_any_others():
    tally = agreed(findings, range(len(THEMES)))
    assert min(tally["shared"], tally["from nothing"]) > 2 * len(THEMES)


def test_what_a_recursion_has_touched_must_not_be_kept():
    agreed(mutual_findings, range(2))
    with patch.object(Preparer, "is_reusable", True):
        assert compared(mutual_findings, range(2))[0]
