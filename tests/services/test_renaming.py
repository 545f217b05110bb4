import pytest

from tests.services.cursors import at_cursor
from workbench.language.edits import edited
from workbench.services.answers import RenameRefused
from workbench.services.renaming import renamable, rename

LOOP = "proc p(): () { var %:Bool ≔ ⊤; while % do invariant old_%; % ≔ ⊥; }"


def renamed(text, name):
    document, offset = at_cursor(text)
    return edited(document.text, rename(document, offset, name))


@pytest.mark.parametrize(
    ("form", "old", "new"),
    [
        (LOOP, "i", "more"),
        ("// riscal: %=2\nval %: ℕ; // N\ntype D = ℕ[%];", "N", "size"),
        ("type % = Bool; val b:% = ⊤; pred b(x:%) ⇔ b;", "T", "b"),
        ("pred %(x:Bool) ⇔ x; pred q(x:ℕ[1]) ⇔ %(⊤); val c = q(1);", "p", "q"),
        ("pred %(); pred q() ⇔ %(); pred %() ⇔ q();", "p", "r"),
        ("val y = 1; pred p(%:Bool) ⇔ %;", "x", "y"),
        ("type R = Record[%:Bool]; fun f(r:R): R = ⟨%:r.%⟩ with .% = ⊤;", "a", "r"),
        ("enumtype C = % | b; val c = match C!% with { % -> 1; b -> 2; };", "a", "c"),
        ("val % = 1; theorem t ⇔ (% && \nproc p(): () { while % > 0 {", "a", "b"),
        ("shared system S { var %:Bool = ⊤; ltl ⟦%⟧ U ⟦¬%⟧; init() { % ≔ ⊥; } }", "x", "U"),
    ],
)
def test_renaming_from_each_place(form, old, new):
    pieces = form.split("%")
    for index in range(1, len(pieces)):
        text = f"{old.join(pieces[:index])}▮{old}{old.join(pieces[index:])}"
        assert renamed(text, new) == form.replace("%", new)


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("val ▮a = 1;", "while", "`while` is a reserved word"),
        ("val ▮a = 1;", "forall", "`forall` is a reserved word"),
        ("val ▮a = 1;", "2a", "`2a` is not a name"),
        ("val ▮a = 1;", "a b", "`a b` is not a name"),
        ("val ▮a = 1;", "", "a name is an ASCII letter"),
        ("val a = ▮1;", "b", "there is no name at the cursor"),
        ("val a = ▮x;", "b", "`x` is not declared"),
        ("pred p() ensures ▮result; ⇔ ⊤;", "r", "`result` is a name that RISCAL provides"),
        ("val ▮a = 1;\nval b = 1;", "b", "`b` would be declared a second time in line 2"),
        ("pred ▮p(x:ℕ[1]) ⇔ ⊤; pred q(x:ℕ[2]) ⇔ ⊤;", "q", "a second time"),
        ("pred p(▮x:Bool, y:Bool) ⇔ ⊤;", "y", "a second time"),
        ("proc p(▮x:Bool): () { { val y ≔ 1; } }", "y", "a second time"),
        ("type R = Record[▮a:Bool, b:Bool];", "b", "a second time"),
        ("enumtype C = ▮a | b;", "b", "a second time"),
        ("theorem t ⇔ ⊤; shared system ▮S { }", "t", "a second time"),
        ("shared system S { action ▮a() { } action b() { } }", "b", "a second time"),
        (
            "val ▮a = ⊤;\npred p(b:Bool) ⇔\na;",
            "b",
            "`b` in line 3 would then mean the parameter of",
        ),
        ("val a = ⊤;\npred p ⇔ ∀▮b:Bool. a;", "a", "would then mean the bound variable of line 2"),
        ("pred p(▮x:Bool) ensures x; ⇔ ⊤;", "result", "`result` has a meaning of its own"),
        ("val ▮c = ⊤; type T = Bool with c;", "value", "`value` has a meaning of its own"),
        (f"val old_k = ⊤; {LOOP.replace('%', '▮i', 1).replace('old_%', 'old_k')}", "k", "own"),
        ("val ▮c = 1; proc p(): () { for x:Bool do print forSet; }", "forSet", "would then mean"),
        ("// riscal: M=2\nval ▮N: ℕ;", "M", "`M` in line 1 would then mean the model parameter"),
        ("val ▮a = 1; val c = b;", "b", "would then mean the constant"),
        ("pred p(); pred ▮q() ⇔ ⊤;", "p", "would then mean the predicate"),
        ("type R = Record[▮a:Bool]; val c = unknown.a;", "b", "an error hides what `a` means"),
        ("pred ▮p() ⇔ ⊤; pred p(x:Bool) ⇔ x; val c = p(y);", "q", "an error hides what `p`"),
        ("val ▮a = 1;\nvla c = a;", "b", "an error hides what `a` means in line 2"),
    ],
)
def test_refusals(text, name, reason):
    with pytest.raises(RenameRefused) as refusal:
        renamed(text.replace("%", "i"), name)
    assert reason in str(refusal.value)


def test_of_an_old_value_the_variable_is_renamed():
    document, offset = at_cursor(LOOP.replace("old_%", "▮old_i").replace("%", "i"))
    assert renamable(document, offset) == (offset + 4, offset + 5)


def test_the_same_name_needs_no_edit():
    assert rename(*at_cursor("val ▮a = 1;"), "a") == []
