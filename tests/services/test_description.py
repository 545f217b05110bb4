import pytest

from tests.services.cursors import at_cursor
from workbench.services.description import describe, enclosing_call

HEAD = """\
// A model.

// riscal: N=3
val N: ℕ; // the size
type D = ℕ[N];
type P = Record[
  left:D, // the smaller
  right:D
];
rectype(2) L =
  // Nothing.
  nil
  // One more.
  | cons(D,L);
/* Adds
 * two numbers. */
fun add(x:D, y:D): D
  requires x+y ≤ N; // no overflow
  ensures result
    ≥ x;
= x+y;
fun add(x:Bool): D = 0;
"""


def described(text):
    return describe(*at_cursor(HEAD + text))


@pytest.mark.parametrize(
    ("text", "heading", "comment"),
    [
        ("val c = ▮N;", "val N: ℕ", "the size"),
        ("val c = N▮;", "val N: ℕ", "the size"),
        ("val c = 2⋅N; val d = ▮c", "val c: ℤ = 2⋅N", ""),
        ("val c:▮D", "type D = ℕ[N]", ""),
        ("val c = ▮add(1,", "fun add(x:D, y:D): D", "Adds\ntwo numbers."),
        ("val c = ▮add(⊤)", "fun add(x:Bool): D", ""),
        ("val c = L!▮cons(", "L!cons(D, L)", "One more."),
        ("val c = L!▮nil", "L!nil", "Nothing."),
        ("pred q(p:P) ⇔ p.▮left", "left: D", "the smaller"),
        ("pred q(s:Set[P]) ⇔ ∀p∈s. ▮p", "p: P", ""),
        ("pred q(a:D, b:ℕ[9]) ⇔ let ▮m = if ⊤ then {a} else {b} in", "val m: Set[ℤ]", ""),
        ("pred q(a:D) ⇔ let ▮m = a..N × {⟨a,⊤⟩} in", "val m: Set[Tuple[ℤ,Tuple[D,Bool]]]", ""),
        ("proc p(): () {\n // So far.\n var i:D;\n ▮i ≔", "var i: D", "So far."),
        ("fun f(): P ensures ▮result", "result: P", "The result of f."),
        ("// Later.\nfun f(): D;\nval c = ▮f();\nfun f(): D = 1;", "fun f(): D", "Later."),
        ("pred q(a:D) ⇔ a ▮∈ {1};", "a ∈ {1}: Bool", ""),
        ("shared system S { var x:D; action ▮go(y:D) { } }", "action go(y:D)", ""),
    ],
)
def test_headings_and_comments(text, heading, comment):
    found = described(text)
    assert (found.heading, found.comment) == (heading, comment)


def test_a_contract_has_a_line_for_each_clause():
    assert described("val c = ▮add(1,1);").contract == ("requires x+y ≤ N;", "ensures result ≥ x;")


def test_a_call_before_the_definition_shows_the_contract():
    text = "fun f(x:D): D; val c = ▮f(1); fun f(y:D): D requires y > 0; = y;"
    assert described(text).contract == ("requires y > 0;",)


def test_an_inferred_type_is_spelt_as_in_the_text():
    assert describe(*at_cursor("pred p <=> let ▮x = 1 in true;")).heading == "val x: Int"


@pytest.mark.parametrize("text", ["val c = ▮unknown;", "val c = 1 ▮ + 1;", "// ▮N", "▮val c = 1;"])
def test_nothing_is_made_up(text):
    assert described(text) is None


@pytest.mark.parametrize(
    ("call", "parameter"),
    [
        ("add(▮", "x:D"),
        ("add(▮)", "x:D"),
        ("add(1▮, 2)", "x:D"),
        ("add(1,▮", "y:D"),
        ("add(1, ▮);", "y:D"),
        ("add(1, ▮\ntheorem t ⇔ ⊤;", "y:D"),
        ("add(1, (2) ▮", "y:D"),
        ("add(⊤▮", "x:Bool"),
        ("add(add(1,2), 1+▮", "y:D"),
        ("add(1, add(▮", "x:D"),
        ("add(∑a:D, b:D. ▮", "x:D"),
        ("L!cons(1, ▮", "L"),
        ("L!cons(▮", "D"),
        ("match L!nil with { cons(a:D, ▮", "L"),
    ],
)
def test_the_parameter_at_the_cursor(call, parameter):
    found = enclosing_call(*at_cursor(f"{HEAD}val c = {call}"))
    signature = found.signatures[found.active]
    assert signature.heading[slice(*signature.parameters[found.argument])] == parameter


@pytest.mark.parametrize("call", ["add▮(1,2)", "add(1,2)▮", "add(1,2) + ▮", "unknown(▮", "(▮"])
def test_outside_a_call(call):
    assert enclosing_call(*at_cursor(f"{HEAD}val c = {call}")) is None
