"""The outline, and the classes of tokens."""

from workbench.language.source import Span
from workbench.services.classification import classify
from workbench.services.document import Document
from workbench.services.outline import outline

TEXT = """\
val N: ℕ;
axiom some ⇔ N > 0;
type P = Record[x:ℕ[N]];
rectype(1) A = a(B) and B = b;
multiple fun f(p:P): Bool = ⟨y:p.x⟩.y >
theorem t ⇔ f(unknown); // note
shared system S {
  var action:Bool;
  init() { action ≔ ⊤; }
  ltl ⟦ action ⟧ U ⟦ ⊥ ⟧;
  action go(k:A) fairness weak; {}
}"""


def listed(items):
    return [(item.kind, item.name, item.detail, *listed(item.children)) for item in items]


def test_the_outline_has_every_declaration_even_an_unfinished_one():
    assert listed(outline(Document(TEXT))) == [
        ("model_parameter", "N", "ℕ"),
        ("axiom", "some", ""),
        ("type", "P", "Record[x:ℕ[N]]", ("field", "x", "ℕ[N]")),
        ("type", "A", "a(B)", ("constructor", "a", "(B)")),
        ("type", "B", "b", ("constructor", "b", "B")),
        ("function", "f", "(p:P): Bool"),
        ("theorem", "t", ""),
        (
            *("system", "S", ""),
            ("state_variable", "action", "Bool"),
            ("clause", "init", "()"),
            ("clause", "ltl", "⟦ action ⟧ U ⟦ ⊥ ⟧"),
            ("action", "go", "(k:A)"),
        ),
    ]


def test_an_item_has_the_places_of_its_name_and_its_declaration():
    item = next(item for item in outline(Document(TEXT)) if item.name == "f")
    assert TEXT[slice(*item.span)] == "f"
    assert TEXT[slice(*item.extent)] == TEXT.splitlines()[4]


def classes(line):
    start = TEXT.index(line)
    found = classify(Document(TEXT), Span(start, start + len(line)))
    return " ".join(t.kind + "!" * t.is_declaration for t in found if t.kind != "punctuation")


def test_names_are_classified_by_what_they_stand_for():
    assert classes("f(p:P): Bool = ⟨y:p.x") == (
        "function! parameter! type builtin_type operator field parameter field"
    )
    assert classes("f(unknown); // note") == "function unknown comment"


def test_a_word_is_a_keyword_only_in_its_place():
    assert classes("ltl ⟦ action ⟧ U") == "keyword operator state_variable operator keyword"
    assert classes("action go(k:A) fairness weak; {}") == (
        "keyword action! parameter! type keyword keyword"
    )
