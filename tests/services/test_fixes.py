import pytest

from tests.support import ROOT, checked, errors
from workbench.evaluate.calculator import Evaluator
from workbench.language.checker.texts import CheckedText
from workbench.language.diagnostics import Diagnostic
from workbench.language.edits import Fix, edited
from workbench.language.lexer import code_tokens
from workbench.language.parser import parse
from workbench.language.source import Span
from workbench.services.document import Document
from workbench.services.fixes import quick_fixes

HEAD = "type D = ℕ[3]; type P = Record[left:D]; enumtype C = red | green; fun zero(): D = 0;\n"
SEARCH = (ROOT / "examples" / "search.txt").read_text(encoding="utf-8")


def mended(text, diagnostics=None):
    """The text after each fix of its first diagnostic."""
    first, *_ = diagnostics or checked(text).diagnostics
    return [edited(text, fix.edits) for fix in quick_fixes(Document(text), first)]


@pytest.mark.parametrize(
    ("form", "wrong", "right"),
    [
        ("theorem t(p:Bool) ⇔ p % p;", "&&", "∧"),
        ("theorem t(p:Bool) ⇔ p % p;", "||", "∨"),
        ("theorem t(p:Bool) ⇔ p % p;", "->", "⇒"),
        ("theorem t(p:Bool) ⇔ p % p;", "<->", "⇔"),
        ("theorem t(p:Bool) ⇔ p % p;", "==", "="),
        ("theorem t(p:Bool) ⇔ p % p;", "or", "∨"),
        ("theorem t(p:Bool) ⇔ %p;", "!", "¬"),
        ("theorem t(p:Bool) ⇔ %p;", "not ", "¬"),
        ("theorem t(p:Bool) ⇔ %(p);", "not", "¬"),
        ("theorem t(x:D) ⇔ x % 1;", "!=", "≠"),
        ("theorem t(x:D) ⇔ x % 1;", "<>", "≠"),
        ("theorem t(x:D) ⇔ x%2 > 1;", "**", "^"),
        ("theorem t(x:D) ⇔ 0 %;", "< x+1 ≤ 3", "< x+1 ∧ x+1 ≤ 3"),
        ("theorem t(x:D) ⇔ 0 %;", "≤ x < 3", "≤ x ∧ x < 3"),
        ("theorem t(x:D) ⇔ ¬%;", "0 ≤ x < 3", "(0 ≤ x ∧ x < 3)"),
        ("theorem t(p:Bool) ⇔ if p then% else p;", "∀x:D.p", " p"),
        ("theorem t(p:Bool) ⇔ %p;", "∀x:D. // why\n  ", "// why\n  "),
        ("theorem t ⇔ ∃y:D%. y = 0;", ", /* a */ // b\n x:D", " /* a */ // b\n "),
        ("proc p(): () { var x:D ≔ 0; x%; }", " += 1 /* a */ ⋅ 1", " ≔ x+1 /* a */ ⋅ 1"),
        ("proc p(): () { var x:D ≔ 0; x%; }", "++", " ≔ x+1"),
        ("proc p(): () { var x:P; x.left%; }", " -= 2-1", " ≔ x.left-(2-1)"),
        ("proc p(): () { for var x:D ≔ 0; x < 3; x% do ; }", " += 1", " ≔ x+1"),
        ("theorem t(size:D) ⇔ % = 0;", "sise", "size"),
        ("theorem t(x:%) ⇔ ⊤;", "bool", "Bool"),
        ("theorem t ⇔ %() = 0;", "zeor", "zero"),
        ("theorem t ⇔ % = 0;", "zero", "zero()"),
        ("theorem t(c:C) ⇔ c = %;", "red", "C!red"),
        ("theorem t(c:C) ⇔ c = C!%;", "gren", "green"),
        ("theorem t(p:P) ⇔ p.% = 0;", "lfet", "left"),
        ("fun f(p:P): P = p with .% = 0;", "lfet", "left"),
        ("% t ⇔ ⊤;", "theorm", "theorem"),
        ("% = 1;", "valc", "val c"),
        ("fun f(x:D): D % x > 0; = x;", "require", "requires"),
        ("proc p(): () { while ⊥ do % ⊤; ; }", "invarient", "invariant"),
        ("% E = a | b(D);", "enumtype", "rectype(1)"),
        ("theorem t ⇔ ⊤%\ntheorem u ⇔ ⊤;", "", ";"),
        ("proc p(): D { var x:D ≔ 0% // zero\n return x; }", "", ";"),
        ("proc p(): () { if ⊤% { ; } }", "", " then"),
        ("proc p(): () { while ⊥% { ; } }", "", " do"),
        ("theorem t ⇔ (1 = 1%;", "", ")"),
        ("theorem t ⇔ 1 ∈ {1, 2%;", "", "}"),
        ("theorem t(x:D) % x > 0;", "=", "⇔"),
        ("val c % 1;", "≔", "="),
        ("theorem t ⇔ ∀x:D% x < 4;", ":", "."),
        ("// riscal: %=3\nval size: ℕ;", "sizes", "size"),
        ("%val N: ℕ;", "", "// riscal: N=4\n"),
    ],
)
def test_a_fix_mends_what_is_reported(form, wrong, right):
    good = HEAD + form.replace("%", right)
    assert mended(HEAD + form.replace("%", wrong)) == [good]
    assert checked(good).diagnostics == []


