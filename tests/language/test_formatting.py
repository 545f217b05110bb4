"""Layouts that are written out here, and what holds of every layout."""

import random
import re

import pytest

from tests.differential.generator import generate
from tests.support import ROOT, case_id, checked, conformance_cases
from workbench.language import formatting
from workbench.language.files import read_model
from workbench.language.formatting import Unformattable, format_text
from workbench.language.formatting.lines import WIDTH
from workbench.language.lexer import scan
from workbench.language.parser import parse
from workbench.language.spelling import to_ascii, would_merge

SYSTEM = """\
axiom enough ⇔ N > 1;
shared system Lock
{
  var pc:Array[2,ℕ[3]] = Array[2,ℕ[3]](0);
  var turn:ℕ[1];
  invariant ¬(pc[0] = 3 ∧ pc[1] = 3);
  ltl[fairness] ∀i:ℕ[1]. □(⟦ pc[i] = 1 ⟧ ⇒ ◇⟦ pc[pc[i]] = 3 ⟧ U ○¬⟦ turn = i ⟧);
  init(first:ℕ[1]) { turn ≔ first; }
  action leave(i:ℕ[1]) with pc[i] = 3; fairness weak_all; { pc[i] ≔ 0; }
  action wait(i:ℕ[1]) with pc[i] = 1
  {
    if turn = i then pc[i] ≔ 3;
  }
}
"""
ASCII_SYSTEM = """\
shared system S
{
  ltl []<>[[ a[b[0]] < 1 ]] => Next ~[[ p ]] W [][[ q ]];
}
"""
COMMANDS = """\
multiple proc p(a:A, l:L): ()
  requires a[0] > 0;
  modular;
{
  var x:ℕ[N];
  val y ≔ ⟨f:1, g:a[0]⟩;
  if x = 0 then x ≔ 1; else if x = 1 then a[x].f.1 ≔ 2; else print "x is {1}", x;
  for ; x < N; x ≔ x+1 do
    invariant x ≥ old_x;
    decreases N-x, 0;
  {
    choose z∈S with z > x;
    check q with {1,2};
  }
  for u:D, v ∈ S ∪ T do
    choose w:D then assert w > u; else ;
  do
    x ≔ x-1;
  while x > 0;
  match l with {
    nil -> {}
    _ -> x ≔ 0;
  }
}
"""
LONG = """\
theorem long(alpha:D, beta:D, gamma:D) ⇔
  ∀i:D. ∃j:D with j ≠ i.
    isTheFirstCondition(alpha,i) ∧ isTheSecondCondition(beta,j) ∨ isTheThirdCondition(gamma) ⇒
      isTheFirstConsequence(alpha,beta,gamma) ∧
      (isTheSecondConsequence(alpha,beta,gamma,i) ∨
       isTheThirdConsequence(alpha,beta,gamma,j) ∨
       alpha = beta) ∧
      gamma > 0;
fun sign(someNumber:D, anotherNumber:D): D
  requires someNumber ≠ 0;
  ensures result ≠ 0;
= let theDifference = someNumber-anotherNumber in
  if theDifference < 0 then theValueBelowZero(someNumber)
  else if theDifference = 0 then theValueAtZero(someNumber)
  else theValueAboveZero(someNumber);
val edges = {
  ⟨0,1⟩, ⟨1,2⟩, ⟨2,3⟩, ⟨3,4⟩, ⟨4,5⟩, ⟨5,6⟩, ⟨6,7⟩, ⟨7,8⟩, ⟨8,9⟩, ⟨9,10⟩, ⟨10,11⟩, ⟨11,12⟩, ⟨12,13⟩,
  ⟨13,14⟩
};
proc p(someNumber:D, anotherNumber:D): ()
  requires isTheFirstCondition(someNumber,anotherNumber) ∧
    isTheSecondCondition(someNumber,anotherNumber) ⇒
      someNumber > 0;
{
  if isTheFirstCondition(someNumber,anotherNumber) ∧
      isTheSecondCondition(someNumber,anotherNumber) then
    print someNumber;
}
"""
COMMENTS = """\
// riscal: N=3

/* a block
     of two lines */
val N: ℕ;      // lined
type D = ℕ[N]; // up

// riscal: expect invalid
theorem t(x:D /* inline */, y:D) ⇔
  // before the formula
  x > 0 // first
  ∧ y > 0 // second
;
proc p(): D
  ensures result = 0;
  // ensures result = 1;
{ // opens
  var x:D ≔ 0;

  return x;
  // the end
}
// after all
"""


