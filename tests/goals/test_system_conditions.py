"""The conditions of a system prove it only if each check of each run is claimed by one."""

import pytest

from tests.differential.plain_systems import PlainGraph, loaded
from tests.differential.test_proofs import Interpreted
from workbench.evaluate.facts import Facts
from workbench.goals.proof import Prover

PRELUDE = """type D = ℕ[2];
type Partial = D with 1/(2-value) ≥ 0;
val c = choose v:D;
fun any():D = choose v:D;
fun above(n:D):D ensures result > n;
fun atLeast(n:D):D modular; ensures result ≥ n; = n;
fun partial(n:D):D = 2/(2-n);
proc liar(n:D):D ensures result = 0; { return n; }
theorem low(n:D) ⇔ n < 2;
"""
COUNTS = "var x:D = 0; action count() { x ≔ (x+1)%3; }"


def verdict_and_proof(parts):
    model = loaded(f"{PRELUDE}shared system S {{ {parts} }}")
    subject = model.subject("S")
    prover = Prover(model.subject_at, Interpreted, Facts().cost, {})
    verdict = PlainGraph(subject.goal.system).verdict(subject.goal)
    return verdict, prover.by_conditions(subject).state


@pytest.mark.parametrize(
    "parts",
    [
        f"{COUNTS} invariant let z = low(x) in ⊤;",
        f"{COUNTS} invariant let z = partial(x) in ⊤;",
        f"{COUNTS} invariant liar(x) = 0;",
        f"{COUNTS} invariant above(x) > 0;",
        f"{COUNTS} invariant x = 0 ∨ (assert x = 1 in ⊤);",
        f"{COUNTS} invariant (choose v:D with v > x) > 0;",
        f"{COUNTS} action never() with low(x) ∧ ⊥; {{}}",
        f"{COUNTS} action loops() {{ for k∈{{0,1}} do invariant x < 2; ; }}",
        f"{COUNTS} action never(p:Partial) with ⊥; {{}}",
        "var x:D = 0; invariant ∃v:D. v = any();",
        "var x:D = 1; invariant x = 1; action a() { x ≔ atLeast(x); }",
        "var x:D = 0; var y:D = 1; invariant x < y; action a() { val t ≔ x; x ≔ y; y ≔ t; }",
        "var x:D; init(p:D) { if p > 0 then x ≔ 0; }",
        "var x:D = any(); invariant ⊥; init() with x = 3; {}",
        "var x:D = 0; init() with c > 0; {}",
    ],
)
def test_a_system_that_fails_is_not_proved(parts):
    assert verdict_and_proof(parts) == ("invalid", "stuck")


@pytest.mark.parametrize(
    "parts",
    [
        "var x:D = 0; invariant 2/(2-x) > 0; invariant x < 2; action a() { x ≔ 1-x; }",
        "var x:D = 2; invariant x = 2; action a() { x ≔ atLeast(x); }",
        "var x:D = 0; var y:D = 1; invariant x ≠ y; action a() { val t ≔ x; x ≔ y; y ≔ t; }",
        "var x:D = any(); invariant x = 1; init() with x = 1; {}",
        "var x:D = 0; invariant x = 1 ⇔ c = 0; init() with c > 0; {} init() with c = 0; { x ≔ 1; }",
    ],
)
def test_inductive_invariants_prove_a_system(parts):
    assert verdict_and_proof(parts) == ("valid", "proved")


def test_a_step_that_may_never_end_is_not_proved():
    model = loaded("shared system S { var x:Bool = ⊤; action a() { while x do ; } }")
    prover = Prover(model.subject_at, Interpreted, Facts().cost, {})
    assert prover.by_conditions(model.subject("S")) == ("stuck", "no measure shows that `S` ends")
