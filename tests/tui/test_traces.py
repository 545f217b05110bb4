"""Systems in the workbench: their rows, their traces, and walks by hand."""

import pytest

from tests.tui.front import Front
from tests.tui.user import PATIENCE
from workbench.evaluate.coverage import Searched
from workbench.runner.results import Progress
from workbench.tui.state import requests
from workbench.tui.views import runs
from workbench.tui.views.source import verdict_marks
from workbench.tui.views.theorems import summary

MODEL = """\
shared system Up {
  var x:ℕ[3] = 0;
  var seen:Array[3,Bool] = Array[3,Bool](⊥);
  invariant x ≤ 3;
  invariant x ≠ 2;
  ltl □(⟦ x = 0 ⟧ ⇒ ◇⟦ x = 1 ⟧);
  ltl ⟦ x = 0 ⟧;
  action up() with x < 3; { x ≔ x+1; }
  action look() with x < 3; { seen[x] ≔ ⊤; }
}
"""
FAULTY = """\
shared system F {
  var x:ℕ[1] = 0;
  action add(d:ℕ[2]) with 2/(2-d) > 0; { x ≔ x+d; }
}
"""


def opened(session, text):
    front = Front(session)
    front.open(text)
    front.decide_all()
    return front


def shown_rows(front):
    """Gives the lines of the Trace pane, without the arrows that unfold them."""
    run = front.bench.run
    table = runs.RunTable(run, 100, front.bench.is_run_stale)
    rows = (row for index in range(run.row_count) for row in table.row(index))
    return [" ".join(row.content.plain.replace("▸", "").split()) for row in rows]


def heading(front):
    return " ".join(text.plain for text in runs.heading(front.bench))


def walk_through(front, name, *calls):
    front.controller.runs.walk(front.goal(name))
    walk = front.bench.walk
    for call in calls:
        front.answer("walk")
        ahead = [getattr(row, "call", None) for row in walk.ahead]
        front.controller.runs.go_to_row(len(walk.steps) + ahead.index(call))
        assert walk.take()
    front.answer("walk")
    return walk


def test_properties_are_shown_counted_and_marked_without_unfolding(session):
    front = opened(session, MODEL)
    assert "2 steps: up(), up() ✗ ltl.1" in front.rows()
    assert summary(front.bench) == "1 ✓  2 ✗"
    marks = {row: mark for row, (mark, _) in verdict_marks(front.bench, range(10)).items()}
    assert marks == {0: "✗", 5: "✗", 6: "✓"}
    assert "Advice" not in front.rows()
    front.controller.unfold("Up")
    front.decide_all()
    assert "Invariants 5/6 ✗" in front.rows()
    assert "Advice 2/3 △" in front.rows()


def test_a_search_shows_how_far_it_has_got(session):
    front = Front(session)
    front.session.progress = lambda _: Progress(2, None, ("eval",), Searched(12_000, 7, 6_000))
    front.open(FAULTY)
    assert "12,000 states, depth 7, 6,000 a second" in front.rows()


@pytest.mark.parametrize(
    ("text", "name", "last_rows"),
    [
        (MODEL, "Up", ["1 up() x = 1", "✗ 2 up() x = 2"]),
        (
            MODEL,
            "Up.ltl.1",
            ["0 start x = 0, seen = [false,false,false]", "↻ 1 look() seen[0] = true"],
        ),
        (FAULTY, "F", ["0 start x = 0", "✗ add(2) stops with an error"]),
    ],
    ids=["invariant", "loop", "error"],
)
def test_a_trace_marks_where_it_fails_or_loops(session, text, name, last_rows):
    front = opened(session, text)
    front.controller.select(name)
    assert shown_rows(front)[-2:] == last_rows
    assert front.bench.run.cursor == front.bench.run.row_count - 1


def test_a_trace_stays_while_the_model_is_mended(session):
    front = opened(session, MODEL)
    front.save(MODEL.replace("x ≠ 2", "x ≠ 4"))
    assert heading(front) == "~ stale, was invalid: the invariant `x ≠ 2` is false"
    assert len(shown_rows(front)) == 3
    front.decide_all()
    assert heading(front).startswith("✓ valid")


