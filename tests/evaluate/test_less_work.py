"""Each goal here has far too many cases to go through, unless one optimization does its job."""

import pytest

from tests.support import goals
from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.control import Host
from workbench.evaluate.engine import decide
from workbench.evaluate.lower.programs import prepare_goal
from workbench.evaluate.native.compiler import machine_code
from workbench.evaluate.tiers import NATIVE_AT_ONCE, PYTHON_ONLY
from workbench.language.limits import with_deep_stack

PRELUDE = """
type Vast = ℕ[10^18];
type D = ℕ[200];
type I = ℕ[7]; type Row = Array[8,D]; type Grid = Array[8,Row];
val blank = Array[8,Row](Array[8,D](0));
type V = ℕ[5]; type Edges = Set[Tuple[V,V]];
type Graph = Record[nodes:Set[V], edges:Set[Set[V]]];
type Weighted = Record[edges:Edges, weight:Map[Tuple[V,V],D]];
type Path = Edges with ∀e∈value. e.2 = e.1+1;
pred isLight(g:Weighted) ⇔
  (∀e∈g.edges. e.1 = 0) ∧ ∀e:Tuple[V,V]. g.weight[e] = if e ∈ g.edges then 1 else 0;
fun checked(x:D): D requires x < 999; = x;
"""


@pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE])
@pytest.mark.parametrize(
    "text",
    [
        "theorem t(n:D) ⇔ (∑x:Vast with n ≤ x ∧ x < n+3. x) = 3⋅n+3;",
        "theorem t(n:D) ⇔ ∃x:Vast. x = 10^17+n ∧ x%2 = n%2;",
        "theorem t(m:ℕ[30], n:D) ⇔ m = 0 ∨ ((∃p:Vast. m⋅p+1 = n+1) ⇔ n%m = 0);",
        "theorem t(n:D) ⇔ (choose x:Vast with x = checked(n)) = n;",
        "theorem t(n:D, x:Vast) requires checked(n) > 200; ⇔ 1/x > 0;",
        "theorem t(s:Set[ℕ[3]]) ⇔ (#u:Set[ℕ[60]] with u ⊆ s) = 2^|s|;",
        "theorem t ⇔ ¬∃a:D, b:D, c:D, d:D, e:D, f:D, g:D. a⋅a = 2⋅b⋅b+1000000 ∧ c+d+e+f+g > 0;",
        "fun f(n:ℕ[80]): Vast = if n < 2 then n else f(n-1)+f(n-2); theorem t ⇔ f(80) > f(79);",
        "fun f(n:I): Vast requires n ≠ 9; = ∑k:ℕ[3000]. k⋅n/(k%(n+1)+1);"
        "theorem t(n:I) ⇔ ∀x:ℕ[20000]. x%2 = 0 ∨ f(n)+x ≠ 0;",
        "pred t(a:Array[40,D], i:ℕ[39]) ⇔ a[i] < 7;",
        "proc t(): () { var n:D ≔ 0; for x:ℕ[13] do invariant n < 99; n ≔ n+x; assert n = 91; }",
        "proc t(): () { var n:D ≔ 0; for x:D with x%2 = 1 do n ≔ n+1; assert n = 100; }",
        "proc t(): () { var m:Grid ≔ blank; for i:I, j:I do m[j][i] ≔ i; assert m[0][7] = 7; }",
        "theorem t(n:D) ⇔ (choose a:Row with ∀i:I. a[i] = if i < n then i else 0)[0] = 0;",
        "theorem t(n:I) ⇔ (choose m:Grid with ∀i:I, j:I. m[i][j] = (i⋅j+n)%8)[0][0] = n;",
        "theorem t ⇔ (#a:Row with a[0] > 192 ∧ ∀i:I with i > 0. a[i-1] < a[i]) = 1;",
        "theorem t(n:D) ⇔ |choose s:Set[D] with ∀x:D. x∈s ⇔ x < n| = n;",
        "theorem t(g:Graph) requires |g.nodes| < 4 ∧ g.edges ⊆ Set(g.nodes,2); ⇔ |g.edges| < 4;",
        "theorem t(g:Weighted) requires isLight(g); ⇔ g.weight[⟨1,1⟩] = 0;",
        "theorem t(p:Path) ⇔ |p| < 6;",
        "theorem t(r:Set[ℕ[3]]) ⇔ (#s:Set[ℕ[40]] with r ∪ (4..40) ⊆ s) = 2^(4-|r|);",
        "theorem t ⇔ (#s:Set[ℕ[40]] with ∀i:ℕ[39]. i ∈ s ⇒ i+1 ∈ s) = 42;",
        "theorem t ⇔ |Set(1..31)| = 2^31 ∧ |Set(1..50,2,3)| = 1225+19600;",
        "theorem t(n:D) ⇔ |(1..10^6)×Set(0..30)×(1..n)| = 10^6⋅2^31⋅n;",
        "theorem t(n:D) ⇔ ⟨n,{⟨n,1⟩}⟩ ∈ (1..10^9)×Set((0..200)×(1..10^7)) ⇔ n > 0;",
    ],
    ids=[
        "guards",
        "equation",
        "linear equation",
        "choice",
        "requires",
        "subsets",
        "scopes",
        "memo",
        "memo of the inputs",
        "bounds",
        "orders",
        "counting",
        "own cells",
        "array by its cells",
        "matrix by its cells",
        "backtracking",
        "set by its elements",
        "record",
        "nested",
        "subtype",
        "supersets",
        "related elements",
        "size of a power set",
        "size of a product",
        "member of a product",
    ],
)
def test_it_ends(text, native):
    polls = iter(range(200_000))
    goal = goals(PRELUDE + text)["t"]
    assert with_deep_stack(lambda: decide(goal, native, lambda _: next(polls))).verdict == "valid"


def test_an_innermost_quantifier_becomes_vector_code():
    goal = goals("theorem t(x:ℕ[63]) ⇔ ∃y:ℕ[63]. x⋅y = x+y ∨ x > y;")["t"]
    evaluator = Evaluator()
    host = Host(print, print, evaluator.members)
    assert "mul <64 x i32>" in machine_code(prepare_goal(goal), host, evaluator.exact_count).text
