import pytest

from tests.goals.support import PRELUDE, holds
from tests.support import load
from workbench.evaluate.facts import Facts
from workbench.goals.catalog import subjects
from workbench.goals.goal import Outcome
from workbench.goals.proof import Prover
from workbench.goals.proof.repetition import are_alike

PARTIAL = "fun half(n:D):D = 2/n;"
COUNTDOWN = """proc p(n:D, a:A):() requires {}; {{
  var i:D ≔ n; while i > 0 do decreases i; i ≔ i-1;
}}"""


class Evaluated:
    """A race that never ends for a goal with `hard` in its name."""

    is_over = False

    def __init__(self, goal):
        self._goal = goal

    def turn(self, seconds):
        if "hard" in self._goal.name:
            return None
        return Outcome("valid" if holds(self._goal) else "invalid")


def last_with_prover(text):
    everything = subjects(load(PRELUDE + text))
    by_place = {subject.operation.span: subject for subject in everything}
    return everything[-1], Prover(by_place.get, Evaluated, Facts().cost, {})


def by_conditions(text):
    subject, prover = last_with_prover(text)
    return prover.by_conditions(subject)


@pytest.mark.parametrize(
    "text",
    [
        COUNTDOWN.format("⊤"),
        "fun f(n:D):D decreases n; ensures result = 0; = if n = 0 then 0 else f(n-1);",
        # The callee has no annotations, but its runs pass.
        """proc g(n:D):D ensures result = n; { var i:D ≔ 0; while i < n do i ≔ i+1; return i; }
           fun f(n:D):D ensures result = n; = g(n);""",
        "proc g(n:D):D ensures result ≥ n; { return n; } theorem t(n:D) ⇔ g(g(n)) ≥ n;",
    ],
)
def test_what_is_proved_by_its_conditions(text):
    assert by_conditions(text).state == "proved"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("proc p():() { while ⊤ do ; }", "no measure shows that `p` ends"),
        ("theorem t(n:D) ⇔ n < 3;", "`t.follows-from-contracts.1` fails"),
        (PARTIAL + "proc p(n:D):() { val x ≔ half(n); }", "`half.divisor-nonzero.1` fails"),
        ("fun g(n:D):D; fun f(n:D):D = g(n);", "`f.operation-defined.1` fails"),
        (  # The runs of `g` pass, but a caller tries the result 0.
            """fun g(n:D):D modular; ensures 2/result > 0; = 1;
               proc p(n:D):() { val x ≔ if n > 3 then 0 else g(n); }""",
            "`g.divisor-nonzero.1` fails",
        ),
        (
            """fun g(n:D):D; fun f(n:D):D decreases n; = if n = 0 then 0 else g(n-1);
               fun g(n:D):D = f(n)/n; proc p(n:D):() { val x ≔ f(n); }""",
            "`g.divisor-nonzero.1` fails",
        ),
    ],
)
def test_what_is_not_proved_fails_to_run(text, reason):
    subject, prover = last_with_prover(text)
    assert prover.by_conditions(subject) == ("stuck", reason)
    assert "while" in text or not holds(subject.goal)


def test_a_hard_condition_does_not_keep_an_easy_one_from_failing():
    text = PARTIAL + "fun hard(n:D):D requires n > 0; = 2/n; proc p(n:D):() { val x ≔ hard(1); "
    assert by_conditions(text + "}") == ("open", "`hard.divisor-nonzero.1` is still open")
    assert by_conditions(text + "val y ≔ half(n); }") == ("stuck", "`half.divisor-nonzero.1` fails")


@pytest.mark.parametrize(
    ("callee", "hypothesis", "is_valid"),
    [
        ("", "∀k:D with k < 3. a[k] > 0", True),
        ("", "a[a[0]] > 0", True),  # another condition claims that the index is legal
        ("fun half(n:D):D requires n > 0; = 2/n;", "half(a[0]) > 0", True),
        (PARTIAL, "half(a[0]) > 0", False),
        ("proc g(n:D):Bool ensures 2/n > 0; { return ⊤; }", "g(a[0])", False),
        ("proc g(n:D):Bool ensures ⊥; { return ⊤; }", "g(a[0])", False),
        ("type S = D with value = 0 ∨ 2/(2-value) > 0;", "∀s:S. a[0] ≥ s", False),
    ],
)
def test_a_hypothesis_is_left_out_only_if_it_cannot_fail(callee, hypothesis, is_valid):
    subject, prover = last_with_prover(callee + COUNTDOWN.format(hypothesis))
    goal = next(g for g in subject.conditions if g.name == "p.measure-decreases.1")
    assert holds(goal) == is_valid
    assert (prover.by_pruning(goal, subject).state == "proved") == is_valid
    if is_valid:
        assert [variable.name for variable in prover.forms(goal, subject)[0].goal.inputs] == ["i"]


