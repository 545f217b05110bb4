import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import case_id, checked, conformance_cases
from workbench.language.files import read_model
from workbench.language.lexer import ASCII_SPELLING, scan
from workbench.language.spelling import to_ascii, to_unicode

PIECES = [
    *ASCII_SPELLING,
    *ASCII_SPELLING.values(),
    *"x 1 = < > / \\ - ~ : [ { } ∉ · − ∖ ⟹ Σ ﬁ $".split(),
    *(" ", "\n", "\xa0", "// ∀ forall\n", "/* <= ≤ */", '"∧ /\\"'),
]


def meaning(text):
    verbatim = ("NAME", "NUMBER", "COMMENT", "OPEN_COMMENT", "STRING", "ERROR")
    return [(token.kind, token.kind in verbatim and token.text) for token in scan(text)]


@pytest.mark.parametrize(
    ("unicode", "ascii"),
    [
        ("∀x:ℕ[2]. x ≤ 2 ∧ ¬⊥", "forall x:Nat[2]. x <= 2 /\\ ~false"),
        ("s ≔ ∅[T]; // ∀ stays, and so does forall", "s := {}[T]; // ∀ stays, and so does forall"),
        ('print "a ⇒ b <= c", ⟨1,⟨2,3⟩⟩', 'print "a ⇒ b <= c", <<1,<<2,3>>>>'),
        ("if p then {} else { x ≔ 1; }", "if p then {} else { x := 1; }"),
        ("x ∉ S\n", "x ∉ S\n"),
        (
            "shared system S { ltl[fairness] □◇⟦ a[b[0]] < 1 ⟧ ⇒ ○○⟦a[b[0]]⟧; }",
            "shared system S { ltl[fairness] []<>[[ a[b[0]] < 1 ]] => Next Next [[a[b[0]]]]; }",
        ),
        ("val ltl = Next[a[0]]; // []<>", "val ltl = Next[a[0]]; // []<>"),
    ],
)
def test_both_ways(unicode, ascii):
    assert to_ascii(unicode) == ascii
    assert to_unicode(ascii) == unicode


def test_words_and_signs_are_kept_apart():
    assert to_ascii("x∈A∪B∧a<⟨1⟩") == "x isin A union B/\\a< <<1>>"


def test_a_comment_inside_a_symbol_of_ltl_is_kept():
    text = "shared system S { ltl [ /* always */ ] <>[[ p ]]; }"
    assert to_unicode(text) == "shared system S { ltl [ /* always */ ] ◇⟦ p ⟧; }"


def test_lookalikes_become_ascii():
    assert to_ascii("a·b\xa0− 1 ⟹ p") == "a*b - 1 => p"


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_tokens_comments_and_strings_never_change(text):
    assert meaning(to_ascii(text)) == meaning(text)
    assert meaning(to_unicode(text)) == meaning(text)


@pytest.mark.parametrize(("path", "_answers"), conformance_cases("language"), ids=case_id)
def test_models_stay_accepted(path, _answers):
    ascii = to_ascii(read_model(path)[0])
    assert not checked(ascii).rejected
    assert not checked(to_unicode(ascii)).rejected
