"""Corners of the meaning that optimizations are apt to cut, in each tier."""

import pytest

from tests.support import goals, load, verdicts
from workbench.evaluate.engine import Evaluation, decide
from workbench.evaluate.tiers import AS_IT_PAYS, NATIVE_AT_ONCE, OPTIMIZED_AT_ONCE, PYTHON_ONLY
from workbench.goals.catalog import subjects
from workbench.language.limits import with_deep_stack

PRELUDE = """
type D = ℕ[3];
type Wide = ℕ[300];
rectype(2) L = nil | cons(D,L);
fun any(x:D): D = choose y:D;
fun previous(x:D): D requires x > 0; = x-1;
"""
tiers = pytest.mark.parametrize("native", [PYTHON_ONLY, NATIVE_AT_ONCE, OPTIMIZED_AT_ONCE])


@tiers
@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("theorem t(x:D) ⇔ ∀y:D. 1/y > 9 ∨ x ≥ 0;", "invalid"),
        ("theorem t(x:D) ⇔ ∀y∈∅[D]. 1/x > 0;", "valid"),
        ("theorem t(x:D) ⇔ ∀y:D. y < 9 ∨ 1/x > 0;", "valid"),
        ("theorem t(x:D, y:D) requires 1/y ≥ 0 ∧ x > 5; ⇔ ⊤;", "invalid"),
        ("theorem t(x:D, y:D) requires y > 5-x-x; requires previous(x) ≥ 0; ⇔ ⊤;", "valid"),
        ("theorem t(x:D) ⇔ ∀y:Wide with 1/(y-200) ≤ 1 ∧ y < 5. ⊤;", "invalid"),
        ("theorem t(x:D) ⇔ (#y:Wide with y+2 > x ∧ y-1 ≤ 100) = 102-(max z∈{0,x-1}. z);", "valid"),
        ("theorem t(x:D) ⇔ (choose y:D with y = x+1) > x;", "invalid"),
        ("theorem t(x:D) ⇔ (choose y:D with y = x+1 in y else 9) > x;", "valid"),
        ("theorem t(x:D) ⇔ ∃y:D. y = any(x);", "invalid"),
        ("theorem t(x:D) ⇔ (∑y:ℕ[40]. any(x)) ≤ 123;", "valid"),
        ("theorem t(x:D) ⇔ (∑y:ℕ[40]. any(x)) ≠ 122;", "invalid"),
        ("theorem t(x:D) ⇔ ∀y:Wide. any(x) + y ≥ y;", "valid"),
        ("theorem t(x:D) requires any(x) = 0 ∧ 1/x > 0; ⇔ ⊤;", "invalid"),
        ("theorem t(a:Array[2,D], b:Array[3,D]) ⇔ a ≠ b;", "valid"),
        ("fun t(s:Set[Array[1,D]]): Set[Array[2,D]] = s;", "invalid"),
        ("fun t(s:Set[Array[1,D]]): Set[Array[2,D]] requires |s| = 0; = s;", "valid"),
        ("theorem t(x:ℤ[-(2^31),1-2^31], y:ℤ[-1,-1]) ⇔ x/y > 0;", "valid"),
        ("theorem t(s:Set[D], x:ℤ[-70,70]) ⇔ x ∈ s ⇒ 0 ≤ x ∧ x ≤ 3;", "valid"),
        ("theorem t(x:Wide) ⇔ let s = {y | y:Wide with y%7 = 0} in x ∈ s ⇔ x%7 = 0;", "valid"),
        ("theorem t(l:L, m:L) ⇔ L!cons(0,l) ∈ {m} ⇒ m ≠ L!nil;", "valid"),
        ("theorem t(s:Set[ℕ[9]]) ⇔ 6⋅(#u∈Set(s,3)) = |s|⋅(|s|-1)⋅(|s|-2);", "valid"),
        ("val c = choose x:D; val d = c+1; fun f(): ℕ[4] = d; theorem t ⇔ f() = c+1;", "valid"),
        ("val c = choose x:D; pred p(x:D) ⇔ 1/(c-x+4) ≥ 0; theorem t ⇔ check p;", "valid"),
        (
            "proc t(): ℕ[55] ensures result = 55;"
            "{ var s:ℕ[55] ≔ 0; for x:ℕ[10] do s ≔ s+x; return s; }",
            "valid",
        ),
        (
            "proc t(x:D): D { var y:D ≔ x; y ≔ choose z:D with z ≥ y; assert y ≥ x; return y; }",
            "valid",
        ),
        ("proc t(x:D): () { var y:D; while x > 5 do invariant old_y = 0; y ≔ 1; }", "invalid"),
        ("pred b(x:D); pred t(x:D) decreases x; ⇔ x = 0 ∨ b(x); pred b(x:D) ⇔ t(x);", "invalid"),
        ("pred b(x:D); pred t(x:D) decreases x; ⇔ x = 0 ∨ b(x); pred b(x:D) ⇔ t(x-1);", "valid"),
        ("pred t(x:D) decreases x; decreases 3-x; ⇔ x = 0 ∨ t(x-1);", "invalid"),
        (
            "fun f(n:ℕ[50000]): ℕ[50000] = if n = 0 then 0 else 1+f(n-1);"
            "theorem t ⇔ f(50000) = 50000;",
            "valid",
        ),
        ("pred t(x:Bool) ⇔ t(¬x);", "unknown"),
        (
            "type E = ℕ[40]; type S = Record[x:E, y:E];"
            "pred square(a:E, b:E) ⇔ b = (let z = a+1 in z⋅z%41) ∧ ∀k:ℕ[99]. k⋅k ≠ 2+4⋅a;"
            "pred next(s:S, u:S) ⇔ square(s.x,u.x) ∧ square(s.y,u.y);"
            "theorem t(s:S) requires s.x = 0 ∧ s.y = 1;"
            "⇔ ¬∃u:S. next(s,u) ∨ (u.x = 50-s.x ∧ u.y = 0);",
            "invalid",
        ),
        (
            "theorem t(lambda:D, None:D, i64:D, ptr:D, v0:D) ⇔ lambda+None+i64+ptr+v0 < 15;",
            "invalid",
        ),
    ],
)
def test_verdict(text, verdict, native):
    assert with_deep_stack(lambda: decide(goals(PRELUDE + text)["t"], native)).verdict == verdict


