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
