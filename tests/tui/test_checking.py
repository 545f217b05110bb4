"""Verdicts, conditions and control over what runs."""

import os
import signal
from dataclasses import replace

import pytest

from tests.tui.user import ENDLESS, MODEL, WEAK
from workbench.runner.sweep import Sweep
from workbench.tui.state import results


async def test_four_panes_fill_in(workbench):
    async with workbench() as user:
        await user.sees(r"✓ even valid \w+", "#theorems")
        await user.sees(r"✗ small invalid .* a = 3: twice\(a\) is 6", "#theorems")
        await user.sees("5 ✓ theorem even.* 6 ✗ theorem small", "#source")
        await user.sees(r"SMT-LIB · even .* \(set-logic QF_", "#script")
        await user.sees(r"eval z3-S .* trans solve even ★? ?[\d.]+s? [\d.]+s? ━", "#timing")
        await user.sees("even[^w]*★[^w]*small[^w]*★", "#timing")


async def test_an_edit_makes_only_its_dependants_stale_until_it_is_saved(workbench):
    async with workbench() as user:
        await user.sees("✗ small", "#theorems")
        await user.go_to("6:44")
        await user.type("0")
        await user.sees("✓ even valid .* ~ small stale was ✗ was: a = 3.* ✓ wit", "#theorems")
        await user.press("ctrl+s")
        await user.sees("✓ small valid", "#theorems")


async def test_no_frame_shows_a_verdict_against_another_text(workbench, path):
    async with workbench() as user:
        await user.sees("✓ even", "#theorems")
        frames = []
        user.app.post_display_hook = lambda: frames.append(user.text())
        for remainder, mark in "1✗", "0✓", "2✗":
            path.write_text(MODEL.replace("%2 = 0", f"%2 = {remainder}"), encoding="utf-8")
            await user.sees(f"%2 = {remainder}", "#source")
            await user.sees(f"{mark} even", "#theorems")
        await user.go_to("5:37")
        await user.press("backspace", "0")
        await user.sees("~ even", "#theorems")
        await user.pilot.pause()
        assert frames
        for frame in frames:
            assert ("✗ even" if "%2 = 0" in frame else "✓ even") not in frame


async def test_an_error_is_underlined_and_all_verdicts_are_stale(workbench, path):
    async with workbench() as user:
        await user.sees("✓ even", "#theorems")
        await user.go_to("5:28")
        await user.type("s")
        await user.sees("5 E .* E 5:23 unknown name `twices`; did you mean `twice`", "#source")
        underlined = [user.editor.get_text_range(*at) for at, _ in user.editor._decorations.ranges]
        assert underlined == ["twices"]
        await user.press("ctrl+s", "ctrl+home", "ctrl+n")
        assert user.editor.cursor_location == (4, 22)
        await user.sees("~ even stale .* ~ witness stale .* the text has an error", "#theorems")
        assert "valid" not in user.text("#theorems")
        path.write_text(MODEL, encoding="utf-8")
        await user.sees("✓ even valid", "#theorems")


async def test_notes_are_not_counted_with_errors(workbench):
    async with workbench("val N: ℕ; val M: ℕ;\ntheorem t ⇔ x;\ntheorem u ⇔ ;") as user:
        await user.sees(r"E 2:13 .* \(error 1 of 2\)", "#source")
        assert len(user.bench.texts.draft.diagnostics) > 2


async def test_the_selected_and_then_the_edited_goals_go_first(workbench, session, monkeypatch):
    orders, check = [], session.check

    def noting(outline, wanted):
        orders.append(list(dict.fromkeys(item.goal.name for item in wanted)))
        return check(outline, wanted)

    monkeypatch.setattr(session, "check", noting)
    async with workbench(
        "theorem a ⇔ ⊤;\ntheorem b ⇔ 1 > 0;\ntheorem c ⇔ ⊤;\ntheorem d ⇔ ⊤;\n"
    ) as user:
        await user.sees("✓ d", "#theorems")
        text = "theorem a ⇔ ⊤;\ntheorem b ⇔ 1 > 0;\ntheorem c ⇔ ⊥;\ntheorem d ⇔ ⊥;\n"
        user.editor.rewrite(text)
        await user.go_to(4)
        await user.press("ctrl+s")
        await user.sees("✗ c", "#theorems")
        assert orders[-1] == ["d", "c", "a", "b"]