@tiers
@pytest.mark.parametrize(
    ("text", "message", "place", "inputs"),
    [
        ("theorem t(x:D) ⇔ ∀y:D. x+y < 5;", "the theorem is false", None, (2, 3)),
        ("theorem t(x:D, y:D) ⇔ y/(2-x) < 9;", "division by zero", "y/(2-x)", (2, 0)),
        (
            "theorem t(x:D, s:Set[D]) requires 1/x > 0; ⇔ ⊤;",
            "division by zero",
            "1/x",
            (0, frozenset()),
        ),
        (
            "theorem t(a:Array[1,D]) ⇔ a[a[0]] = 0;",
            "the index 1 is outside 0..0",
            "a[a[0]]",
            ((1,),),
        ),
        (
            "pred t(x:D) ⇔ previous(x) < 3;",
            "the precondition of `previous` is false for x = 0",
            "previous(x)",
            (0,),
        ),
        (
            "fun t(x:D): Set[D] = {x,x+1};",
            "the result of `t` is {3,4}, which is not of type Set[D]",
            "{x,x+1}",
            (3,),
        ),
        (
            "fun t(x:D): D ensures result < 3; = x;",
            "the postcondition of `t` is false for result = 3, x = 3",
            "result < 3",
            (3,),
        ),
        (
            "proc t(x:D): () { var i:D ≔ 0; while i < x do invariant i < 2; i ≔ i+1; }",
            "the invariant is false after a round for i = 2",
            "i < 2",
            (2,),
        ),
        (
            "pred t(x:Bool) ⇔ match L!cons(1,L!nil) with { nil -> x; };",
            "no case fits L!cons(1,L!nil)",
            "match L!cons(1,L!nil) with { nil -> x; }",
            (False,),
        ),
    ],
)
def test_an_invalid_result_says_why_and_where(text, message, place, inputs, native):
    model = load(PRELUDE + text)
    outcome = decide(subjects(model)[-1].goal, native)
    assert (outcome.message, outcome.inputs) == (message, inputs)
    assert (outcome.place and model.source.excerpt(outcome.place)) == place


def test_print_writes_lines_that_are_safe_to_show():
    text = "proc t(x:ℕ[1]): () { print \"\x1b[2J {2}{0} '''{1}\\\", x, {x}; print x, x = 0; }"
    lines = []
    Evaluation(goals(text)["t"], AS_IT_PAYS, lines.append).run()
    assert lines == ["\ufffd[2J {0}{0} '''0\\", "0,true", "\ufffd[2J {1}{0} '''1\\", "1,false"]


def test_an_array_is_in_no_set_of_arrays_of_another_length():
    text = """
    theorem outside(s:Set[Array[2,Bool]]) ⇔ Array[3,Bool](⊤) ∉ s;
    theorem evaluated(x:ℕ[1]) ⇔ Array[3,Bool](⊤) ∉ {Array[2,Bool](1/x = 1)};
    """
    assert verdicts(text) == {"outside": "valid", "evaluated": "invalid"}
