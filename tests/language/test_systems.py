"""The text of axioms, systems and temporal formulas: how it is read, and what is said of slips."""

import pytest

from tests.support import checked, load, verdicts
from workbench.evaluate.calculator import Evaluator
from workbench.language.checker.texts import CheckedText
from workbench.language.edits import edited
from workbench.language.readings import CONTEXTUAL_WORDS
from workbench.language.systems import FAIRNESS_KINDS, Connective, Quantifier

VARIABLE = "var x:ℕ[3] = 0;"
ACTION = "action a() { x ≔ 1; }"


def system(*parts):
    return "shared system S\n{\n  " + "\n  ".join([VARIABLE, *parts]) + "\n}\n"


def only_error(text):
    (error,) = (d for d in checked(text).diagnostics if d.severity == "error")
    return error


def shape(formula):
    if isinstance(formula, Connective):
        return f"{formula.operator}({' '.join(map(shape, formula.operands))})"
    if isinstance(formula, Quantifier):
        return f"{formula.fold.value}({shape(formula.body)})"
    return "p"


@pytest.mark.parametrize(
    ("formula", "reading"),
    [
        ("□P U ◇P", "U(□(p) ◇(p))"),
        ("¬○P W P", "W(¬(○(p)) p)"),
        ("P U P W P U P", "U(p W(p U(p p)))"),
        ("P ∧ P U P ∨ ○P", "∨(∧(p U(p p)) ○(p))"),
        ("□P ⇒ ◇P ∨ P ⇔ P", "⇔(⇒(□(p) ∨(◇(p) p)) p)"),
        ("□∀i:Bool with i. ◇P ∧ P", "□(∀(∧(◇(p) p)))"),
        ("[]<>[[{x}={0}]]=><>~Next〚x=0〛", "⇒(□(◇(p)) ◇(¬(○(p))))"),
        ("exists i isin{0}.Next[[Array[1,Nat[3]](x)[0]=Array[1,Nat[3]](0)[i]]]", "∃(○(p))"),
    ],
)
def test_how_temporal_formulas_are_grouped(formula, reading):
    model = load(system(f"ltl {formula.replace('P', '⟦x = 0⟧')};"))
    (clause,) = model.names.systems["S"][0].properties
    assert shape(clause.formula) == reading


@pytest.mark.parametrize("word", [*CONTEXTUAL_WORDS, "weak"])
def test_each_new_word_is_still_a_name(word):
    text = """type W = ℕ[1];
val W:W = 1;
enumtype E = W | other;
fun W(W:W): W
fun same(W:Record[W:W]): W = W.W;
proc copy(n:W): W ensures result = n; { var W:W; W ≔ n; W = W; return W; }
theorem t ⇔ E!W ≠ E!other ∧ same(⟨W:W⟩) = W ∧ ∀W:W. copy(W) = W;
""".replace("W", word)
    assert set(verdicts(text).values()) == {"valid"}
    load(
        text
        + """axiom holds ⇔ W = 1;
shared system S {
  var W:W = 0;
  invariant W ≤ 1;
  ltl[fairness] [[W = 0]] U Next [[1 = W]];
  init() with 0 = W { W ≔ 1; }
  action W() with 1 = W fairness weak; { W ≔ 0; }
}""".replace("W", word)
    )


def test_a_guard_may_end_in_a_factorial():
    model = load(system("action a(n:ℕ[2]) with x = n! fairness strong; { }"))
    assert model.names.systems["S"][0].actions[0].fairness == FAIRNESS_KINDS["strong"]


