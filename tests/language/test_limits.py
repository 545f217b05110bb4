import pytest

from tests.support import errors, verdicts
from workbench.language.limits import with_deep_stack


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("val c = " + "(" * 100_000 + "1" + ")" * 100_000 + ";", "brackets are nested"),
        ("val c = " + "-" * 20_000 + "1;", "nested more deeply"),
        ("val c = " + "1+" * 6_000 + "1;", "nested more deeply"),
        ("val c = " + "9" * 3_000 + ";", "2,000 digits"),
        ("val c = 9^(9^(9^9));", "1,048,576 bits"),
        ("val c = 1000000!;", "1,048,576 bits"),
        ("val c = 0..10^9;", "4,194,304 elements"),
        ("val c = Set(0..40);", "4,194,304 elements"),
        ("type T = ℕ[2^9000];", "limit of 2^8192"),
        ("type T = Set[Set[Set[ℕ[40]]]];", "too wide"),
        ("type T = Array[10^4,Array[10^4,Bool]];", "too wide"),
        ("type T = Map[Set[ℕ[40]],Bool];", "too wide"),
        ("rectype(5000) T = a | b(T);", "from 0 to 1,000"),
        ("val c = choose x:ℕ[70000];", "65,536"),
        ("fun f(x:Bool): Bool = f(x); val c = f(⊤);", "may never end"),
    ],
    ids=lambda value: value[:30],
)
def test_past_a_limit_comes_a_refusal(text, words):
    ((_, _, message),) = with_deep_stack(lambda: errors(text))
    assert words in message


@pytest.mark.parametrize(
    "claim",
    [
        " ∧ ".join(f"(x = {i} ⇒ x ≥ {i})" for i in range(2000)),
        " ∧ ".join(f"6/(x+{i}-{i}+1) > 0" for i in range(2000)),
        "+".join(["x"] * 2000) + " = 2000⋅x",
        "(" * 900 + "x = x" + ")" * 900,
        "(" + "".join(f"if x = 3-{i} then (3-{i})/(x+1-x) else " for i in range(300)) + "9) = x",
        "".join(f"{'∀∃'[i % 2]}y{i}∈{{x}}. 1/(y{i}+1-x) = 1 ∧ " for i in range(60)) + "⊤",
        "|0..10^12+x| > 10^12 ∧ {x} ⊆ 0..10^12",
    ],
    ids=lambda value: value[:30],
)
def test_long_and_deep_formulas_are_ordinary(claim):
    assert with_deep_stack(lambda: verdicts(f"theorem t(x:ℕ[3]) ⇔ {claim};")) == {"t": "valid"}
