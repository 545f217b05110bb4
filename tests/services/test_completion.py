import pytest

from tests.services.cursors import at_cursor
from workbench.services.answers import Candidate
from workbench.services.completion import complete

HEAD = """\
val N: ℕ;
type D = ℕ[N];
type P = Record[left:D, right:Record[up:Bool]];
rectype(2) L = nil | cons(D,L);
// Halves a number.
fun half(x:D): D = x/2;
"""
_WORDS = ("keyword", "builtin_type", "operator", "truth")


def candidates(text, head=HEAD):
    return complete(*at_cursor(head + text)).candidates


def names(text):
    return " ".join(found.text for found in candidates(text) if found.kind not in _WORDS)


def words(text, head=HEAD):
    return " ".join(found.text for found in candidates(text, head) if found.kind in _WORDS)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("theorem t(a:D) ⇔ ∀b:D. ▮", "b a t half N L!nil L!cons"),
        ("theorem t(xa:D) ⇔ (∀xb:D. ⊤) ∧ x▮", "xa"),
        ("theorem t ⇔ { x▮ | xa:D } = ∅[D];", "xa"),
        ("theorem t ⇔ let xa = 1, xb = x▮ in let xc = 1 in ⊤;", "xa"),
        ("theorem t ⇔ letpar xa = 1, xb = x▮", ""),
        ("theorem t(N:Bool) ⇔ N▮", "N L!nil"),
        ("val xa = 1; val xb = x▮; val xc = 1;", "xa"),
        ("fun f(x:D): D ensures r▮", "result"),
        ("fun f(x:D): D requires r▮", ""),
        ("type E = D with v▮", "value"),
        ("proc p(): () { var i:D; val k = 1; while ⊤ do invariant o▮", "old_i"),
        ("proc p(): () { var i:D; while ⊤ do { i ≔ o▮", ""),
        ("proc p(): () { for fa:D do invariant f▮", "forSet"),
        ("proc p(): () { choose a:D do invariant ch▮", "chooseSet"),
        ("proc p(): () { { var xa:D; } choose xb:D; x▮ \n var xc:D; }", "xb"),
        ("proc p(): () {\n var xa:D ≔ 0\n x▮\n}", "xa"),
        ("proc p(xa:D): () { var xb:D; for ; ⊤; x▮", "xb"),
        ("proc p(xa:D): () { if xa == 1 && (xa then { var xb:D; print x▮", "xb xa"),
        ("fun f(l:L): D = match l with { cons(xa:D, xb:L) -> x▮", "xb xa"),
        ("fun broken(x:D): D = x + ;\nval c = br▮", "broken"),
        ("fun even(x:D): D; fun even(y:D): D = y; val c = ev▮", "even"),
        ("fun half(x:Bool): D = 0; val c = ha▮", "half half"),
        ("theorem t ⇔ check ▮", "half"),
        ("fun f(x:▮", "L P D"),
        ("fun f(x:Set[▮]): D = 0;", "L P D"),
        ("type A = Array[▮", "half N L!nil L!cons"),
        ("rectype(1) T = leaf | node(T▮", "T"),
        ("fun f(▮", ""),
        ("proc p(): () { var ▮", ""),
        ("theorem t(p:P) ⇔ p.▮", "left right"),
        ("theorem t(p:P) ⇔ p.ri▮ght.up;", "right"),
        ("theorem t(a:Array[2,P]) ⇔ ∀i:D. a[i].right.▮", "up"),
        ("theorem t(s:Set[P]) ⇔ ∀p∈s with p.lef▮", "left"),
        ("theorem t(p:P) ⇔ let q = ⟨a:p, b:1⟩ in q.a.▮", "left right"),
        ("theorem t(p:P) ⇔ ⟨p,1⟩.▮", "1 2"),
        ("fun f(p:P): P = p with .▮", "left right"),
        ("proc p(): () { var q:P; q.right.▮ }", "up"),
        ("val c = ⟨a:1, ▮", ""),
        ("val c = L!▮", "nil cons"),
        ("val c = co▮", "L!cons"),
        ("fun f(l:L): D = match l with { nil -> 0; ▮ };", "nil cons"),
        ("proc p(l:L): () { match l with { c▮", "cons"),
        ("val isSorted = ⊤; val ISO = 1; val iso = 1; val c = iso▮", "iso ISO isSorted"),
        ("val c = 1▮", ""),
        ("val c = 1; // ha▮", ""),
        ("val c = /* ha▮ */ 1;", ""),
        ("// riscal: ▮", "N"),
        ("shared system S { var xa:D; action go(xb:D) with x▮", "xb xa"),
        ("shared system S { var xa:D; init(xb:D) { } ltl ∀xc:D. □⟦ x▮", "xc xa"),
    ],
)
def test_names(text, expected):
    assert names(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("th▮", "theorem"),
        ("theorem t ⇔ ⊤ ∧\nth▮", "theorem"),
        ("sh▮", "shared system"),
        ("proc p(): D\n  ▮\n{ return 0; }", "decreases ensures enumtype fun modular multiple pred"),
        ("proc p(): D { w▮", "while"),
        ("proc p(): D { if ⊤ ▮", "then with"),
        ("proc p(): D { while ⊤ do in▮", "invariant"),
        ("proc p(): D { var x:D ≔ 0\n  re▮", "return"),
        ("theorem t ⇔ fo▮", "∀"),
        ("fun f(x:Na▮", "ℕ"),
        ("shared system S { var x:D; ▮ }", "invariant var init action ltl"),
        ("shared system S { action a() with ⊤; ▮", "fairness"),
        ("shared system S { action a() fairness w▮", "weak weak_some weak_all"),
        ("shared system S { ltl ▮", "∀ ∃ □ ◇ ○"),
    ],
)
def test_keywords(text, expected):
    assert words(text).startswith(expected)


def test_no_keyword_is_offered_where_it_cannot_stand():
    assert words("fun f(x:▮") == "Array Bool Map Record Set Tuple Unit ℕ ℤ"
    assert words("val c = L!▮") == ""


def test_an_empty_text_offers_declarations():
    assert {"val", "theorem", "axiom"} <= set(words("▮", head="").split())


def test_symbols_are_spelt_as_in_the_text():
    assert words("theorem t <=> fo▮", head="") == "forall"


def test_an_operation_comes_with_its_signature_and_comment():
    expected = Candidate("half", "function", "(x:D): D", "Halves a number.", ("x:D",))
    assert candidates("val c = hal▮") == [expected]


def test_the_whole_word_is_replaced():
    document, offset = at_cursor(HEAD + "val c = ha▮lt(1);")
    assert complete(document, offset).span == (offset - 2, offset + 2)
