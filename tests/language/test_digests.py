"""An edit changes the digests of exactly its dependants."""

import pytest

from tests.support import load
from workbench.goals.catalog import subjects

TEXT = """
val N: ℕ;
val M: ℕ;
type D = ℕ[N];
type Even = ℕ[8] with value%2 = 0;
val top = M+1;
fun twice(x:D): ℕ[2⋅N] ensures result ≥ x; = 2⋅x;
pred odd(x:ℕ[3]);
pred even(x:ℕ[3]) ⇔ x = 0 ∨ odd(x-1);
theorem usesTwice(x:D) ⇔ twice(x) ≥ 0;
theorem usesType(x:D) ⇔ x ≥ 0;
theorem usesSubtype(x:Even) ⇔ x ≠ 1;
theorem usesConstant ⇔ top > 0;
theorem usesLater ⇔ even(2);
pred odd(x:ℕ[3]) ⇔ x > 0 ∧ even(x-1);
theorem alone ⇔ 1 < 2;
"""


def digests(text, **parameters):
    return {s.name: s.declaration.digest for s in subjects(load(text, **parameters))}


def changed(text, **parameters):
    before = digests(TEXT)
    return {name for name, new in digests(text, **parameters).items() if new != before.get(name)}


@pytest.mark.parametrize(
    ("old", "new", "dependants"),
    [
        ("= 2⋅x", "= x+x", {"twice", "usesTwice"}),
        ("result ≥ x", "result > x", {"twice", "usesTwice"}),
        ("D = ℕ[N]", "D = ℕ[N-1]", {"twice", "usesTwice", "usesType"}),
        ("value%2", "value%4", {"usesSubtype"}),
        ("M+1", "M+2", {"usesConstant"}),
        ("x > 0 ∧", "x ≥ 1 ∧", {"odd", "even", "usesLater"}),
        ("1 < 2", "2 < 3", {"alone"}),
        ("val N", "// a comment\n\n\nval   N", set()),
        ("x > 0 ∧", "x>0 /* both */ /\\", set()),
        ("val top", "theorem new ⇔ ⊤; val top", {"new"}),
    ],
)
def test_edit(old, new, dependants):
    assert changed(TEXT.replace(old, new)) == dependants


def test_parameter():
    assert changed(TEXT, N=5) == {"twice", "usesTwice", "usesType"}
    assert changed(TEXT, M=5) == {"usesConstant"}
    assert changed("// riscal: N=4\n" + TEXT) == set()


@pytest.mark.parametrize(
    ("start", "first", "second", "end"),
    [
        ("pred g();", "pred g() ⇔ ⊤;", "val c = check g;", "theorem t ⇔ c;"),
        (
            "pred g();",
            "pred g() ⇔ ⊤;",
            "type D = ℕ[if check g then 1 else 2];",
            "theorem t(x:D) ⇔ x < 2;",
        ),
        ("pred g(a:ℕ[1]);", "pred g(b:ℕ[1]) ⇔ ⊤;", "theorem t ⇔ g(2);", ""),
        ("", "val c = choose x:ℕ[1];", "val d = choose x:ℕ[2];", "theorem t ⇔ c = d;"),
        (
            "",
            "type A = ℕ[2] with 1/(2-value) ≥ 0;",
            "type B = ℕ[1] with 1/(2⋅value-1) ≠ 0;",
            "theorem t(a:A, b:B) ⇔ ⊤;",
        ),
    ],
    ids=["constant", "bound", "name in a message", "order of inputs", "numbers of conditions"],
)
def test_the_order_of_what_a_goal_depends_on_counts(start, first, second, end):
    assert digests(start + first + second + end)["t"] != digests(start + second + first + end)["t"]


def test_the_place_of_other_declarations_does_not_count():
    alone = "theorem alone ⇔ 1 < 2;\n"
    assert changed(alone + TEXT.replace(alone, "")) == set()
    assert changed(TEXT.replace("val N: ℕ;\nval M: ℕ;", "val M: ℕ;\nval N: ℕ;")) == set()