@pytest.mark.parametrize(
    ("text", "at", "words"),
    [
        (system("var y:Bool", ACTION), "\n  action", "expected `;` after the variable"),
        (system("ltl □⟦x = 0⟧", ACTION), "\n  action", "expected `;` after the `ltl` clause"),
        (system("action a() fairness weak { }"), "{ }", "`;` after the kind of fairness"),
        (system("ltl □(x = 0);"), "x = 0)", "each formula on a state in `⟦…⟧`"),
        (system("ltl □[x = 0];"), "x = 0]", "each formula on a state in `⟦…⟧`"),
        (system("ltl □⟦x = 0;"), ";\n}", "expected `⟧`"),
        (system("ltl[fair] □⟦x = 0⟧;"), "fair]", "write `ltl[fairness]`"),
        (system("ltl ⟦□ x = 0⟧;"), "□", "`□` can't stand inside `⟦…⟧`"),
        (system("ltl [[<> x = 0]];"), "<>", "`<>` can't stand inside `⟦…⟧`"),
        (system("ltl ⟦x = 0 U x = 1⟧;"), "U x", "`U` can't stand inside `⟦…⟧`"),
        (system("ltl ⟦Next x = 1⟧;"), "Next", "`Next` can't stand inside `⟦…⟧`"),
        (system("invariant ◇(x = 0);"), "◇", "only in an `ltl` clause"),
        (system("invariant [[x = 0]];"), "[[", "only in an `ltl` clause"),
        (system("invariant x <> 0;"), "> 0", "“not equal” is `≠`"),
        ("theorem t ⇔ □⊤;", "□", "only in an `ltl` clause"),
        (system(ACTION, "var y:Bool;"), "var y", "must come before all its other parts"),
        (system("action a() { return x; }"), "return", "can't stand in an `action`"),
        (system("x ≔ 1;"), "x ≔", "expected a part of the system"),
        (system("action a() fairness weak; with ⊤; { }"), "with", "comes before `fairness`"),
        (system("action a() { fairness weak; }"), "fairness", "between an action's guard and"),
        (system(ACTION, "fairness weak;"), "fairness", "between an action's guard and"),
        (system("init() fairness weak; { }"), "fairness", "an `init` has no fairness"),
        (system("action a() requires ⊤; { }"), "requires", "the form is `action NAME(…) with F;"),
        (system("fun f():Bool = ⊤;", ACTION), "fun", "`fun` can't stand inside a system"),
        (system("val M = 1;", ACTION), "val M", "`val` can't stand inside a system"),
        (system(ACTION)[:-2] + "theorem t ⇔ ⊤;", "{\n", "this `{` is never closed"),
        (system() + ACTION, "action", "only inside a `shared system`"),
        ("shared S { }", "S {", "expected `system`"),
        ("val N = 1; shared S { }", "shared", "expected `system` and a name"),
        ("val N = 1; axiom N > 0;", ">", "`axiom NAME ⇔ F;`"),
        ("val N = 1; axiom (N > 0);", "axiom", "`axiom NAME ⇔ F;`"),
    ],
)
def test_a_slip_gets_one_message_with_its_place_and_cause(text, at, words):
    error = only_error(text)
    assert words in error.message
    assert text[error.span.start :].startswith(at)


@pytest.mark.parametrize(
    "text",
    [
        system("acton a() { }"),
        system("action a() with x = 0; fairnes weak; { }"),
        system("ltl G ⟦x = 0⟧;"),
        system("ltl ⟦x = 0⟧ until ⟦x = 1⟧;"),
        system("ltl !⟦x = 0⟧;"),
        system("ltl ◇⟦x = 0;"),
        "system S { }",
        "axoim a ⇔ ⊤;",
    ],
)
def test_the_first_fix_mends_a_slip(text):
    load(edited(text, only_error(text).fixes[0].edits))


def test_a_parameter_that_hides_a_state_variable_gets_a_warning():
    (warning,) = load(system("action a(x:Bool) with x; { }")).diagnostics
    assert warning.message == "the parameter `x` hides the state variable of that name"


def test_all_in_a_distributed_system_is_skipped():
    text = "distributed system D {\n  type T = Bool;\n  component C { send; }\n}\ntheorem t ⇔ ⊤;"
    model = load(text)
    assert [d.severity for d in model.diagnostics] == ["warning"]
    assert [operation.name for operation in model.operations] == ["t"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("M = 1", "M = 2"),
        ("n < 3", "n < 2"),
        ("weak", "strong"),
        ("ltl[fairness]", "ltl"),
        ("□", "◇"),
        (" U ", " W "),
        ("x ≔ 1", "x ≔ 2"),
    ],
)
def test_an_edit_in_a_system_or_in_what_it_uses_changes_its_digest(old, new):
    text = "val M = 1; pred p(n:ℕ[3]) ⇔ n < 3;\n" + system(
        "ltl[fairness] ∀i∈0..M. □⟦x = i⟧ U ⟦p(x)⟧;", "action a() fairness weak; { x ≔ 1; }"
    )
    before = CheckedText(text, {}, Evaluator(), None)
    after = CheckedText(text.replace(old, new), {}, Evaluator(), before)
    fresh = CheckedText(text.replace(old, new), {}, Evaluator(), None)
    assert before.entries[-1].digest != after.entries[-1].digest == fresh.entries[-1].digest
