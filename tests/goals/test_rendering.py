import pytest

from tests.goals.support import conditions, holds, subject
from tests.support import case_id, conformance_cases, load
from workbench.goals.catalog import subjects
from workbench.goals.rendering import render


def test_a_condition_is_laid_out_step_by_step():
    text = """proc p(n:D):() { var i:D ≔ 0; while i < n do invariant i ≤ n; i ≔ i+1; }"""
    assert render(conditions(subject(text))[1]).splitlines() == [
        "// the invariant `i ≤ n` is preserved",
        "theorem p_invariant_preserved_1 ⇔",
        "  ∀n:D, i:D.",
        "  i ≤ n ∧",
        "  i < n ∧",
        "  i+1 ≤ 3 ⇒",
        "    let i_1 = i+1 in",
        "    i_1 ≤ n;",
    ]


def reread(text, goals, **parameters):
    theorems = subjects(load(text + "\n" + "\n".join(map(render, goals)), **parameters))
    return [theorem.goal for theorem in theorems[len(theorems) - len(goals) :]]


@pytest.mark.parametrize(
    ("path", "answers"),
    [case for folder in ("models", "language", "stated") for case in conformance_cases(folder)],
    ids=case_id,
)
def test_every_goal_reads_back_as_a_theorem_of_its_model(path, answers):
    text, parameters = path.read_text(encoding="utf-8"), answers["parameters"]
    found = subjects(load(text, **parameters))
    goals = [goal for one in found for goal in (one.goal, *one.verification, *one.vacuity)]
    assert all(goal.kind == "theorem" for goal in reread(text, goals, **parameters))


@pytest.mark.parametrize("name", ["search", "lists", "queue"])
def test_what_is_read_back_has_the_same_verdict(name):
    ((path, answers),) = [case for case in conformance_cases("models") if case[0].stem == name]
    text, parameters = path.read_text(encoding="utf-8"), dict.fromkeys(answers["parameters"], 2)
    goals = [goal for one in subjects(load(text, **parameters)) for goal in one.verification]
    assert list(map(holds, reread(text, goals, **parameters))) == list(map(holds, goals))
