"""The way from a text to its verdicts, with no screen, and with the answers given by hand."""

from dataclasses import replace

import pytest

from tests.tui.user import MODEL, WEAK
from workbench.runner.results import JobFailed
from workbench.tui.views.theorems import theorem_rows
from workbench.tui.views.why import why_rows

MENDED = MODEL.replace("< 6", "< 60")
BROKEN = MODEL + "theorem"


def test_a_model_that_is_opened_is_analysed_once_and_then_checked(front):
    front.pause()
    assert len(front.session.asked["analyse"]) == 1
    assert front.session.order == ["even", "small", "witness"]
    front.decide("small", "invalid")
    assert [front.word(name) for name in ("even", "small")] == ["waiting", "invalid"]


def test_typing_makes_verdicts_stale_at_once_and_is_analysed_after_a_pause(front):
    front.decide("even", "valid")
    checked = dict(front.session.checks)
    for text in (MODEL + " ", MENDED):
        front.controller.typed(text)
    assert (front.word("even"), front.analysing()) == ("stale", [])
    front.pause()
    assert front.analysing() == [MENDED]
    front.finish_analyses()
    assert [front.word(name) for name in ("even", "small")] == ["valid", "stale"]
    assert front.session.checks == checked


def test_undoing_to_the_saved_text_needs_no_analysis_and_outlasts_a_late_one(front):
    front.decide("even", "valid")
    front.controller.typed(BROKEN)
    front.pause()
    front.controller.typed(MODEL)
    assert front.word("even") == "valid"
    front.finish_analyses()
    assert front.word("even") == "valid"
    assert not front.bench.texts.last_draft.rejected


@pytest.mark.parametrize("is_analysed_first", [False, True])
def test_a_save_shares_the_analysis_of_the_typed_text(front, is_analysed_first):
    front.controller.typed(MENDED)
    front.pause()
    if is_analysed_first:
        front.finish_analyses()
    front.controller.saved(MENDED)
    front.finish_analyses()
    assert [text for (text, *_), _ in front.session.asked["analyse"]] == [MODEL, MENDED]
    assert front.session.order == ["small", "even", "witness"]


def test_the_answer_for_an_overtaken_save_is_never_used(front):
    front.controller.saved(BROKEN)
    (((_, parameters, _), late),) = front.session.open("analyse")
    late.set_result(front.real.analyse(BROKEN, parameters).result())
    front.controller.saved(MENDED)
    front.run()
    assert not front.bench.texts.is_halted
    front.finish_analyses()
    assert front.bench.outline.version.text == MENDED


def test_a_change_on_disk_is_checked_but_stale_under_other_text_in_the_editor(front):
    front.controller.saved(MENDED)
    front.finish_analyses()
    front.decide("small", "valid")
    assert front.word("small") == "stale"
    front.controller.typed(MENDED)
    assert front.word("small") == "valid"


def test_a_saved_error_stops_all_work_and_keeps_what_is_finished(front):
    front.decide("even", "valid")
    front.save(BROKEN)
    assert front.session.order == ["even"]
    front.save(MODEL)
    assert [front.word(name) for name in ("even", "small")] == ["valid", "waiting"]


def test_a_failed_analysis_is_an_error_until_running_again_reloads(front):
    front.controller.typed(MENDED)
    front.controller.saved(MENDED)
    front.session.open("analyse")[0][1].set_exception(JobFailed("out of memory"))
    front.run()
    (error,) = front.bench.texts.draft.diagnostics
    assert error.message == "the model can't be loaded: out of memory"
    assert not front.controller.run_again([front.goal("small")])
    front.controller.saved(MENDED)
    front.finish_analyses()
    assert front.word("small") == "waiting"


def test_new_parameters_make_verdicts_stale_until_the_model_is_analysed_with_them(front):
    front.decide("small", "invalid")
    front.controller.configure(replace(front.bench.settings, parameters={"N": 2}))
    assert front.word("small") == "stale"
    front.finish_analyses()
    assert (front.word("small"), front.bench.parameters) == ("waiting", {"N": 2})


def test_only_the_goal_on_which_the_selection_rests_goes_first_and_is_translated(front):
    for name in ("small", "witness"):
        front.controller.select(name)
    assert (front.goals_of("translate"), front.session.order[0]) == ([], "even")
    front.pause()
    assert (front.goals_of("translate"), front.session.order[0]) == (["witness"], "witness")
    front.controller.select("even")
    assert front.goals_of("translate") == []


def test_gists_and_explanations_are_fetched_for_visible_panes_and_never_by_drawing(front):
    front.controller.select("witness")
    for name in ("small", "witness"):
        front.decide(name, "invalid")
    theorem_rows(front.bench)
    list(why_rows(front.bench, front.bench.selected, front.bench.explanation))
    assert front.goals_of("gist") == front.goals_of("explain") == []
    front.controller.set_visible(["theorems", "why"])
    assert front.goals_of("gist") == front.goals_of("explain") == ["witness"]
    front.session.open("gist")[0][1].set_result("k is 3")
    front.run()
    assert (front.bench.gist(front.goal("witness")), front.goals_of("gist")) == (
        "k is 3",
        ["small"],
    )
    front.controller.typed(MENDED)
    front.controller.select("even")
    assert (front.bench.explanation, front.goals_of("explain")) == (None, [])


