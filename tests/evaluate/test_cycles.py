"""Loops that come back to a state."""

import pytest

from tests.evaluate.explain.support import Explained
from tests.support import goals
from workbench.evaluate.engine import decide
from workbench.evaluate.prepare.cycles import may_cycle
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.interpreter import Interpreter, holds_for
from workbench.language.call_graph import evaluated_operations
from workbench.language.traversal import walk
from workbench.language.tree import Loop

both_tiers = pytest.mark.parametrize("tiers", [PYTHON_ONLY, NATIVE_AT_ONCE])
DOWN = "proc p(x:ℕ[7]): ℕ[7] { var i:ℕ[7] ≔ x; while i ≠ 0 do i ≔ (i+6)%8; return i; }"
BACK = "the loop never ends: it comes back to the same state"
MAY = "the loop may never end: its runs come back to the same states"


def procedure(commands):
    return f"proc p(x:ℕ[7]): () {{ var i:ℕ[999] ≔ x; {commands} }}"


@both_tiers
@pytest.mark.parametrize(
    ("commands", "x", "message"),
    [
        ("while i ≠ 0 do i ≔ (i+6)%8;", 1, f"{BACK}, with i = 1"),
        ("while x = 2 do ;", 2, BACK),
        ("while ⊤ do if i < 900 then i ≔ i+1;", 0, f"{BACK}, with i = 900"),
        ("var u:Bool; var v:Bool; v ≔ ⊤; while v do if i = 9 then { u ≔ ⊤; v ≔ u; }", 0,
         f"{BACK}, with v = true"),
        ("while i = 3 do choose j∈{3,4} then i ≔ j; else ;", 3, MAY),
        ("choose j:ℕ[7] with j = i ∧ j > 4 do i ≔ j;", 5, f"{MAY}, such as i = 5"),
    ],
)  # fmt: skip
def test_it_is_invalid(commands, x, message, tiers):
    text = procedure(commands)
    goal = goals(text)["p"]
    outcome = decide(goal, tiers)
    assert (outcome.verdict, outcome.inputs) == ("invalid", (x,))
    assert outcome.message == message or (message == MAY and outcome.message.startswith(MAY))
    assert text[outcome.place.start :].startswith(("while", "choose"))
    assert not holds_for(goal, outcome.inputs, Interpreter())


@both_tiers
def test_it_is_false_inside_check(tiers):
    assert decide(goals(f"{DOWN} theorem t ⇔ ¬check p;")["t"], tiers).verdict == "valid"


@pytest.mark.parametrize(
    ("loop", "is_watched"),
    [
        ("while i < 9 do { if i = 2 then i ≔ i+2; i ≔ i+1; }", False),
        ("while i > 0 do decreases i; i ≔ i/2;", False),
        ("for j:ℕ[3] do i ≔ j;", False),
        ("while i < 9 do { if i = 2 then i ≔ i-1; i ≔ i+1; }", True),
        ("while i < 9 do i ≔ i+x;", True),
        ("while i < 9 do { var j:ℕ[3] ≔ 0; j ≔ j+1; }", True),
    ],
)
def test_a_measure_or_a_counter_saves_the_watch(loop, is_watched):
    (operation,) = evaluated_operations(goals(procedure(loop))["p"].claim)
    (found,) = (node for node in walk(operation.body) if isinstance(node, Loop))
    assert may_cycle(found) == is_watched


def test_why_shows_the_rounds_up_to_the_return():
    lines = [line.strip() for line in Explained(DOWN).outline()]
    assert "round 4 → i = 1" in lines
    assert "*the state is the same as on entry, so the loop can go on for ever" in lines
