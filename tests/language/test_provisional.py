"""A subtype whose condition reaches an operation that is defined further down."""

import pytest

from tests.support import errors, verdicts

START = "type D = ℕ[3]; val c = choose x:D; pred g(x:D);\n"
CALLS = "type T = D with value = 0 ∨ g(value);"
SHRINKS = "type T = D with value = 0 ∨ ¬check g;"
CHANGED = "a subtype depends on `g`, and with this definition line 2 has an error: "


@pytest.mark.parametrize(
    ("above", "body", "problem"),
    [
        (CALLS, "choose b:Bool", "the condition of a subtype can't make choices"),
        (CALLS, "x = c", "a subtype can't depend on `c`, which is chosen among several values"),
        ("type T = D with ¬check g;", "⊤", "`T` has no values: none meets this condition"),
        (f"{SHRINKS} type M = Map[T,Bool];", "⊤", "the keys of this map would change"),
        (f"{SHRINKS} val s = {{x | x:T}};", "⊤", "the value of `s` would change"),
        (f"{SHRINKS} val s:Set[T] = {{1}};", "⊤", "`s` can't be computed"),
    ],
)
def test_a_definition_must_keep_what_was_found_of_the_subtype(above, body, problem):
    text = f"{START}{above}\npred g(x:D) ⇔ {body};\nval later = ∃x:T. x = 0;"
    ((line, column, message),) = errors(text)
    assert (line, column) == (3, 6)
    assert message.startswith(CHANGED + problem)


def test_a_choice_is_found_behind_a_second_forward_declaration():
    text = f"{START}pred h(x:D); {CALLS}\npred g(x:D) ⇔ h(x);\npred h(x:D) ⇔ choose b:Bool;"
    assert [line for line, _, _ in errors(text)] == [4]


def test_a_harmless_definition_gives_the_subtype_its_members():
    found = verdicts(f"""{START}{CALLS} val zero:T = 0; pred g(x:D) ⇔ x = 2;
        theorem two ⇔ (#x:T) = 2; theorem one(x:T) ⇔ x = zero;""")
    assert (found["two"], found["one"]) == ("valid", "invalid")


def test_members_that_were_listed_before_the_definition_are_not_used_after_it():
    found = verdicts(f"""{START}{SHRINKS} val before = #s:Set[T];
        pred g(x:D) ⇔ ⊤; val after = #s:Set[T];
        theorem t ⇔ before = 16 ∧ after = 2;""")
    assert found["t"] == "valid"