async def test_an_operation_unfolds_to_its_conditions(workbench):
    async with workbench(WEAK, size=(160, 50)) as user:
        await user.sees(r"▸ ✓ copy \d/\d conditions ◇", "#theorems")
        await user.press("escape", "right", "down")
        await user.sees("Result 0/1 ◇ .* Invariants 2/2 .* Termination .* Advice", "#theorems")
        await user.sees("n = 0, c = 1.* no run fails, but the invariant", "#theorems")
        await user.sees_highlighted("result = n")
        await user.sees(r"copy.result-correct.1 .* theorem copy_result.* \(set-logic", "#script")
        await user.press("d")
        await user.sees("The goal in RISCAL theorem copy_result.* Its translation")
        await user.press("escape", "left")
        await user.misses("Invariants", "#theorems")


async def test_a_vacuous_theorem_is_warned_of(workbench):
    async with workbench("theorem empty(x:ℕ[3]) ⇔ x > 3 ⇒ ⊥;\n") as user:
        await user.sees("✓ empty valid .* △ the theorem is valid only because", "#theorems")
        await user.sees("1 W theorem .* W 1:25 the theorem is valid only", "#source")


async def test_a_long_check_shows_progress_and_can_be_stopped_and_run_again(workbench):
    async with workbench(ENDLESS + "theorem easy ⇔ ⊤;\n", engine="eval") as user:
        await user.sees(r"spin .*(running|\d+%) eval \d\.\d s .*✓ easy", "#theorems")
        await user.press("escape", "x")
        await user.sees("■ spin .*stopped ✓ easy", "#theorems")
        await user.until(lambda: not user.bench.results.unfinished)
        await user.press("r")
        await user.sees(r"spin .*(running|\d+%)", "#theorems")
        await user.press("X")
        await user.until(lambda: not user.bench.results.unfinished)


async def test_a_save_stops_the_work_that_it_outdates(workbench, path):
    async with workbench(ENDLESS, engine="eval") as user:
        await user.sees(r"running|\d+%", "#theorems")
        outdated = user.bench.results._future(user.bench.selected, user.bench.method)
        path.write_text("theorem broken ⇔\n", encoding="utf-8")
        await user.until(outdated.cancelled)


async def test_a_killed_worker_costs_one_attempt(workbench, session):
    # No script and no timing are shown at this size, so nothing takes turns with the evaluation.
    async with workbench(ENDLESS, engine="eval", size=(99, 29)) as user:
        await user.sees(r"(running|\d+%) eval \d\.\d s", "#theorems")
        await user.until(lambda: user.bench.results.unfinished == 1)
        future = user.bench.results._future(user.bench.selected, user.bench.method)
        await user.until(lambda: session.progress(future).running)
        for pid in session.worker_pids():
            os.kill(pid, signal.SIGKILL)
        await user.sees("! spin .*crashed .* the worker was killed", "#theorems")


async def test_filter_by_name_and_by_verdict(workbench):
    async with workbench() as user:
        await user.sees("✓ witness", "#theorems")
        await user.press("escape")
        await user.type("/wit\n")
        await user.misses("even|small", "#theorems")
        await user.sees("SMT-LIB · witness", "#script")
        await user.type("/inval\n")
        await user.sees("/inval .* ✗ small", "#theorems")
        assert "even" not in user.text("#theorems")
        await user.type("/valid\n")
        await user.sees("even .* witness", "#theorems")
        assert "small" not in user.text("#theorems")
        await user.press("escape", "a")
        await user.sees("✓ twice .* even .* small", "#theorems")


async def test_settings_change_parameters_engine_mode_timeout_and_columns(workbench):
    async with workbench() as user:
        await user.sees("✗ small", "#theorems")
        await user.press("f7", "2", "down", "right", "right", "down", "left", "down", "0", "enter")
        await user.sees("The timeout needs a positive number")
        await user.press(
            "backspace", "9", "down", "down", "space", "down", "right", "right", "space", "enter"
        )
        await user.sees("N=2", "#source")
        await user.sees("Theorems · z3-Q .* ✓ small valid z3 .* ✗ witness", "#theorems")
        await user.sees("z3-Q z3-E ms", "#timing")
        assert user.controller.session.limits.timeout == 9


