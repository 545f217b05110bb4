"""Warnings of claims that test nothing: they reach the user, and no verdict waits for them."""

import json

from tests.support import cli
from workbench.runner import batch
from workbench.runner.batch import Batch, analysed
from workbench.runner.decision import Decision, Job
from workbench.runner.settings import Settings

MODEL = """type D = ℕ[3];
theorem filtered ⇔ ∀x:D with x > 3. x < 0;
theorem nested(x:D) ⇔ (x > 0 ⇒ x ≥ 1) ∧ (x > 3 ⇒ ⊥) ∧ (x < 0 ⇒ ⊥);
proc p(x:D): D requires x > 3; { return x; }
theorem wrong(x:D) ⇔ (x > 3 ⇒ ⊥) ∧ x > 0;
theorem undefined(x:D) ⇔ ∃y:D. y = 0 ∨ y > 1 ∧ (x/(y-1) > 3 ⇒ ⊥);
theorem weak ⇔ ∃x:D. x > 0 ⇒ x > 3;
"""
# The body is quick, but it takes ages to find that no result satisfies the premise.
HARD = "fun f(x:ℕ[1]): ℕ[2^60] ensures result⋅result%7 = 3 ⇒ x = 0; = x;"


def test_check_reports_each_with_its_place(tmp_path):
    (tmp_path / "m.txt").write_text(MODEL, encoding="utf-8")
    done = cli("check", "--json", "m.txt", cwd=tmp_path)
    (report,) = json.loads(done.stdout)["models"]
    found = sorted((d["line"], d["column"], d["message"]) for d in report["diagnostics"])
    assert found[:-1] == [
        (2, 21, "the theorem is valid only because no value ever fits `x:D with x > 3`"),
        (3, 42, "`x > 3` never holds here, so what follows its `⇒` is never tested"),
        (3, 56, "`x < 0` never holds here, so what follows its `⇒` is never tested"),
        (4, 25, "`p` is valid only because its `requires` never holds"),
    ]
    assert found[-1][:2] == (7, 28)
    assert [r["name"] for r in report["results"] if r["verdict"] != "valid"] == ["wrong"]


def test_a_hard_question_is_asked_after_the_verdicts_and_given_up(session, monkeypatch):
    asked, decide = [], session.decide
    monkeypatch.setattr(session, "decide", lambda job: asked.append(decide(job)) or asked[-1])
    monkeypatch.setattr(batch, "_PATIENCE", 0.0)
    settings = Settings(engine="eval", native=False)
    checking = Batch(session, analysed(session, HARD + "theorem t ⇔ ⊤;", settings), settings)
    assert [(result.verdict, len(asked)) for _, result in checking] == [("valid", 0)] * 2
    assert ([future.cancelled() for future in asked], checking.warnings) == ([True], [])


def test_in_an_editor_it_gives_way_even_to_a_goal_that_has_run_for_hours(session):
    settings = Settings()
    outline = analysed(session, HARD, settings)
    (subject,) = outline.subjects

    def level(goal, seconds):
        decision = Decision(Job(outline.version, goal, settings.method, settings.limits))
        attempt = decision.offer(0.0)
        attempt.longest = seconds
        return decision.level(attempt, 0.0)

    assert level(subject.vacuity[0], 0.0) > level(subject.goal, 36_000.0)