def test_many_operations_are_listed_one_by_one_and_planned_for_in_few_rounds(front, monkeypatch):
    head, _, procedure = WEAK.partition("\n")
    front.save(head + "".join(procedure.replace("copy", f"copy{n}") for n in range(20)))
    listed_at_each_plan, check = [], front.session.check

    def noting(outline, wanted):
        listed_at_each_plan.append(len(front.bench.parts))
        return check(outline, wanted)

    monkeypatch.setattr(front.session, "check", noting)
    while waiting := front.session.open("verification"):
        ((_, future),) = waiting
        future.set_result([])
        front.run()
    assert listed_at_each_plan == [1, 2, 4, 8, 16, 20]


def test_only_another_kind_of_method_confirms_a_verdict(front):
    for engine in ("auto", "eval"):
        front.decide("even", "valid", engine)
    front.decide("small", "invalid")
    front.decide("small", "timeout", "z3")
    assert "+" not in front.rows()
    front.decide("even", "valid", "z3")
    assert "✓ even valid eval+z3 " in front.rows()
    assert "✓ even valid eval+ " in front.rows(width=33)


def test_a_column_that_is_added_later_can_contradict_a_confirmed_verdict(front):
    for engine in ("auto", "eval", "z3"):
        front.decide("even", "valid", engine)
    assert "✓ even valid eval+z3 " in front.rows()
    front.controller.configure(front.bench.settings, ["eval", "z3", "cvc5"])
    front.decide("even", "invalid", "cvc5")
    assert front.word("even") == "conflict"


def test_a_confirmation_leaves_the_explanation_as_it_is_unfolded(front):
    front.controller.set_visible(["why", "timing"])
    front.decide("even", "invalid")
    tree = front.bench.explanation
    front.decide("even", "invalid", "z3")
    assert tree is not None
    assert front.bench.explanation is tree


@pytest.mark.parametrize("main", ["valid", "invalid", "timeout", None])
def test_a_disagreement_of_any_two_methods_takes_the_place_of_the_verdict(front, main):
    front.controller.set_visible(["theorems", "why", "timing"])
    if main:
        front.decide("even", main)
    front.decide("even", "valid", "eval")
    front.decide("even", "invalid", "z3")
    assert "! even conflict" in front.rows()
    assert "eval says valid" in front.rows()
    assert " says invalid" in front.rows()
    assert "`riscal-tui engines`" in front.rows()
    assert front.bench.explanation is None


def test_the_message_of_a_valid_result_is_shown_in_the_list_and_in_why(front):
    front.decide("even", "valid", message="this mode is unreliable")
    assert "△ this mode is unreliable" in front.rows()
    rows = why_rows(front.bench, front.goal("even"), None)
    assert "△ this mode is unreliable" in [row.content.plain.strip() for row in rows]


@pytest.mark.parametrize("engine", ["auto", "z3"])
def test_a_cross_check_gives_the_verdict_and_stays_out_of_the_timing_table(front, engine):
    columns = front.bench.timed_methods()
    front.controller.configure(replace(front.bench.settings, engine=engine, cross_check=True))
    assert front.bench.method.cross_check
    assert front.bench.timed_methods() == columns


def test_a_hidden_pane_costs_no_work_and_keeps_what_it_has_found(front):
    front.decide("even", "valid")
    front.decide("even", "invalid", "z3")
    front.pause()
    front.controller.set_visible(["source", "theorems"])
    front.pause()
    assert [key[1:] for key in front.session.checks if key[2] != "auto"] == [("even", "z3")]
    assert (front.goals_of("translate"), front.word("even")) == ([], "conflict")
    front.controller.select("small")
    front.pause()
    assert front.goals_of("translate") == []
    front.controller.set_visible(["script"])
    front.pause()
    running = [key[1:] for key, future in front.session.checks.items() if not future.done()]
    assert [key for key in running if key[1] != "auto"] == [("small", "z3")]
    front.answer("translate")
    script = front.bench.script.value
    for visible in (["why"], ["script"]):
        front.controller.set_visible(visible)
        front.pause()
    assert front.bench.script.value is script is not None


def why_text(front):
    rows = why_rows(front.bench, front.bench.selected, front.bench.explanation)
    return " ".join(" ".join(row.content.plain for row in rows).split())


def test_the_last_counterexample_and_its_why_stay_until_there_is_a_new_verdict(front):
    front.controller.set_visible(["theorems", "why"])
    front.controller.select("small")
    front.decide_all()
    for kind in ("gist", "explain"):
        front.answer(kind)
    tree = front.bench.explanation
    for edit, text in (
        (front.controller.typed, MENDED),
        (front.save, BROKEN),
        (front.save, MENDED),
    ):
        edit(text)
        assert "was: a = 3: twice(a) is 6" in front.rows()
        assert "✗ small" not in front.rows()
        assert front.bench.explanation is tree
        assert why_text(front).startswith("~ stale, was invalid")
        assert "twice(a) → 6" in why_text(front)
        rows = why_rows(front.bench, front.bench.selected, tree)
        styles = {s.style for row in rows for s in row.content.spans if isinstance(s.style, str)}
        assert styles == {"muted"}
    front.decide("small", "valid")
    assert "a = 3" not in front.rows() + why_text(front)
    front.controller.typed(MODEL)
    assert "a = 3" not in front.rows() + why_text(front)


def test_another_model_has_none_of_the_last_ones_counterexamples(front):
    front.decide_all()
    front.open(MENDED)
    assert "a = 3" not in front.rows()