@pytest.mark.parametrize(
    ("written", "kept", "other"),
    [
        ("8/2⋅2", "8/(2⋅2)", "(8/2)⋅2"),
        ("2^3^2", "(2^3)^2", "2^(3^2)"),
        ("-0^2", "(-0)^2", "-(0^2)"),
        ("⊤ ⇒ ⊥ ⇒ ⊤", "(⊤ ⇒ ⊥) ⇒ ⊤", "⊤ ⇒ (⊥ ⇒ ⊤)"),
    ],
)
def test_a_misleading_reading_offers_both(written, kept, other):
    assert mended(f"val c = {written};") == [f"val c = {kept};", f"val c = {other};"]


@pytest.mark.parametrize(
    ("wrong", "right"), [("p&&p", "p/\\p"), ("p=!p", "p=~p"), ("p->p", "p=>p")]
)
def test_a_fix_keeps_to_ascii(wrong, right):
    text = "theorem t(p:Bool) <=> %;"
    assert mended(text.replace("%", wrong)) == [text.replace("%", right)]


def test_a_fix_runs_into_no_name_that_ends_in_a_digit():
    text, fix = "x1?S isin", Fix.replacing(Span(2, 3), "∈")
    assert mended(text, [Diagnostic("error", Span(2, 3), "", (fix,))]) == ["x1 isin S isin"]


def test_the_title_of_a_fix_keeps_to_ascii():
    text = "theorem t(p:Bool) <=> p && p;"
    (fix,) = quick_fixes(Document(text), checked(text).diagnostics[0])
    assert fix.title == "Change to `/\\`"


@pytest.mark.parametrize("wrong", ["val c = 1 2;", "val c = 1 ++ 2;", "val c = xyzzy;"])
def test_nothing_is_offered_that_would_not_help(wrong):
    assert mended(wrong) == []


def test_fixes_move_with_a_declaration_that_is_taken_over():
    text = "val N: ℕ;\nval c = 8/2⋅2;"
    earlier, text = CheckedText(text, {}, Evaluator()), "val b = 1;\n" + text
    note, warning = CheckedText(text, {}, Evaluator(), earlier).diagnostics
    assert mended(text, [note]) == [text.replace("val N", "// riscal: N=4\nval N")]
    assert mended(text, [warning])[0] == text.replace("2⋅2", "(2⋅2)")