def spellings(text):
    return [text[token.start : token.end] for token in scan(text)]


def digests(text):
    return [parsed.digest for parsed in parse(text)]


def on_one_line(text):
    return " ".join(spellings(text))


def scrambled(text, seed):
    """The same model with other white space, and comments in random places."""
    dice = random.Random(seed)
    gaps = ["", " ", "   ", "\t", "\n", "\n\n\n  "]
    comments = ["/* a */", "// b\n", "\n // c\n", "/* d\n e */", "\n/* f */ ", "  // g\n\n// h\n"]
    starts = {parsed.span.start for parsed in parse(text)}
    pieces, last = [], None
    for token in scan(text):
        gap = text[last.end : token.start] if last else ""
        has_meaning = last is None or last.kind in (".", "!", "COMMENT") or token.start in starts
        if not has_meaning:
            gap = dice.choice(gaps)
            while dice.random() < 0.04:
                gap += " " + dice.choice(comments)
            gap = gap or " " * would_merge(last.text, token.text)
        pieces += [gap, token.text]
        last = token
    return "".join(pieces)


def assert_only_the_layout_changes(text):
    formatted = format_text(text)
    assert spellings(formatted) == spellings(text)
    assert digests(formatted) == digests(text)
    assert format_text(formatted) == formatted
    assert not re.search(r"[ \t]\n|\n\n\n", formatted)
    return formatted


@pytest.mark.parametrize(
    "formula",
    [
        "gcd(m,n) = gcd(n, m%n)",
        "x+1 ≤ m - 7⋅k ∧ f(x) + f(y) = a[2⋅i+1] - -1",
        "∀x∈0..N-1, y:ℤ[-1,N] with ¬p(x). ∃z ∈ A ∪ B. z ∈ A \\ {x,y}",
        "{ 2⋅x | x∈r.s with x.1 > 0 } ⊆ ⋃Set(S,2) × ∅[T]",
        "⟨x: -p.y, y: p.x⟩ = (r with .x = 1 with [0] = T!c(1,2))",
        "1 + ∑i:D. i = #k:D with k! = 1+..+n",
        "let a = 1, b = 2 in choose c:D with c > a in assert c > b in |S| > 0 else ⊥",
        "forall x isin S, y in T. ~(x <= y) => Union {{x}} subseteq {}[D] /\\ <<x,y>> ~= t",
        "match l with { nil -> ⊤; cons(x:D, r:L) -> x = 0; }",
    ],
)
def test_spaces_in_a_formula(formula):
    text = f"pred p ⇔ {formula};\n"
    assert format_text(on_one_line(text)) == text
    assert format_text(text) == text


@pytest.mark.parametrize("text", [SYSTEM, ASCII_SYSTEM, COMMANDS, LONG], ids=range(4))
def test_a_model_on_one_line_gets_its_lines_back(text):
    assert format_text(on_one_line(text)) == text


def test_comments_stay_where_they_are():
    assert format_text(COMMENTS) == COMMENTS
    assert format_text(re.sub(r"\n +(?=[^ o])", "\n", COMMENTS)) == COMMENTS
    assert format_text("val a = 1;     // alone\n") == "val a = 1; // alone\n"


