"""The explanation tree and the prompt for expressions."""

import pytest

from tests.tui.user import PATIENCE, WEAK
from workbench.tui.state import requests


@pytest.mark.parametrize("engine", ["eval", "z3"])
async def test_the_tree_marks_what_decides_and_calls_can_be_entered(workbench, engine):
    async with workbench(engine=engine, parameters={"N": 3}) as user:
        await user.sees("✗ small", "#theorems")
        await user.press("escape", "down", "enter")
        await user.sees(
            r"a = 3 .* a ≥ 0 → true ▾ ● twice\(a\) < 6 → false .* twice\(a\) → 6", "#why"
        )
        assert "a+a" not in user.text("#why")
        await user.press("j", "j", "k", "down", "down", "down")
        await user.sees_highlighted("twice(a)")
        await user.press("right")
        await user.sees(r"a\+a → 6", "#why")
        await user.press("left", "g")
        await user.misses(r"a\+a", "#why")
        assert user.editor.has_focus
        assert user.editor.cursor_location == (5, 31)


async def test_a_valid_existential_has_a_witness(workbench):
    async with workbench() as user:
        await user.sees("✓ witness", "#theorems")
        await user.press("escape", "end", "w")
        await user.sees("● k = 3", "#why")
        await user.press("escape")
        await user.sees("Timing")


async def test_a_procedure_shows_its_trace_and_the_place_of_its_error(workbench):
    text = "proc p(): ℕ[2] {\n var i:ℕ[2] ≔ 0;\n while ⊤ do i ≔ i+1;\n return i;\n}\n"
    async with workbench(text) as user:
        await user.sees(r"✗ p .*\(line 3\)", "#theorems")
        await user.press("f4")
        await user.sees("round 1.* round 2.* round 3", "#why")


async def test_a_stale_goal_keeps_its_explanation(workbench):
    async with workbench() as user:
        await user.sees("✗ small", "#theorems")
        await user.go_to("6:44")
        await user.press("0", "f4")
        await user.sees(r"small · stale .* a = 3 .* twice\(a\) < 6 → false", "#why")


async def test_expressions_are_evaluated_in_the_model(workbench):
    async with workbench() as user:
        await user.sees("✓ even", "#theorems")
        await user.press("f9")
        await user.type("twice(N)\n")
        await user.sees(r"› twice\(N\) 10")
        await user.type("choose x:nat with x <=\t 1\n")
        await user.sees("x ≤ 1 0 1 2 possible values")
        await user.type("twice(9)\n")
        await user.sees(r"\^ ✗ .*9")
        await user.press("up", "up", "up", "enter")
        await user.sees(r"✗ .* › twice\(N\) 10")


async def test_a_counterexample_is_looked_at_computed_with_and_exported(workbench, tmp_path):
    text = "theorem t(r:Set[Tuple[ℕ[1],ℕ[1]]]) ⇔ ⟨0,1⟩ ∈ r ⇒ ∃x:ℕ[1]. x > 0 ∧ ⟨x,0⟩ ∈ r;\n"
    file = tmp_path / "tree.txt"
    file.write_text("mine")
    async with workbench(text) as user:
        await user.sees("✗ t", "#theorems")
        await user.press("f4", "*")
        await user.sees("x = 0 → false fails: x > 0 .* x → 0", "#why")
        await user.press("V")
        await user.sees("r 0 1 0 · ● 1 · ·")
        await user.press("escape", ":")
        await user.type("r ∩ {}\n")
        await user.sees(r"r = \{⟨0,1⟩\} › r ∩ \{\} \{\}")
        await user.press("escape", "e")
        await user.type(f"{file}\n")
        await user.sees("exists already")
        assert file.read_text() == "mine"
        await user.press("r")
        await user.is_told("Wrote")
        assert "(fails: ⟨x,0⟩ ∈ r)" in file.read_text(encoding="utf-8")


async def test_each_key_of_a_burst_goes_to_another_counterexample(workbench, monkeypatch):
    monkeypatch.setattr(requests, "_LONGEST_CATCHING_UP", PATIENCE)
    async with workbench("theorem t(x:ℕ[9]) ⇔ x%2 = 0;", size=(80, 24)) as user:
        await user.sees("✗ t", "#theorems")
        await user.press("f4", "]", "]", "]")
        await user.sees("another counterexample.* x = 7", "#why")
        await user.press("1", "x", "f4", "]")
        await user.is_told("This counterexample is stale")


async def test_why_goes_to_the_condition_that_is_not_proved(workbench):
    async with workbench(WEAK, size=(80, 24)) as user:
        await user.sees("◇ not proved: the invariant", "#theorems")
        await user.press("f4")
        await user.sees("Why · copy.result-correct.1 .* no run fails", "#why")
