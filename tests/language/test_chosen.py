"""A goal goes through the chosen constants that it depends on, and through no others."""

import pytest

from tests.support import goals, load, verdicts
from workbench.evaluate.engine import decide
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.goals.catalog import subjects

CONSTANTS = """
val a = choose x:ℕ[1];
val c = choose x:ℕ[2];
val d = choose y:ℕ[2] with y ≥ c;
val e = choose y:ℕ[2] with y ≤ c;
val joined = choose y:ℕ[3] with y = a+d;
fun viaCall(): ℕ[2] = d;
"""


@pytest.mark.parametrize(
    ("claim", "inputs"),
    [
        ("c < 2", ["c"]),
        ("d < 2", ["c", "d"]),
        ("viaCall() < 2", ["c", "d"]),
        ("c < a", ["a", "c"]),
        ("e < d", ["c", "d", "e"]),
        ("joined < 2", ["a", "c", "d", "joined"]),
    ],
)
def test_the_inputs_are_the_constants_that_are_read_and_their_dependencies(claim, inputs):
    goal = goals(f"{CONSTANTS} theorem t ⇔ {claim};")["t"]
    assert [variable.name for variable in goal.inputs] == inputs


def test_constants_take_only_values_that_go_together():
    found = verdicts(f"""{CONSTANTS}
        val gap = d-e;
        theorem siblings ⇔ e ≤ viaCall();
        theorem derived ⇔ gap ≥ 0 ∧ joined-a ≥ e;
        theorem apart ⇔ e = d;""")
    assert (found["siblings"], found["derived"], found["apart"]) == ("valid", "valid", "invalid")


def test_a_constant_that_is_not_read_is_not_in_the_counterexample():
    assert decide(goals(f"{CONSTANTS} theorem t ⇔ c < 2;")["t"], PYTHON_ONLY).inputs == (2,)


def test_a_constant_that_is_not_read_does_not_rename_the_variables_of_a_condition():
    def names(text):
        conditions = subjects(load(text))[-1].verification
        return [variable.name for goal in conditions for variable in goal.inputs]

    procedure = "proc p(): () { var i:ℕ[2] ≔ 0; while i < 2 do i ≔ i+1; assert i = 0; }"
    assert "i" in names(procedure)
    assert names(f"val i = choose x:ℕ[1]; {procedure}") == names(procedure)