@pytest.mark.parametrize(
    "text",
    [
        "",
        "// only a comment\n",
        "pred p ⇔\n  a ∧\n  b;\n",
        "pred p ⇔\n  a\n  ∧ b\n  ∧ c;\n",
        "val s = {\n  ⟨1,2⟩,\n  ⟨2,3⟩\n};\n",
        "theorem t(x:D) requires x > 0; ⇔ p;\n",
        "theorem t(x:D)\n  requires x > 0;\n⇔ p;\n",
        "enumtype c =\n  red |\n  green;\n",
        "val ﬁrst = a·b − 1;\n",
        "distributed  system S {\n   component  C { $ }  // odd\n}\n",
    ],
)
def test_what_the_author_chose_is_kept(text):
    assert format_text(text) == text


@pytest.mark.parametrize(
    ("written", "laid_out"),
    [
        ("∀x∈S.r.f>0", "∀x∈S.r. f > 0"),
        ("∀x∈S. r.f>0", "∀x∈S. r.f > 0"),
        ("r . f", "r.f"),
        ("a!=b", "a != b"),
        ("a ! =b", "a! = b"),
        ("x< <<1>>", "x < <<1>>"),
        ("a/ /* c */ b", "a/ /* c */ b"),
    ],
)
def test_space_that_has_a_meaning(written, laid_out):
    text, formatted = f"pred p ⇔ {written};\n", f"pred p ⇔ {laid_out};\n"
    assert format_text(text) == formatted
    assert len(parse(text)[0].diagnostics) == len(parse(formatted)[0].diagnostics)


def test_cases_stay_on_their_line_when_their_subject_is_broken():
    subject = f"f({'a' * 60}, {'b' * 60})"
    formatted = assert_only_the_layout_changes(f"val v = match {subject} with {{ _ -> 1; }};")
    assert formatted.endswith("\n) with { _ -> 1; };\n")


def test_an_expectation_stays_with_its_theorem():
    text = "theorem a ⇔ ⊤; // riscal: expect invalid\n// riscal: expect invalid\ntheorem b⇔⊥;"
    assert format_text(text) == text.replace("b⇔⊥;", "b ⇔ ⊥;\n")
    assert len(checked(format_text(text)).diagnostics) == 1


def test_a_text_that_does_not_parse_is_refused_with_all_its_errors():
    with pytest.raises(Unformattable) as refusal:
        format_text("val a = ;\nval  b = 1;\nval c = (;")
    assert [error.span.start for error in refusal.value.errors] == [8, 31]


def test_a_layout_that_would_be_read_differently_is_refused(monkeypatch):
    monkeypatch.setattr(formatting, "render", lambda *_: "pred p ⇔ ∀x∈S.r.f > 0;\n")
    with pytest.raises(Unformattable, match="read differently"):
        format_text("pred p ⇔ ∀x∈S. r.f > 0;")


@pytest.mark.parametrize("formula", ["(" * 900 + "1" + ")" * 900, "1" + "-1" * 3000])
def test_deep_nesting(formula):
    assert spellings(format_text(f"val a = {formula};")) == spellings(f"val a = {formula};")


@pytest.mark.parametrize("seed", range(20))
def test_generated_models(seed):
    text = generate(seed)
    formatted = assert_only_the_layout_changes(text)
    assert max(map(len, formatted.splitlines())) <= WIDTH
    assert_only_the_layout_changes(scrambled(to_ascii(text) if seed % 2 else text, seed))


@pytest.mark.parametrize("seed", range(10))
def test_scrambled_commands_and_systems(seed):
    text = SYSTEM + COMMANDS + LONG + COMMENTS
    assert_only_the_layout_changes(scrambled(to_ascii(text) if seed % 2 else text, seed))


@pytest.mark.parametrize(("path", "_answers"), conformance_cases("language"), ids=case_id)
def test_every_form_of_the_language(path, _answers):
    assert_only_the_layout_changes(scrambled(read_model(path)[0], seed=0))


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/**/*.txt")), ids=case_id)
def test_the_examples_are_formatted(path):
    text = read_model(path)[0]
    assert format_text(text) == text
