import pickle

import pytest

from tests.evaluate.explain.support import Explained, flaws
from tests.support import case_id, conformance_cases, load
from workbench.evaluate.engine import decide
from workbench.evaluate.explain import explain, outline
from workbench.evaluate.tiers import PYTHON_ONLY
from workbench.goals.catalog import subjects

GCD = """
fun gcd(m:ℕ[6], n:ℕ[6]):ℕ[6] requires m+n > 0; ensures result > 0; decreases n;
= if n = 0 then m else gcd(n, m%n);
theorem wrong(m:ℕ[6], n:ℕ[6]) ⇔ m > 1 ∧ n > m ⇒ gcd(m,n) = 1;
"""


def test_the_deciding_operand_is_marked_and_each_term_has_its_value():
    found = Explained(GCD)
    assert found.shown() == ["m → 2", "n → 4", "*m > 1 ∧ n > m ⇒ gcd(m,n) = 1 → false"]
    assert found.shown("m >") == ["m > 1 ∧ n > m → true", "*gcd(m,n) = 1 → false"]
    assert found.gist() == "gcd(m,n) is 2"
    assert found.source(found.lines("m >", "gcd")[0]) == "gcd(m,n)"


def test_a_call_is_entered_with_its_contract():
    assert Explained(GCD).shown("m >", "gcd", "gcd") == [
        "m → 2",
        "n → 4",
        "requires m+n > 0 → true",
        "decreases n → 4",
        "*result = if n = 0 then m else gcd(n,m%n) → 2",
        "ensures result > 0 → true",
    ]


def test_operands_that_are_not_evaluated_are_not_shown():
    found = Explained("theorem t(x:D) ⇔ x < 3 ∧ x > 0 ∧ 3/x > 0;")
    assert found.shown("x <") == ["x < 3 → true", "*x > 0 → false"]


def test_the_deciding_instance_is_found_among_many_and_the_others_come_in_pages():
    found = Explained("theorem t() ⇔ ¬∃i:ℕ[999], j:ℕ[999] with i < j. i⋅j = 997⋅998;")
    assert found.shown("¬", "∃") == ["*i = 997, j = 998 → true", "all instances"]
    first_page = found.shown("¬", "∃", "all")
    assert (first_page[0], first_page[-1]) == ("i = 0, j = 1 → false", "more…")
    assert found.shown("¬", "∃", "all", "more")[0] == f"i = 0, j = {len(first_page)} → false"
    assert found.gist().startswith("for i = 997, j = 998")


def test_an_error_shows_where_and_why():
    found = Explained("theorem t(a:Array[3,D]) ⇔ a[0] = 0 ⇒ ∀k:D. a[k] ≥ 0;")
    assert [line.strip() for line in found.outline()[-4:]] == [
        "*a[k] → error",
        "a → [0,0,0]",
        "k → 3",
        "*the index 3 is outside 0..2",
    ]
    assert found.source(found.lines("a[0]", "∀", "k", "a[k]", "a[k]")[-1]) == "a[k]"


def test_a_false_precondition_is_the_deciding_line_of_its_call():
    found = Explained("fun f(x:D):D requires x > 0; = x; theorem t(y:D) ⇔ f(y) = y;")
    assert found.shown("f(y)", "f(y)") == ["x = y → 0", "*requires x > 0 → false"]


def test_choices_are_made_so_that_they_lead_to_the_failure():
    found = Explained("theorem t() ⇔ let z = any(0) in z+any(1) ≠ 5;")
    assert found.shown("let") == ["let z = any(0) → 2", "*z+any(1) ≠ 5 → false"]
    assert found.shown("let", "z+", "z+") == ["z → 2", "any(1) → 3"]
    assert found.shown("let", "z+", "z+", "any", "result") == ["*y = 3 → 3"]


def test_the_choices_in_a_sum_add_up():
    found = Explained("theorem t() ⇔ (∑x:D. any(x)) ≠ 11;")
    assert sum(int(line.value) for line in found.lines("(∑", "∑")) == 11


def test_a_valid_existential_has_a_witness():
    found = Explained("theorem t ⇔ ∃x:D, y:D. x⋅y = 6;", verdict="valid")
    assert found.shown("∃")[0] == "*x = 2, y = 3 → true"
    assert found.gist().startswith("for x = 2, y = 3")


def test_a_valid_theorem_has_a_witness_for_each_input():
    found = Explained("theorem t(x:D) requires x < 3; ⇔ ∃y:D. y > x;", verdict="valid")
    assert found.shown("∀") == [f"x = {x} → true" for x in range(3)]
    assert found.shown("∀", "x = 1", "∃")[0] == "*y = 2 → true"
    assert found.outline()[-1] == "      *y = 3 → true"


def test_a_valid_goal_that_claims_no_existence_has_no_outline():
    assert Explained("theorem t(x:D) ⇔ x ≥ 0;", verdict="valid").outline() == []


def test_a_procedure_shows_its_states_up_to_the_failure():
    found = Explained("""proc p(n:D): () {
      var s:ℕ[9] ≔ 0; var i:D ≔ 0;
      while i < n do invariant s < 3; { i ≔ i+1; s ≔ s+i; }
    }""")
    assert found.outline() == [
        "var s:ℕ[9] ≔ 0 → 0",
        "var i:D ≔ 0 → 0",
        "*while i < n → error",
        "  on entry → s = 0, i = 0",
        "  round 1 → s = 1, i = 1",
        "  *round 2 → s = 3, i = 2",
        "    i < n → true",
        "    i ≔ i+1 → 2",
        "    s ≔ s+i → 3",
        "    *invariant s < 3 → false",
        "      s → 3",
    ]
    assert found.gist() == "in round 2: s is 3"


