"""Subtypes that fail, and parts that are too large or too costly, don't cost the explanation."""

import itertools

import pytest

from tests.evaluate.explain.support import Explained, brief
from tests.support import load
from workbench import clock
from workbench.evaluate.explain import outline
from workbench.goals.catalog import subjects

FAILING = "type T = ℕ[3] with 1/(2-value) ≥ 0; fun cast(x:D): Set[T] = {x};\n"
COSTLY = "(∀a:ℕ[2^20], b:ℕ[2^20]. (a⋅a+x)%4 ≠ 4⋅b+2)"


@pytest.mark.parametrize(
    "declaration",
    [
        "theorem t(x:T) ⇔ ⊤;",
        "theorem t(s:Set[T]) ⇔ ⊤;",
        "theorem t(p:Tuple[T,T]) ⇔ ∃x:D. x ≥ p.1;",
        "theorem t ⇔ ⊤ ∧ ∀x:T. x < 5;",
        "theorem t ⇔ ∃y:D, s:Set[T]. |s| > 5;",
        "theorem t ⇔ (∑x:T. x) = 0;",
        "theorem t(x:D) ⇔ |cast(x)| = 1;",
        "proc p(): () { choose x:T; }",
        "proc p(): () { for x:T do ; }",
    ],
)
def test_the_condition_of_a_subtype_is_shown_with_the_value_that_it_fails_for(declaration):
    assert [line.strip() for line in Explained(FAILING + declaration).outline()[-5:]] == [
        "*the condition of T, for value = 2 → error",
        "*1/(2-value) ≥ 0 → error",
        "*1/(2-value) → error",
        "2-value → 0",
        "*division by zero",
    ]


def test_the_list_of_all_instances_ends_where_a_subtype_fails():
    found = Explained(FAILING + "theorem t ⇔ ¬∃x:T. x = 1;")
    assert found.shown("¬", "∃", "all") == ["x = 0 → false", "x = 1 → true", "division by zero"]


@pytest.mark.parametrize(
    ("claim", "line"),
    [
        ("∀S∈Set(0..30). |S| < 2", "  |S| → 2"),
        ("⊤ ∧ ∀S∈Set(0..30, 3). 0 ∈ S", "    *S = {1,2,3} → false"),
        ("¬∃y∈1..10000000. y⋅y = 50000⋅50000", "    *y = 50000 → true"),
        ("x ∈ 1..10000000", "  1..10000000 → too large to compute"),
        ("x ∈ 1..100000", "  1..100000 → a set of 100,000 elements"),
        ("¬({x} ∈ Set(0..30))", "    Set(0..30) → too large to compute"),
        ("2^100000 = x", "  2^100000 → a number of 100,001 bits"),
    ],
)
def test_a_huge_value_is_gone_through_or_described(claim, line):
    assert line in Explained(f"theorem t(x:D) ⇔ {claim};").outline()


def test_a_value_past_a_limit_unfolds_to_its_parts_and_the_limit():
    assert Explained("theorem t(x:D) ⇔ x ∈ x+1..10000000;").shown("x ∈", "x+1") == [
        "x+1 → 1",
        "a set would have more than the limit of 4,194,304 elements",
    ]


@pytest.fixture
def as_from_a_solver(monkeypatch):
    """The outline for `x = 0`, by a clock that only moves when it is read."""
    ticks = itertools.count()
    monkeypatch.setattr(clock, "now", lambda: next(ticks))

    def lines(text):
        model = load(text)
        found = outline(model, subjects(model)[-1].goal, (0,), None, seconds=4_000)
        return ["  " * depth + brief(line).replace("1048576", "M") for depth, line in found]

    return lines


def test_the_parts_beside_a_costly_one_are_shown(as_from_a_solver):
    assert as_from_a_solver(f"theorem t(x:ℕ[3]) ⇔ {COSTLY} ∧ x > 0;")[1:] == [
        "  ∀a:ℕ[M], b:ℕ[M]. (a⋅a+x)%4 ≠ 4⋅b+2 → too costly to compute",
        "  *x > 0 → false",
        "    x → 0",
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"theorem t(x:ℕ[3]) requires {COSTLY}; ⇔ x > 0;",
        f"theorem t(x:ℕ[3]) ⇔ let b = {COSTLY} in b ∧ x > 0;",
        f"pred both(b:Bool, x:ℕ[3]) ⇔ b ∧ x > 0; theorem t(x:ℕ[3]) ⇔ both({COSTLY}, x);",
        f"proc p(x:ℕ[3]): () {{ val b = {COSTLY}; assert x > 0; assert b; }}",
    ],
    ids=["precondition", "let", "argument", "variable"],
)
def test_the_failure_is_found_behind_a_costly_value(as_from_a_solver, text):
    lines = as_from_a_solver(text)
    assert any(line.endswith("too costly to compute") for line in lines)
    assert lines[-2].endswith("x > 0 → false")


def test_a_trace_is_shown_as_far_as_it_can_be_followed(as_from_a_solver):
    lines = as_from_a_solver(f"proc p(x:ℕ[3]): () {{ val y = x+1; if {COSTLY} then assert ⊥; }}")
    assert lines[0] == "val y = x+1 → 1"
    assert lines[1].startswith("*if ∀") and lines[1].endswith("too costly to compute")


def test_an_endless_trace_ends_with_the_time(as_from_a_solver):
    lines = as_from_a_solver("proc p(x:ℕ[3]): () { var i:ℕ[2^40] ≔ 0; while ⊤ do i ≔ i+1; }")
    assert "  round 1 → i = 1" in lines
    assert lines[1] == "*while ⊤ → not reached in time"