def test_an_invariant_that_is_an_equation_is_preserved_without_the_inputs_of_its_far_side():
    subject, prover = last_with_prover(
        """fun f(a:D, b:D):D = (a+b+#x:ℕ[39] with x%4 = a)%4;
           proc p(m:D, n:D):() { var a:D ≔ m; var b:D ≔ n;
             while b > 0 do invariant f(a,b) = f(m,n); { a ≔ (a+1)%4; b ≔ b-1; } }"""
    )
    goal = next(g for g in subject.conditions if g.name == "p.invariant-preserved.1")
    first = prover.forms(goal, subject)[0].goal
    assert {variable.name for variable in first.inputs} == {"a", "b"} and holds(first)


def test_a_general_form_has_an_input_for_each_costly_call():
    subject, prover = last_with_prover(
        """pred hard(s:Set[ℕ[40]]) ⇔ ∃t:Set[ℕ[40]]. |s ∩ t| = 7;
           proc p(s:Set[ℕ[40]]):Set[ℕ[40]] requires hard(s); ensures hard(result);
           { return s ∪ s; }"""
    )
    (general,) = prover.forms_for_solvers(subject.conditions[-1])
    assert [variable.name for variable in general.inputs] == ["hard", "hard", "s"]


@pytest.mark.parametrize(
    "arm",
    [
        "choose x∈{ w | u:V, v:V, w:Odd with w = k ∨ w = u+v }; r ≔ x > 0;",
        "choose x∈{k}; r ≔ hard(m[x]) ∨ ⊤;",
        "choose y:D; val x:Odd ≔ k; val z:Odd ≔ if y = 0 then x else k; r ≔ hard(m[z]) ∨ ⊤;",
    ],
)
def test_no_form_takes_a_placeholder_for_a_value_of_its_subtype(arm):
    subject, prover = last_with_prover(
        f"""type V = ℕ[200]; type Odd = ℕ[5] with value%2 = 1;
            pred hard(n:V) ⇔ ∀a:V, b:V, c:V, d:V, e:V. a+b+c+d+e ≥ 0;
            proc p(m:Map[Odd,D], k:Odd, b:Bool):Bool requires hard(1); ensures result;
            {{ var r:Bool ≔ ⊥; if b then {{ {arm} }} return r; }}"""
    )
    (condition,) = [goal for goal in subject.conditions if ".result-correct" in goal.name]
    forms = prover.forms_for_solvers(condition)
    assert forms and not any(map(holds, forms))


@pytest.mark.parametrize(
    ("clause", "body", "state"),
    [
        ("result = n", "n", "proved"),
        ("result = n", "0", "stuck"),  # it can be satisfied, but the runs don't show that
        ("result > 3", "n", "stuck"),
        ("2/(result+1) ≥ 0", "n", "proved"),
        ("2/result > 0", "1", "stuck"),  # the runs pass, but a search stops at the result 0
    ],
)
def test_runs_show_that_a_postcondition_can_be_satisfied(clause, body, state):
    subject, prover = last_with_prover(f"fun f(n:D):D ensures {clause}; = {body};")
    (advice,) = [goal for goal in subject.verification if prover.has_witnesses(goal, subject)]
    assert (advice.name, prover.by_witnesses(advice, subject).state) == (
        "f.post-satisfiable",
        state,
    )


@pytest.mark.parametrize(
    "text",
    [
        "fun f(n:D):D ensures result = n;",
        "fun f(n:D):D decreases n; ensures n = 0 ∨ result = f(n-1); = 0;",
    ],
)
def test_runs_show_nothing_without_a_body_or_if_the_postcondition_leads_back(text):
    subject, prover = last_with_prover(text)
    assert not any(prover.has_witnesses(goal, subject) for goal in subject.verification)


@pytest.mark.parametrize(
    "text",
    [
        """proc g(n:D, m:D):D requires n > m; ensures result = 2/n; { return 2/n; }
           proc p(n:D, m:D):() { val x ≔ g(n,m); assert n ≥ 0; }""",
        "proc p(n:D, m:D):() requires n = 3 ∨ (assert n > m in 2/n > 0); { assert n ≥ 0; }",
        """proc p(n:D):() requires n = 3 ∨ (let c = 2/(choose x:ℕ[1]) in 2/(choose y:ℕ[1]) ≥ c);
           { assert n ≥ 0; }""",
    ],
)
def test_a_check_in_a_hypothesis_fails_only_its_own_condition(text):
    subject, _ = last_with_prover(text)
    verdicts = [holds(goal) for goal in subject.conditions]
    assert (verdicts[0], verdicts[-1]) == (False, True)


@pytest.mark.parametrize(
    ("other", "is_alike"),
    [
        ("∀u:D. ∃v:D. u + n < v", True),
        ("∀u:D. ∃v:D. v + n < u", False),
        ("∀u:D. ∃v:D. u + m < v", False),
        ("∀u:D. ∃v:D. u + n ≤ v", False),
        ("∀u:D. ∀v:D. u + n < v", False),
        ("∀u:D. ∃v:D with v > 0. u + n < v", False),
        ("∀u:D. ∃v:Odd. u + n < v", False),
    ],
)
def test_formulas_are_alike_if_only_their_bound_variables_differ(other, is_alike):
    text = f"""type Odd = D with value%2 = 1;
      pred p(n:D, m:D) requires ∀x:D. ∃y:D. x + n < y; requires {other}; ⇔ ⊤;"""
    assert are_alike(*last_with_prover(text)[0].operation.requires) == is_alike
