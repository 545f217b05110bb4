"""Claims that are valid for want of cases."""

import pytest

from tests.goals.support import holds, subject
from tests.goals.test_advice import CHOSEN
from tests.support import ROOT, case_id, load
from workbench.goals.catalog import subjects


def blamed(text):
    """The text of each guard that is never passed."""
    found = subject(text)
    assert holds(found.goal)
    return [found.model.source.excerpt(goal.span) for goal in found.vacuity if not holds(goal)]


@pytest.mark.parametrize(
    ("theorem", "guards"),
    [
        ("(x:D) requires x > 3; ⇔ ⊥", ["x > 3"]),
        ("(x:D) requires x > 3; ⇔ x > 0 ⇒ ⊥", ["x > 3"]),
        ("(x:D) requires x > 2; ⇔ x < 2 ⇒ ⊥", ["x < 2"]),
        (" ⇔ ∀x:D. ∀y:D with y < x. let z = x-y in z = 0 ⇒ ⊥", ["z = 0"]),
        (" ⇔ ∀x:D, y:D with x+y > 6. x > 0 ⇒ ⊥", ["x:D, y:D with x+y > 6"]),
        ("(n:D) ⇔ ∀x∈n+1..n. x < 0", ["x∈n+1..n"]),
        ("(x:D) ⇔ x > 1 ⇒ (x < 1 ⇒ ⊥)", ["x < 1"]),
        ("(x:D) ⇔ x > 1 ⇒ ∀y:D with y > x+1. y = 0", ["y:D with y > x+1"]),
        ("(x:D) ⇔ (x > 3 ⇒ ⊥) ∧ (x > 0 ⇒ ⊤) ∧ (x < 0 ⇒ ⊥)", ["x > 3", "x < 0"]),
        ("(x:D) ⇔ x = 0 ∨ (x < 1 ⇒ ⊥)", ["x < 1"]),
        ("(x:D) ⇔ if x = 0 then x > 0 ⇒ ⊥ else x > 0 ⇒ ⊤", ["x > 0"]),
        ("(l:L) ⇔ match l with { nil -> l ≠ L!nil ⇒ ⊥; _ -> l ≠ L!nil ⇒ ⊤; }", ["l ≠ L!nil"]),
        (" ⇔ ∃x:D. ∀y:D with y > x+3. ⊥", ["y:D with y > x+3"]),
        ("(x:D) requires x > 2; ⇔ x > 1 ⇒ x > 0", []),
        ("(x:D) ⇔ x+1 = (choose y:D) ⇒ x < 3", []),
        ("(x:D) ⇔ ∀y:D with y < x. y < 3", []),  # empty for some `x` only
        ("(x:D) ⇔ x ≥ 0 ∨ (x > 3 ⇒ ⊥)", []),  # never reached
        ("(x:D) ⇔ (x > 3 ⇒ ⊥) ⇒ x ≥ 0", []),  # assumed, and not claimed
        ("(x:D) ⇔ ¬∃y:D with y > 3. y = x", []),
        ("(p:Bool) ⇔ (⊥ ⇒ p) ∧ (p ⇒ ⊤)", []),
    ],
)
def test_a_theorem(theorem, guards):
    assert blamed(f"theorem t{theorem};") == guards


@pytest.mark.parametrize(
    ("operation", "guards"),
    [
        ("proc p(x:D):D requires x > 3; ensures x > 0 ⇒ ⊥; { return x; }", ["x > 3"]),
        ("fun f(x:D):D requires x > 0; ensures x = 0 ⇒ result = 9; = x;", ["x = 0"]),
        ("fun f(x:D):D ensures ∀k:D with k > 3. k < result; = x;", ["k:D with k > 3"]),
        ("fun f(x:D):D ensures result > x ⇒ result = 3; = x;", []),  # for another body
        ("pred p(x:D) requires x > 0; ⇔ x = 0 ⇒ ⊥;", []),  # a body claims nothing
    ],
)
def test_an_operation(operation, guards):
    assert blamed(operation) == guards


@pytest.mark.parametrize(
    ("theorem", "guards"),
    [
        ("(x:D) ⇔ k = 1 ⇒ x+k ≥ 1", []),
        ("(x:D) requires k = 1; ⇔ x = 0 ⇒ ⊤", []),
        ("(x:D) requires k = 1; ⇔ j = 0 ⇒ ⊥", ["j = 0"]),
    ],
)
def test_a_theorem_has_cases_if_some_value_of_a_chosen_constant_gives_it_some(theorem, guards):
    assert blamed(f"{CHOSEN} theorem t{theorem};") == guards


@pytest.mark.parametrize(
    "path",
    sorted([*ROOT.glob("examples/**/*.txt"), *ROOT.glob("benchmarks/course/*.txt")]),
    ids=case_id,
)
def test_there_is_no_false_alarm_on_our_own_models(path):
    model = load(path.read_text(encoding="utf-8"))
    assert model.diagnostics == []
    assert [goal.name for one in subjects(model) for goal in one.vacuity if not holds(goal)] == []
