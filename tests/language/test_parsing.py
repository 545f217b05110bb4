import pytest

from tests.support import checked, errors, load, printed
from workbench.evaluate.calculator import Evaluator
from workbench.language.checker import check_expression
from workbench.language.lexer import code_tokens
from workbench.language.readings import Stuck, assign_roles
from workbench.language.values import show

PRELUDE = """
type D = ℕ[3];
val s = {1,2};
val r = ⟨s:{1,2}, f:2, t:⟨0,3⟩⟩;
val a = Array[2,D](1);
fun first(x:D, y:D): D = x;
pred p(x:D) ⇔ x > 0;
enumtype C = red | green;
"""
MODEL = load(PRELUDE)
READINGS = [
    ("8/2⋅2", "2"),
    ("7%4⋅2", "7"),
    ("2^3^2", "64"),
    ("10-3+2", "9"),
    ("{1,2}\\{1}∪{2}", "∅[ℤ[1,2]]"),
    ("⊥ ⇒ ⊤ ⇒ ⊥", "false"),
    ("∑x:D. x+1 = 10", "true"),
    ("1 + .. + 4", "10"),
    ("#x:D = 4", "true"),
    ("¬1 = 2", "true"),
    ("-7/2", "-3"),
    ("-7%2", "-1"),
    ("∀x∈r.s.x>0", "true"),
    ("∀x∈s.p(x) ∧ ∃y:D.y>x", "true"),
    ("∀x∈s with x < r.t.2. r.f ≥ x", "true"),
    ("∀x∈s with ∃y∈r.s.y>x.x=1", "true"),
    ("∀x∈s with {x} ⊆ s. ⊤", "true"),
    ("let z = choose x:D with x = 2 in z+1", "3"),
    ("let z = choose x:D with x = 2 in x+1 in z", "3"),
    ("if ⊥ then choose x:D in x else 7", "7"),
    ("if ⊤ then choose x:D with ⊥ in x else 7 else 8", "7"),
    ("first(#x∈s, 3)", "2"),
    ("⟨#x∈s, y∈s⟩", "⟨4⟩"),
    ("{|s| | x∈s with |s| > 0}", "{2}"),
    ("|{x | x∈s}|", "2"),
    ("(a with [0] = 2 with [1] = 3)[1]", "3"),
    ("match C!red with { green -> 1; _ -> 2; } + 1", "3"),
    ("let x = print 1 in x", "1"),
    ("(3!)!", "720"),
    ("<<1,<<2,3>>>>.2.1", "2"),
    ("exists x in s. x * x >= 4 /\\ ~false", "true"),
    ("1 ⩽ 2 ⟹ 2∗3 =\u0338 5 − 1", "true"),
    ("ﬁrst(2,\u00a0\u200b3)", "2"),
]


def value_of(text):
    expression = check_expression(MODEL, text, Evaluator())
    return [show(value, expression.type) for value in Evaluator().values(expression)]


@pytest.mark.parametrize(("text", "value"), READINGS)
def test_reading(text, value):
    assert value_of(text) == [value]


@pytest.mark.parametrize(("text", "value"), READINGS)
def test_printed_text_reads_back_the_same(text, value):
    assert value_of(printed(check_expression(MODEL, text, Evaluator()))) == [value]


def test_many_lets_with_choices_need_few_retries():
    lets = "".join(f"let v{i} = choose x:D with x = 1 in " for i in range(60))
    assert value_of(lets + "v59") == ["1"]


@pytest.mark.parametrize(
    "body",
    [
        "if x > 0 then {} else {}",
        "for ; y < 3; do y ≔ y+1;",
        "for y = 0; y < 3; y = y+1 do {}",
        "if x > 0 then first(x,x) else first(y,y);",
        "assert ⊤ in first(x,x);",
        "match C!red with { red -> y = 1; green -> {} }",
        "val forSet ≔ 7; for z∈s do assert forSet = 7;",
        "for u∈s do { for z∈s do invariant forSet ⊆ s; ; }",
    ],
)
def test_commands_that_need_look_ahead(body):
    assert errors(f"{PRELUDE} proc q(x:D): () {{ var y:D ≔ 0; {body} }}") == []


def test_a_declaration_may_follow_an_empty_body_on_its_line():
    assert len(load("proc p(): () {} proc q(): () {} val c = 1;").operations) == 2


def test_an_error_costs_only_its_own_declaration():
    text = "val a = 1 +;\nval b = a;\nval c = ⊤ + 1;\ntheorem t ⇔ d;\nval e = 2;"
    assert [line for line, _, _ in errors(text)] == [1, 3, 4]


@pytest.mark.parametrize(
    ("formula", "reading"),
    [
        ("x/2⋅3 = 0", "`x / (2⋅3)`"),
        ("-x^2 = 0", "`(-x) ^ 2`"),
        ("s\\s∪s = s", "`s \\ (s∪s)`"),
        ("⊤ ⇒ ⊤ ⇒ ⊤", "`(⊤ ⇒ ⊤) ⇒ ⊤`"),
        ("x != 1", "`≠` or `~=`"),
    ],
)
def test_misleading_precedence_shows_the_reading(formula, reading):
    (warning,) = checked(f"{PRELUDE} theorem t(x:D) ⇔ {formula};").diagnostics
    assert warning.severity == "warning"
    assert reading in warning.message


def test_parentheses_silence_the_warning():
    text = f"{PRELUDE} theorem t(x:D) ⇔ x/(2⋅3) = (x/2)⋅3 ⇒ (⊤ ⇒ (x!) = -(x^2));"
    assert checked(text).diagnostics == []


def test_readings_that_meet_again_are_not_multiplied():
    def readings(commands):
        with pytest.raises(Stuck) as stuck:
            assign_roles(code_tokens("proc p(): () { " + "x = 1; " * commands + ")"))
        return len(stuck.value.stacks)

    assert readings(10) == readings(5)
