import pytest

from tests.services.cursors import at_cursor, bracketed
from workbench.services.navigation import definition, uses


def unmarked(text):
    return text.replace("«", "").replace("»", "")


@pytest.mark.parametrize(
    "text",
    [
        "type a = Bool; val «a» = ⊤; pred a(x:a) ⇔ «▮a» ∧ a(«a»);",
        "type «a» = Bool; val a = ⊤; pred a(x:«▮a») ⇔ a ∧ a(a);",
        "type a = Bool; val a = ⊤; pred «▮a»(x:a) ⇔ a ∧ «a»(a);",
        "pred «p»(x:Bool) ⇔ x; pred p(x:ℕ[1]) ⇔ ⊤; val c = «▮p»(p(1)) ∧ check «p» with {⊤};",
        "pred «p»(x:Bool); pred q() ⇔ «▮p»(⊤); pred «p»(y:Bool) ⇔ q();",
        "pred p(«x»:Bool) ⇔ «▮x» ∧ (∀x∈{«x»}. x) ∧ «x»;",
        "type A = Record[«f»:Bool]; type B = Record[f:ℕ[1]]; val a:A = ⟨«f»:⊤⟩; val b = a.«▮f»;",
        "enumtype A = «c»; enumtype B = c; val x = match A!«▮c» with { «c» -> B!c; };",
        "proc p(): () { var «▮i»:Bool; while «i» do invariant «old_i»; «i» ≔ ⊥; }",
        "// riscal: «N»=1 M=2\nval «▮N»: ℕ; val M: ℕ; // N\ntype D = ℕ[«N»];",
        "// riscal: «▮N»=1\nval «N»: ℕ;",
        "val «c» = 1; val d = («▮c» + ; fun f(x:): = «c» && x",
        "shared system S { var «▮x»:Bool; ltl □⟦«x»⟧; action a(x:Bool) with x { } }",
    ],
)
def test_uses(text):
    document, offset = at_cursor(unmarked(text))
    found = [use.span for use in uses(document, offset)]
    assert bracketed(document.text, found) == text.replace("▮", "")


@pytest.mark.parametrize(
    "text",
    [
        "val x = 1; pred p(«x»:Bool) ⇔ ▮x;",
        "pred p(x:Bool); pred q() ⇔ ▮p(⊤); pred «p»(y:Bool) ⇔ q();",
        "pred ▮p(x:Bool); pred «p»(y:Bool) ⇔ y;",
        "val a = ⟨f:⊤⟩; type A = Record[«f»:Bool]; val b = a.▮f;",
        "val a = ⟨«f»:⊤⟩; val b = a.▮f;",
        "rectype(1) A = a(▮B) and «B» = b;",
        "fun «f»(): Bool ensures ▮result; = ⊤;",
        "proc p(): () { var «i»:Bool; while i do invariant ▮old_i; ; }",
        "proc p(): () { for «b:Bool» do invariant b ∈ ▮forSet; ; }",
    ],
)
def test_definitions(text):
    document, offset = at_cursor(unmarked(text))
    assert bracketed(document.text, [definition(document, offset)]) == text.replace("▮", "")


def test_uses_tell_reading_from_writing():
    found = uses(*at_cursor("proc p(): () { var ▮i:Bool; i ≔ ¬i; }"))
    assert [use.access for use in found] == ["declaration", "write", "read"]


def test_an_unknown_name_leads_nowhere():
    place = at_cursor("val a = ▮b; val b = 1;")
    assert (definition(*place), uses(*place)) == (None, [])
