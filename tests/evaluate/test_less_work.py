"""Each goal here has far too many cases to go through, unless one optimization does its job."""

import pytest

from tests.support import goals
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.control import Host
from workbench.evaluate.engine import decide
from workbench.evaluate.lower.programs import prepare_goal
from workbench.evaluate.native.compiler import machine_code
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY

PRELUDE = """
type Vast = ℕ[10^18];
type D = ℕ[200];
type I = ℕ[7]; type Row = Array[8,D]; type Grid = Array[8,Row];
val blank = Array[8,Row](Array[8,D](0));
fun checked(x:D): D requires x < 999; = x;
"""


@pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE])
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
        "proc t(): () { var n:D ≔ 0; for x:ℕ[13] do invariant n < 99; n ≔ n+x; assert n = 91; }",
        "proc t(): () { var n:D ≔ 0; for x:D with x%2 = 1 do n ≔ n+1; assert n = 100; }",
        "proc t(): () { var m:Grid ≔ blank; for i:I, j:I do m[j][i] ≔ i; assert m[0][7] = 7; }",
        "theorem t(n:D) ⇔ (choose a:Row with ∀i:I. a[i] = if i < n then i else 0)[0] = 0;",
        "theorem t(n:I) ⇔ (choose m:Grid with ∀i:I, j:I. m[i][j] = (i⋅j+n)%8)[0][0] = n;",
        "theorem t ⇔ (#a:Row with a[0] > 192 ∧ ∀i:I with i > 0. a[i-1] < a[i]) = 1;",
        "theorem t(n:D) ⇔ |choose s:Set[D] with ∀x:D. x∈s ⇔ x < n| = n;",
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
        "counting",
        "own cells",
        "array by its cells",
        "matrix by its cells",
        "backtracking",
        "set by its elements",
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
