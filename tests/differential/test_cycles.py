"""Loops that may come back to a state, in each tier, against the plain interpreter."""

import random
from collections import Counter
from unittest.mock import patch

from tests.differential.comparison import agreed, compared
from tests.differential.expectation import Expectation
from tests.differential.test_tiers import difference
from tests.support import goals
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.lower import cycles
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY

_CONDITIONS = ["i ≠ 0", "i ≠ j", "j < 3", "i < 7 ∨ j = 1", "|s| < 3", "i ≠ choose k:D with k > 5"]
_STEPS = [
    *("i ≔ (i+{n})%8;", "i ≔ (i⋅{n}+1)%8;", "i ≔ i/2;", "if j < 3 then j ≔ j+1;"),
    *("if i = {n} then j ≔ (j+1)%4;", "if i < 7 then i ≔ i+1; else j ≔ 3;", "s ≔ s ∪ {{j}};"),
    *("s ≔ s \\ {{i}};", "i ≔ choose k:D with k = i/2 ∨ k = i/4;", "assert i+j ≠ 9;"),
    *("choose k:D with k > i ∧ k ≤ i+2 then i ≔ k; else j ≔ 3;", "while i%4 = {n} do i ≔ i⋅j%8;"),
    "choose k∈s with k ≠ j do {{ s ≔ s \\ {{k+{n}%2}}; }}",
]


def model(chance):
    steps = " ".join(step.format(n=chance.randrange(1, 5)) for step in chance.sample(_STEPS, 3))
    loop = chance.choice(["while {0} do {{ {1} }}", "do {{ {1} }} while {0};"])
    return f"""type D = ℕ[7];
    proc p(x:D): D {{
      var i:D ≔ x; var j:ℕ[3] ≔ 0; var s:Set[ℕ[3]] ≔ ∅[ℕ[3]];
      {loop.format(chance.choice(_CONDITIONS), steps)}
      return i;
    }}
    theorem t(x:D) ⇔ check p with {{x}};"""


def findings(seed, tally):
    chance = random.Random(seed)
    text = model(chance)
    expected = Expectation(goals(text)[chance.choice("ppt")], steps=60_000)
    if not expected.is_complete:
        return
    tally.update(passing=len(expected.passing), failing=len(expected.failing))
    for tiers in PYTHON_ONLY, NATIVE_AT_ONCE:
        with patch.object(cycles, "_UNWATCHED_ROUNDS", chance.choice([1, 1, 2, 32])):
            excused = Counter()
            found = difference(Evaluation(expected.goal, tiers), expected, excused)
        if found or excused:
            yield f"{tiers.first.name}: {found or 'a run does not end'}\n{text}"


def test_a_loop_is_invalid_just_if_it_can_go_on_for_ever():
    tally = agreed(findings, range(12))
    assert min(tally["passing"], tally["failing"]) > 15, tally


def test_a_state_with_a_variable_missing_is_found_out():
    assigned = cycles.assigned_variables
    with patch.object(cycles, "assigned_variables", lambda loop: assigned(loop)[:2]):
        assert any(compared(findings, [seed])[0] for seed in range(20))