def test_a_walk_lists_the_errors_beside_the_steps(session):
    front = opened(session, FAULTY)
    walk = walk_through(front, "F", "start", "add(1)", "add(0)")
    step, in_body, in_guard = shown_rows(front)[3:]
    assert step == "→ add(0) no change"
    assert in_body.startswith("✗ add(1) stops with an error: the new value of `x` is 2")
    assert in_guard.startswith("✗ add(2) stops with an error")
    assert "2 errors · the same state as after step 1" in heading(front)
    walk.go_back()
    walk.go_back()
    front.answer("walk")
    assert shown_rows(front)[walk.cursor] == "→ add(1) x = 1"


def test_a_walk_is_made_again_after_a_save(session):
    front = opened(session, MODEL)
    walk_through(front, "Up", "start", "look()", "up()", "up()")
    front.save(MODEL.replace("x ≔ x+1", "x ≔ x+3"))
    front.answer("retrace")
    front.answer("walk")
    assert shown_rows(front)[1:] == ["1 look() seen[0] = true", "2 up() x = 3"]
    assert (
        heading(front) == "Step 3, up(), is no longer possible. No action is enabled in this state"
    )


async def test_why_and_the_calculator_follow_a_trace_and_a_walk(workbench):
    async with workbench(MODEL, size=(80, 24), engine="eval") as user:
        await user.sees("✗ Up .* ✗ ltl.1", "#theorems")
        await user.press("escape", "t", "]")
        await user.is_told("A system has no table")
        await user.is_told("Only one run is known")
        await user.press("enter", "enter")
        await user.sees("after step 2, up.* ● x ≠ 2 → false", "#why")
        await user.press("[")
        await user.sees("invariant x ≤ 3 → true ▸ invariant x ≠ 2 → true", "#why")
        await user.press("escape", "right")
        await user.sees(r"1 up\(\) x = 1 state x = 1, seen = \[false,false,false\]", "#trace")
        await user.sees_highlighted("up")
        await user.press("H")
        await user.sees("2 possible steps", "#trace")
        await user.press("enter")
        await user.sees("✗ the invariant `x ≠ 2` is false", "#trace")
        await user.press("backspace", ":")
        await user.type("x+10\n")
        await user.sees(r"In Up after step 1: x = 1.* x\+10 11")
        await user.press("escape", "escape")
        await user.sees("✗ Up", "#theorems")


async def test_why_stands_beside_a_trace_and_is_exported_with_it(workbench, path):
    async with workbench(MODEL, engine="eval") as user:
        await user.sees("✗ ltl.1", "#theorems")
        await user.go_to(6)
        await user.until(lambda: user.bench.selected_name == "Up.ltl.1")
        await user.press("f4", "home")
        await user.sees("step 1 repeats for ever", "#trace")
        await user.sees("after step 0.* x = 0 → true ▸ x = 1 → false", "#why")
        await user.press("E", "ctrl+u")
        await user.type("why.txt\n")
        await user.is_told("Wrote why.txt")
    handout = " ".join(path.with_name("why.txt").read_text(encoding="utf-8").split())
    assert "↻ 1 look() seen[0] = true step 1 repeats for ever After step 0 x = 0" in handout


async def test_why_leaves_a_tables_row_for_the_trace_beside_it(workbench):
    async with workbench("pred p(x:Bool) ⇔ x;\n" + MODEL, engine="eval") as user:
        await user.sees("✗ Up", "#theorems")
        await user.sees("alt.w Walk")
        await user.press("ctrl+r")
        await user.sees("2 admitted", "#table")
        await user.press("enter")
        await user.sees("a row of its table", "#why")
        await user.press("T")
        await user.sees("after step 2", "#why")


async def test_keys_in_a_burst_each_take_their_step(workbench, monkeypatch):
    monkeypatch.setattr(requests, "_LONGEST_CATCHING_UP", PATIENCE)
    async with workbench(MODEL, size=(80, 24), engine="eval") as user:
        await user.sees("✗ Up", "#theorems")
        await user.press("alt+w", "enter", "down", "enter", "enter", "u", "down", "enter")
        assert [step.call for step in user.bench.walk.steps] == ["start", "look()", "look()"]