def test_a_trace_takes_the_order_that_gives_the_reported_result():
    found = Explained(
        "proc p(): D ensures result = 3; { var r:D ≔ 0; for x:D do r ≔ x; return 3-r; }"
    )
    returned = found.lines()[-2]
    assert f"result = {returned.value}" in found.outcome.message
    assert found.lines("for")[-2].value == f"r = {3 - int(returned.value)}"


def test_a_long_trace_is_folded_and_every_round_can_be_reached():
    found = Explained("proc p(): () { var i:ℕ[2000] ≔ 0; while ⊤ do i ≔ i+1; }")
    assert "rounds 4 to 1998" in found.shown("while")
    assert found.shown("while")[-1] == "*round 2001 → error"
    assert found.shown("while", "rounds", "rounds 204", "rounds 224")[0] == "round 224 → i = 224"


def test_an_outline_is_short_and_still_reaches_the_failure():
    conjuncts = Explained(f"theorem t(x:D) ⇔ {'x < 9 ∧ ' * 200} x > 0;").outline()
    loops = "for var i:ℕ[9] ≔ 0; i < 9; i ≔ i+1 do ;" * 8
    trace = Explained(f"proc p(x:D): () {{ {loops} assert x > 0; }}").outline()
    assert len(conjuncts) < 30 and "  *x > 0 → false" in conjuncts
    assert len(trace) < 30 and "  *assert x > 0 → false" in trace


def test_a_measure_is_compared_with_that_of_the_enclosing_call():
    found = Explained("fun f(n:D):D decreases 3-n; = if n = 0 then 0 else f(n-1);")
    assert found.shown("result", "else") == [
        "n = n-1 → 0",
        "decreases 3-n → 3",
        "*the measure goes from 2 to 3 and so doesn't decrease",
    ]


def test_a_measure_is_compared_through_the_call_of_another_operation():
    found = Explained("""fun g(n:D):D;
        fun f(n:D, b:Bool):D decreases n; = if b then g(n) else 0;
        fun g(n:D):D = f(n,⊥);
        theorem t(n:D) ⇔ f(n,⊤) = 0;""")
    assert found.shown("f(", "f(", "result") == ["if b → true", "*then g(n) → error"]
    assert found.outline()[-1].strip() == "*the measure goes from 0 to 0 and so doesn't decrease"


def test_a_condition_shows_the_state_that_the_annotations_allow():
    text = "proc p(n:D):D ensures result = n; { var i:D ≔ 0; while i < n do i ≔ i+1; return i; }"
    found = Explained(text, "p.result-correct.1")
    assert found.shown() == ["n → 0", "i → 1", "given ¬(i < n) → true", "*i = n → false"]


def test_a_chosen_constant_is_an_input():
    found = Explained("val c = choose x:D; fun f():D = c; theorem t ⇔ f() < 2;")
    assert found.shown()[0] == "c → 2"
    assert found.gist().endswith("is 2")


def test_a_literal_is_not_explained_by_itself():
    found = Explained("theorem t(s:Set[D]) ⇔ s ≠ {1,2};")
    assert found.outline() == ["*s ≠ {1,2} → false", "  s → {1,2}"]
    assert found.gist() == ""


@pytest.mark.parametrize(
    ("claim", "gist"),
    [
        ("a = Array[99,D](0) with [70] = 1", "a[70] is 0, (Array[99,D](0) with [70] = 1)[70] is 1"),
        ("⟨1,a⟩ = ⟨1,Array[99,D](2)⟩", "⟨1,a⟩.2[0] is 0, ⟨1,Array[99,D](2)⟩.2[0] is 2"),
        ("0..40 = 0..41", "41 ∈ 0..40 is false, 41 ∈ 0..41 is true"),
    ],
)
def test_long_values_are_told_apart_by_their_first_difference(claim, gist):
    assert Explained(f"theorem t(a:Array[99,D]) ⇔ {claim};").gist() == gist


def test_lines_are_safe_to_show_and_can_be_sent():
    found = Explained('proc p(): () { print "\x1b[2J"; assert ⊥; }')
    assert found.lines()[0].text == 'print "\ufffd[2J"'
    assert pickle.loads(pickle.dumps(found.lines())) == found.lines()


def test_watch_stops_a_long_search():
    found = Explained("theorem t() ⇔ ¬∃i:ℕ[9999]. i⋅i = 9999⋅9999;")
    calls = []

    def watch():
        calls.append(None)
        if len(calls) > 10:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        outline(found.model, found.goal, (), watch)


def test_a_path_that_leads_nowhere_has_no_lines():
    found = Explained(GCD)
    assert explain(found.model, found.goal, found.outcome.inputs, (9, 9), None) == []


@pytest.mark.parametrize(
    ("path", "answers"),
    [*conformance_cases("language"), *conformance_cases("stated"), *conformance_cases("generated")],
    ids=case_id,
)
def test_every_failure_has_an_unbroken_deciding_path(path, answers):
    model = load(path.read_text(encoding="utf-8"), **answers["parameters"])
    for subject in subjects(model):
        if answers["verdicts"].get(subject.name) != "invalid":
            continue
        outcome = decide(subject.goal, PYTHON_ONLY)
        lines = outline(model, subject.goal, outcome.inputs, None)
        assert list(flaws(lines)) == [], subject.name


def test_the_outline_of_a_deep_recursion_skips_to_the_cause():
    down = "fun down(n:ℕ[300]):D = if n = 0 then 2/n else down(n-1);"
    lines = Explained(down + "theorem t ⇔ down(12) = 0;").outline()
    assert [line.strip() for line in lines[-4:]] == [
        "…",
        "*then 2/n → error",
        "n → 0",
        "*division by zero",
    ]
    assert Explained(down + "theorem t ⇔ down(300) = 0;").outline()[-1].strip() == "…"
