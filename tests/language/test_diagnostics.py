import pytest

from tests.support import case_id, checked, conformance_cases, errors

HEAD = "type D = ℕ[3]; fun gcd(a:D, b:D): D = a; enumtype C = red | green;\n"


@pytest.mark.parametrize(("path", "answers"), conformance_cases("rejected"), ids=case_id)
def test_rejected_models(path, answers):
    assert errors(path.read_text(encoding="utf-8"))[0][0] == answers["rejected_at_line"]


@pytest.mark.parametrize(
    ("text", "at", "words"),
    [
        ("theorem t ⇔ ⊤\ntheorem u ⇔ ⊤;", "\n", "expected `;` after the theorem"),
        ("theorem t ⇔ gdc(1,2) = 1;", "gdc", "unknown name `gdc`; did you mean `gcd`?"),
        ("theorem t(x:D) ⇔ x == 1;", "= 1", "equality is `=`"),
        ("theorem t(p:Bool) ⇔ p && p;", "&&", "`∧`"),
        ("theorem t(p:Bool) ⇔ p || p;", "||", "`∨`"),
        ("theorem t(p:Bool) ⇔ p -> p;", "->", "`⇒`"),
        ("theorem t(p:Bool) ⇔ p → p;", "→", "`⇒`"),
        ("theorem t(p:Bool) ⇔ !p;", "!", "`¬`"),
        ("theorem t(p:Bool) ⇔ p and p;", "and", "`∧`"),
        ("theorem t(p:Bool) â‡” p;", "â", "garbled by a wrong encoding"),
        ("theorem t(p:Bool) ? p;", "?", "garbled by a wrong encoding"),
        ("val größe = 1;", "ö", "only ASCII letters"),
        ("theorem t ⇔ (1 = 1;", ";", "expected `)`"),
        ("val x = if ⊤ then 1;", ";", "expected `else`"),
        ("val x = 1 + ;", ";", "expected an expression after `+`"),
        ("fun f(x): D = x;", ")", "expected `:` and a type"),
        ("fun f(x:D): D requires x > 0 = x = ;", ";", "expected an expression"),
        ("type T = D with value > 3;", "value", "`T` has no values"),
        ("type T = D with value = (choose x:D);", "value", "can't make choices"),
        ("val c = 1/0;", "1/0", "`c` can't be computed: division by zero"),
        ("val c:D = 4;", "4", "not of type D = ℕ[3]"),
        ("val N: ℕ[3];", "val", "needs a value"),
        ("type D = Bool;", "D", "already declared, in line 1"),
        ("fun gcd(x:ℕ[9], y:D): D = y;", "gcd", "already declared for these types"),
        ("fun f(x:D): D; fun f(x:ℕ[9]): D = 0;", "f(x:ℕ", "differs from its forward declaration"),
        ("fun f(x:D, x:D): D = x;", "x:D)", "already a parameter named `x`"),
        ("shared system S { action a() {} action a(x:D) {} }", "a(x", "already an action named"),
        ("theorem t(x:D) ⇔ ∀y:ℕ[x]. ⊤;", "x]", "a bound must be constant"),
        ("val c = choose x:D; type T = ℕ[c];", "c]", "chosen among several values"),
        ("theorem t ⇔ C!blue = C!red;", "blue", "`C` has no constructor `blue`"),
        ("theorem t ⇔ ⟨1,2⟩.3 = 1;", "⟨", "no component `3`"),
        ("rectype(2) T = nil | many(Set[T]);", "T]", "recursion inside another type"),
        ("rectype(2) T = more(T);", "T =", "no terms of height 2"),
        ("proc p(): D { while ⊤ do { ; return 1; }", "{ ;", "this `{` is never closed"),
        ("proc p(): D { while ⊤ do { return 1; } }", "return", "only at the end of a procedure"),
        ("proc p(): D { }", "}", "must end with `return`"),
        ("proc p(x:D): () { var x:D; }", "x:D;", "already a parameter or local"),
        ("proc p(): () { for x:D do invariant x > 0; ; }", "x >", "between rounds"),
        ("/* 漢字 e\u0301 */\tval x = y;", "y", "unknown name `y`"),
    ],
)
def test_message_and_place(text, at, words):
    ((line, column, message),) = errors(HEAD + text)
    assert words in message
    assert (line, column) == (2, text.index(at) + 1)


def test_an_empty_model_is_rejected():
    assert "empty" in errors("// only a comment\n")[0][2]


def test_the_caret_stands_under_wide_combining_and_tab_characters():
    model = checked("/* 漢字 e\u0301 */\tval x = yy;")
    heading, line, carets = model.diagnostics[0].render(model.source, "m.txt").split("\n")
    assert heading.startswith("m.txt:1:21: error: ")
    assert line == "    1 | /* 漢字 e\u0301 */    val x = yy;"
    assert carets == "      | " + " " * 24 + "^^"


def test_escape_sequences_are_not_shown():
    model = checked("/* \x1b[2J\x9b */ val x = \x1b;")
    assert not {"\x1b", "\x9b"} & set(model.diagnostics[0].render(model.source, "m\x1b.txt"))


def test_parameters_come_from_the_caller_then_a_comment_then_the_default():
    model = checked("// riscal: A=1 B=2 Z=3\nval A: ℕ; val B: ℕ; val C: ℕ;", A=7)
    assert model.parameters == {"A": 7, "B": 2, "C": 4}
    assert [(d.severity, d.message.split(";")[0]) for d in model.diagnostics] == [
        ("warning", "there is no model parameter `Z`"),
        ("note", "C=4 by default"),
    ]


def test_a_dot_that_was_meant_to_end_a_binder():
    ((_, _, message),) = errors("theorem t(r:Record[a:ℕ[3]]) ⇔ ∀x:ℕ[3] with x>0.x+r.a>0;")
    assert message.endswith("if the dot before `x` is to end a binder, put a space after it")


@pytest.mark.parametrize(
    ("loop", "warned"),
    [
        ("for x∈s with x > m do m ≔ x;", True),
        ("do for x∈s with x > m do { if x > 1 then m ≔ x; } while ⊥;", True),
        ("for x∈s with x > m do n ≔ x;", False),
        ("for x∈s do if x > m then m ≔ x;", False),
        ("choose x∈s with x > m do m ≔ x;", False),
    ],
)
def test_a_for_filter_that_reads_what_the_loop_assigns_gets_one_warning(loop, warned):
    text = f"proc p(s:Set[ℕ[3]]): () {{ var m:ℕ[3] ≔ 0; var n:ℕ[3] ≔ 0; {loop} }}"
    found = [(d.severity, d.span.start, d.message) for d in checked(text).diagnostics]
    message = (
        "the loop assigns `m`, but this filter is tested only on entry; "
        "to test it in each round, use `if` in the body"
    )
    assert found == ([("warning", text.index("m do"), message)] if warned else [])