NESTED = """\
proc p(c:C): D
{
  var x:D ≔ 0;
  while x < 3 do
  {
    if x = 0 then {
      x ≔ 1; // first
    } else {
      x ≔ x+1;
    }
    x ≔ x;
  }
  do
  {
    x ≔ 0;
  }
  while x > 0;
  match c with
  {
    red -> { x ≔ 1; }
    green ->
    {
      x ≔ 2;
    }
  }
  return x;
}
val after = 1;
proc q(): ()
{
  for x:D do
  {
    print x;
  }
  print 0;
}
fun f(c:C): D =
  match c with
  {
    red -> 0;
    green -> 1;
  };
"""


def _without(text, token):
    return text[: token.start] + text[token.end :]


def _syntax_errors(text):
    return [d for parsed in parse(text) for d in parsed.diagnostics if d.severity == "error"]


def _words(text):
    return [token.text for token in code_tokens(text)]


def _blocks(text):
    """Each `{` with its `}`."""
    still_open = []
    for token in code_tokens(text):
        if token.kind == "{":
            still_open.append(token)
        elif token.kind == "}":
            yield still_open.pop(), token


@pytest.mark.parametrize(
    ("text", "opening", "closing"),
    [pytest.param(t, *b, id=str(b[0].start)) for t in (NESTED, SEARCH) for b in _blocks(t)],
)
def test_a_missing_brace_is_reported_at_its_block(text, opening, closing):
    broken = _without(text, closing)
    (error,) = _syntax_errors(broken)
    assert error.message.startswith("this `{` is never closed")
    assert error.span == (opening.start, opening.end)
    assert [_words(found) for found in mended(broken, [error])] == [_words(text)]


def test_the_brace_is_put_on_a_line_of_its_own():
    text = "proc p(): D\n{\n  while ⊥ do\n  {\n    print 1; // one\n%  print 2;\n  return 0;\n}"
    assert mended(HEAD + text.replace("%", "")) == [HEAD + text.replace("%", "  }\n")]


def test_several_missing_braces_are_mended_at_once():
    text = "proc p(): D\n{\n  if ⊤ then {\n    while ⊥ do {\n      print 1;\n%  return 0;\n}"
    assert mended(HEAD + text.replace("%", "")) == [HEAD + text.replace("%", "    }\n  }\n")]


def test_without_indentation_the_innermost_block_is_blamed():
    text = "proc p(): Bool {\nwhile ⊥ do {\nprint 1;\nreturn ⊤;\n}"
    assert errors(text) == [(2, 12, "this `{` is never closed: expected `}` before `return`")]


def test_a_missing_brace_hides_no_earlier_error():
    text = "proc p(): Bool\n{\n  while ⊥ do\n  {\n    print 1 +;\n  return ⊤;\n}"
    assert errors(text) == [(5, 14, "expected an expression after `+`, but found `;`")]


def test_a_missing_opening_brace_is_reported_at_its_closing_one():
    text = "proc p(): Bool\n{\n  while ⊥ do\n    print 1;\n    print 2;\n  }\n  return ⊤;\n}"
    ((line, _, message),) = errors(text)
    assert (line, message.partition(":")[0]) == (6, "this `}` has no `{`")


@pytest.mark.parametrize(
    "text",
    [
        "shared system S\n{\n  var x:Bool;\n  init() { x ≔ ⊤;%\n  action a() { x ≔ ⊥; }\n}",
        "shared system S\n{\n  var x:Bool;\n  init() { x ≔ ⊤; }\n  action a() { x ≔ ⊥;%\n}",
    ],
)
def test_a_missing_brace_in_a_system(text):
    broken = text.replace("%", "")
    assert mended(broken, _syntax_errors(broken)) == [text.replace("%", " }")]


def test_each_missing_semicolon_is_put_back():
    for token in (token for token in code_tokens(SEARCH) if token.kind == ";"):
        broken = _without(SEARCH, token)
        assert mended(broken, _syntax_errors(broken)) == [SEARCH]
