import pytest

from tests.goals.support import failing, subject


@pytest.mark.parametrize(
    ("contract", "failed"),
    [
        ("requires x > 0; ensures result = x;", []),
        ("requires x ≥ 0;", ["pre-not-trivial"]),
        ("requires x > 1; requires x < 2;", ["pre-satisfiable"]),
        ("requires x = (choose y:D);", ["pre-satisfiable"]),
        ("ensures result = x+1;", ["post-satisfiable"]),
        ("ensures result = (choose y:D);", ["post-satisfiable"]),
        ("ensures result/2 = x/2;", ["result-unique"]),
        ("ensures result ≥ x;", ["post-always-not-trivial", "result-unique"]),
        (
            "ensures result ≥ 0;",
            ["post-always-not-trivial", "post-sometimes-not-trivial", "result-unique"],
        ),
    ],
)
def test_advice(contract, failed):
    goals = subject(f"fun f(x:D):D {contract} = x;").verification
    assert failing(goal for goal in goals if goal.kind == "advice") == failed


def test_there_is_advice_only_on_clauses_that_exist():
    assert subject("fun f(x:D):D = x;").verification == []


def test_the_two_results_are_named_apart_from_the_parameters():
    unique = subject("fun f(other:D):D ensures result ≥ other; = 3;").verification[-1]
    assert [variable.name for variable in unique.inputs] == ["other", "result", "other_"]


@pytest.mark.parametrize(
    ("theorem", "failed"),
    [
        ("(x:D) requires x > 3; ⇔ ⊥", ["requires-possible"]),
        ("(x:D) requires x > 3; ⇔ x > 0 ⇒ ⊥", ["requires-possible"]),
        ("(x:D) requires x > 2; ⇔ x < 2 ⇒ ⊥", ["premise-possible"]),
        (" ⇔ ∀x:D. ∀y:D with y < x. let z = x-y in z = 0 ⇒ ⊥", ["premise-possible"]),
        ("(x:D) requires x > 2; ⇔ x > 1 ⇒ x > 0", []),
        ("(x:D) ⇔ x+1 = (choose y:D) ⇒ x < 3", []),
        ("(x:D) ⇔ x ≥ 0 ∧ (x > 3 ⇒ ⊥)", []),
    ],
)
def test_a_theorem_that_is_valid_for_want_of_cases(theorem, failed):
    assert failing(subject(f"theorem t{theorem};").vacuity) == failed


CHOSEN = "val k = choose x:ℕ[1]; val j = choose y:ℕ[1] with y ≥ k; fun viaFunction():D = k;"


@pytest.mark.parametrize(
    ("contract", "failed"),
    [
        ("requires x ≥ k;", []),
        ("requires x < viaFunction();", []),
        ("requires j < k;", ["pre-satisfiable"]),
        ("requires j ≥ k;", ["pre-not-trivial"]),
        ("ensures result ≥ k;", ["post-always-not-trivial", "result-unique"]),
        ("ensures result = x+k;", ["post-satisfiable"]),
    ],
)
def test_a_chosen_constant_counts_as_part_of_the_input(contract, failed):
    goals = subject(f"{CHOSEN} fun f(x:D):D {contract} = x;").verification
    assert failing(goal for goal in goals if goal.kind == "advice") == failed


@pytest.mark.parametrize(
    ("theorem", "failed"),
    [
        ("(x:D) ⇔ k = 1 ⇒ x+k ≥ 1", []),
        ("(x:D) requires k = 1; ⇔ x = 0 ⇒ ⊤", []),
        ("(x:D) requires k = 1; ⇔ j = 0 ⇒ ⊥", ["premise-possible"]),
    ],
)
def test_a_theorem_has_cases_if_some_value_of_a_chosen_constant_gives_it_some(theorem, failed):
    assert failing(subject(f"{CHOSEN} theorem t{theorem};").vacuity) == failed