async def test_first_choices_are_a_setting_that_stays_in_view(workbench):
    async with workbench("theorem t ⇔ (choose x:ℕ[3]) = 0;\n") as user:
        await user.sees("✗ t invalid", "#theorems")
        await user.press("f7", "down", "down", "down", "right", "enter")
        await user.sees("first choices", "#source")
        await user.sees("✓ t valid", "#theorems")


async def test_a_parameter_that_spoils_the_model_can_be_mended_in_the_settings(workbench):
    text = "val N: ℕ;\ntype T = ℕ[N-1];\ntheorem t(x:T) ⇔ x < N;\n"
    async with workbench(text, parameters={"N": 0}) as user:
        await user.sees("N=0 .* 2 E", "#source")
        await user.press("f7", "right", "enter")
        await user.sees("✓ t valid", "#theorems")


async def test_a_timeout_is_a_verdict(workbench):
    async with workbench(ENDLESS, engine="eval", timeout=0.2) as user:
        await user.sees(r"\? spin .*timeout .* no answer within 0.2 s", "#theorems")


async def test_names_that_the_model_lacks_are_pointed_out(workbench):
    async with workbench(parameters={"M": 3}, only=("smal", "even")) as user:
        await user.sees("no parameter `M`.* no `smal`; did you mean `small`.* ✓ even", "#theorems")
        assert "witness" not in user.text("#theorems")


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_a_timing_column_confirms_a_verdict_and_is_named(workbench, size):
    async with workbench(size=size, engine="z3") as user:
        if size == (80, 24):
            await user.press("ctrl+l", "ctrl+l")
        await user.sees(r"✓ even valid z3\+eval .* ✗ small invalid z3\+eval", "#theorems")
        await user.sees("3 confirmed", "#theorems")
        await user.press("f4")
        await user.sees(r"✓ valid: .* \(by z3, confirmed by eval\)", "#why")


async def test_a_disagreement_is_flagged(workbench, monkeypatch):
    honest = results._result

    def lying(future, method):
        result = honest(future, method)
        return result and (replace(result, verdict="invalid") if method.engine == "z3" else result)

    monkeypatch.setattr(results, "_result", lying)
    async with workbench() as user:
        await user.sees("! even conflict .* says valid, but z3-S says invalid", "#theorems")
        await user.sees("BUG in riscal-tui: .* Please report it .* engines`", "#theorems")
        await user.sees("!even ✓ valid ✗ invalid", "#timing")


async def test_the_sweep_finds_the_least_failing_size(workbench):
    async with workbench(size=(80, 24)) as user:
        await user.sees("✗ small", "#theorems")
        await user.press("escape", "down", "s", "down", "down", "4", "enter")
        await user.sees("Least N: fails at N=3 .* eval N=4 .* Done.* A eval")
        sweep = user.app.screen._sweep
        await user.press("escape")
        await user.sees("Theorems")
        assert sweep.done


async def test_a_disagreement_in_a_sweep_takes_the_place_of_its_answer(workbench, monkeypatch):
    honest = Sweep.points

    def lying(sweep):
        return [
            replace(point, result=replace(point.result, verdict="invalid"))
            if (point.cell.method, point.cell.value) == ("z3-S", 1)
            else point
            for point in honest(sweep)
        ]

    monkeypatch.setattr(Sweep, "points", lying)
    async with workbench() as user:
        await user.sees("✓ even", "#theorems")
        await user.press("escape", "s")
        await user.sees("! conflict at N=1: BUG in riscal-tui: .* z3-S says invalid.* report it")
        assert "Least N" not in user.text()


async def test_one_key_takes_the_smaller_parameters_at_which_a_goal_fails(workbench):
    text = "val N: ℕ; val M: ℕ;\ntheorem t(x:ℕ[N]) ⇔ x < 2;\n"
    async with workbench(text, engine="smaller", parameters={"N": 50, "M": 7}) as user:
        await user.sees("at the smaller size N=2 it is invalid, for x = 2", "#theorems")
        await user.press("escape", "S")
        await user.sees("N=2 M=7")
