"""Each goal here has far too many cases to go through, unless one optimization does its job."""

import pytest

from tests.support import goals
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.control import Host
from workbench.evaluate.engine import decide
from workbench.evaluate.lower.programs import prepare_goal
from workbench.evaluate.native.compiler import machine_code

PRELUDE = """
type Vast = ℕ[10^18];
type D = ℕ[200];
fun checked(x:D): D requires x < 999; = x;
"""


@pytest.mark.parametrize("native", [False, "at once"])
@pytest.mark.parametrize(
    "text",
    [
        "theorem t(n:D) ⇔ (∑x:Vast with n ≤ x ∧ x < n+3. x) = 3⋅n+3;",
        "theorem t(n:D) ⇔ ∃x:Vast. x = 10^17+n ∧ x%2 = n%2;",
        "theorem t(n:D) ⇔ (choose x:Vast with x = checked(n)) = n;",
        "theorem t(n:D, x:Vast) requires checked(n) > 200; ⇔ 1/x > 0;",
        "theorem t(s:Set[ℕ[3]]) ⇔ (#u:Set[ℕ[60]] with u ⊆ s) = 2^|s|;",
        "theorem t ⇔ ¬∃a:D, b:D, c:D, d:D, e:D, f:D, g:D. a⋅a = 2⋅b⋅b+1000000 ∧ c+d+e+f+g > 0;",
        "fun f(n:ℕ[80]): Vast = if n < 2 then n else f(n-1)+f(n-2); theorem t ⇔ f(80) > f(79);",
        "pred t(a:Array[40,D], i:ℕ[39]) ⇔ a[i] < 7;",
        "proc t(): () { var n:D ≔ 0; for x:ℕ[13] do n ≔ n+x; assert n = 91; }",
    ],
    ids=[
        "guards",
        "equation",
        "choice",
        "requires",
        "subsets",
        "scopes",
        "memo",
        "bounds",
        "orders",
    ],
)
def test_it_ends(text, native):
    polls = iter(range(200_000))
    assert decide(goals(PRELUDE + text)["t"], native, lambda _: next(polls)).verdict == "valid"


def test_an_innermost_quantifier_becomes_vector_code():
    goal = goals("theorem t(x:ℕ[63]) ⇔ ∃y:ℕ[63]. x⋅y = x+y ∨ x > y;")["t"]
    evaluator = Evaluator()
    host = Host(print, print, evaluator.members)
    assert "mul <64 x i32>" in machine_code(prepare_goal(goal), host, evaluator.exact_count).text
