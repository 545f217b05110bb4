"""The conditions of operations whose clauses call procedures, or call the operation itself."""

import pytest

from tests.goals.support import conditions, failing, holds, subject
from tests.smt.solving import verdict
from workbench.interpreter import Interpreter, fates

# Its contract allows both results, so a proof may rely on neither.
YES = "proc yes(x:D):Bool { return true; } pred viaFunction(x:D) ⇔ yes(x);"


@pytest.mark.parametrize(
    "clause",
    [
        "yes(x)",
        "viaFunction(x)",
        "¬(¬yes(x) ∨ x > 3)",
        "¬yes(x) ⇒ x > 3",
        "yes(x) ⇔ x ≥ 0",
        "let b = yes(x) in b",
        "if yes(x) then x ≥ 0 else ⊥",
        "∀y:D. yes(y)",
        "∃y:D with yes(y). y = x",
        "(#y:D with yes(y)) = 4",
        "match L!nil with { nil -> yes(x); }",
    ],
)
@pytest.mark.parametrize(
    "use",
    [
        "fun f(x:D):D requires {}; ensures result = 2; = 1;",
        "proc h(x:D):D ensures result = 1 ∧ {}; {{ return 1; }} "
        "fun f(x:D):D ensures result = 2; = h(x);",
        "fun g(x:D):D ensures result = 0 ∨ {}; fun f(x:D):D ensures result = 0; = max y:D. g(y);",
    ],
)
def test_a_procedure_in_an_assumed_clause_hides_no_state(use, clause):
    found = subject(YES + use.format(clause, clause))
    assert not holds(found.goal)
    assert failing(conditions(found)) == ["result-correct.1"]


def test_a_procedure_in_an_invariant_hides_no_state():
    text = """proc p(x:D):D ensures result = 2; { while ⊥ do invariant yes(x); ; return 1; }"""
    assert "result-correct.1" in failing(conditions(subject(YES + text)))


@pytest.mark.parametrize(
    "clause",
    [
        "yes(x) ∧ x ≥ (choose y:ℕ[1])",
        "¬(¬yes(x) ∨ x < (choose y:ℕ[1]))",
        "let y = choose z:ℕ[1] in yes(x) ∧ x ≥ y",
        "∀y:D. yes(y) ∧ x ≥ (choose z:ℕ[1])",
        "yes(x) ∧ x ≥ any(x)",
    ],
)
def test_beside_a_procedure_a_clause_still_holds_under_all_real_choices(clause):
    text = f"proc any(x:D):ℕ[1] modular; {{ return 0; }} fun f(x:D):D requires {clause}; = 3/x;"
    assert failing(conditions(subject(YES + text))) == []


@pytest.mark.parametrize(
    ("promise", "failed"),
    [
        ("let k = n/2 in result = n ∧ (n < 3 ∨ f(k) = 0)", ["result-correct.1"]),
        ("let k = n/2 in result = n ∧ (n < 3 ∨ f(k) = 1)", []),
        ("∀i:D. (i = n ⇒ result = i) ∧ (i < n ⇒ f(i) < result)", []),
        ("match L!cons(n/2,L!nil) with { cons(k:D,r:L) -> result = n ∧ (n = 0 ∨ f(k) = k); }", []),
    ],
)
def test_a_clause_that_is_unfolded_inside_itself_captures_no_variable(promise, failed):
    found = subject(f"fun f(n:D):D decreases n; ensures {promise}; = n;")
    assert holds(found.goal) == (not failed)
    assert failing(conditions(found)) == failed


def test_a_solver_keeps_apart_the_variables_of_a_measure_that_is_nested_in_itself():
    found = subject("""fun f(x:ℕ[2]):D;
      fun h(y:ℕ[30]):ℕ[30] ensures result = y; = if y = 6 then y + 0⋅f(y-4) else y;
      fun f(x:ℕ[2]):D decreases h(∑k:ℕ[1]. x + 4⋅(1-k)); = if x = 2 then f(1) else 0;""")
    expected = [holds(goal) for goal in conditions(found)]
    assert [verdict(goal) == "valid" for goal in conditions(found)] == expected
    assert failing(conditions(found)) == ["call-decreases.1", "call-decreases.2"]


def test_a_function_that_a_procedure_promises_things_about_still_hides_that_procedure():
    text = """fun g(x:D):D;
      proc p(x:D):D ensures x = 0 ∨ g(x-1) ≥ 0; { return x; }
      fun g(x:D):D = p(x);
      pred f(x:D) requires g(x) = x; ensures result; ⇔ x > 3;"""
    assert failing(conditions(subject(text))) == ["result-correct.1"]


def in_a_cycle_of(size, clauses):
    """A function with these clauses, in which `f(3)` calls `f(2)` through the other functions."""
    text, body = "fun f(n:D):D;", "if n = 3 then f(2) else 0"
    for rank in range(1, size):
        text += f"fun g{rank}(n:D):D decreases n, {rank}; = {body};"
        body = f"g{rank}(n)"
    return subject(f"{text} fun f(n:D):D {clauses.format(size)} = {body};")


@pytest.mark.parametrize("size", [1, 2, 5])
@pytest.mark.parametrize(
    ("clauses", "passes"),
    [
        ("requires n ≠ 2 ∨ f(1) ≥ 0; decreases n, {};", True),
        ("decreases n, (if n = 2 then 0⋅f(1) else 0) + {};", True),
        ("requires n ≠ 2 ∨ f(1) ≥ 0; decreases (if n = 1 then 3 else n), {};", False),
        ("decreases (if n = 2 then 2+0⋅f(1) else if n = 1 then 3 else n), {};", False),
        ("requires n = 0 ∨ n = 3 ∨ f(n-1) ≥ 0; decreases (if n = 0 then 3 else n), {};", False),
    ],
)
def test_calls_in_requires_and_measures_decrease_the_enclosing_measure(size, clauses, passes):
    found = in_a_cycle_of(size, clauses)
    failed = {name.split(".")[0] for name in failing(conditions(found))}
    assert all(fate.holds for fate in fates(found.goal, Interpreter())) == passes
    assert failed == (set() if passes else {"call-decreases"})


@pytest.mark.parametrize(
    "text",
    [
        "theorem t(x:D) requires yes(x); ⇔ x < 3; proc f(x:D):() { t(x); }",
        "theorem t(x:D) modular; ⇔ ⊤; proc f(x:D):() { t(x); }",
        "fun f(n:D):D ensures n = 0 ∨ result > f(n-1)+1; decreases n;",
        "fun f(n:D):D ensures n = 3 ∨ result = f(n+1); decreases n;",
        "fun g(x:D):D modular; ensures yes(result); = 0; fun f(x:D):D requires g(x) ≥ 0; = 3/x;",
        "pred g(x:D) requires yes(x); ⇔ 3/x > 0; proc f():() { check g; }",
        "type S = D with value = 0 ∨ yes(3/(value-2)); pred f() ⇔ ∀s:S. ⊤;",
        "type S = D with viaFunction(value) ∧ value < 2; fun f(x:D):S = x;",
        "fun f(n:D):D decreases (if yes(n) then 0 else n); = if n = 0 then 0 else f(n-1);",
    ],
)
def test_a_failing_run_fails_a_condition_of_the_operation_itself(text):
    found = subject(YES + text)
    assert not all(fate.holds for fate in fates(found.goal, Interpreter()))
    assert failing(conditions(found))
