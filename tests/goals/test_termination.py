import pytest

from tests.goals.support import conditions, failing, subject
from workbench.goals.conditions import is_known_to_end

ENDING = [
    "proc p(s:Set[D]):() { for x∈s do ; }",
    "proc p(n:D):() { var i:D ≔ n; while i > 0 do decreases i; i ≔ i-1; }",
    "fun f(n:D):D decreases n; ensures n = 0 ∨ f(n-1) = 0; = if n = 0 then 0 else f(n-1);",
    "fun g(n:D):D; fun f(n:D):D decreases n; = g(n); fun g(n:D):D requires f(n) = 0; = f(n);",
    "fun f(n:D):D decreases n; = f(n); pred g() ⇔ check f;",
]
NOT_KNOWN_TO_END = [
    "proc p():() { while ⊤ do ; } fun f():() = p();",
    "proc p():() { choose x:D do ; }",
    "fun f(n:D):D = f(n);",
    "fun f(n:D):D requires f(n) = 0; decreases n; = 0;",
    "fun f(n:D):D decreases f(n); = 0;",
    "pred f(n:D) decreases n; ⇔ check f with {n};",
    "fun g(n:D):D; fun f(n:D):D decreases n; = g(n); fun g(n:D):D = g(n)+f(n);",
]


@pytest.mark.parametrize("text", ENDING + NOT_KNOWN_TO_END)
def test_a_run_is_known_to_end_only_if_measures_bound_all_that_it_repeats(text):
    assert is_known_to_end(subject(text).operation) == (text in ENDING)


@pytest.mark.parametrize(
    "text",
    [
        "fun f(n:D):D modular; ensures result > 3; = f(n);",
        "proc p(n:D):D modular; ensures result > 3; { while ⊤ do ; return n; }",
        "proc q():D ensures ⊥; { while ⊤ do ; return 0; } fun f():D modular; ensures ⊥; = q();",
    ],
)
def test_a_modular_body_that_may_not_end_does_not_show_that_its_contract_can_be_met(text):
    assert failing(conditions(subject(text))) == ["choice-possible.1"]


def test_one_that_ends_does():
    goals = conditions(subject("fun f(n:D):D modular; ensures result = n; = n;"))
    assert [goal.name for goal in goals] == ["f.result-correct.1"]
