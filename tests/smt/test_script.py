import pickle

import pytest

from tests.smt.solving import OutOfTime, attempt, deadline, script, verdict
from tests.support import ROOT, goals
from workbench.evaluate.calculator import Evaluator
from workbench.smt import engine
from workbench.smt.options import Options
from workbench.smt.script import Unsupported

MODEL = """type D = ℕ[2];
pred below(x:D, y:D) ⇔ x < y;
theorem t(x:D) requires x ≠ 2; ⇔ ∃y:D. below(x, y);
"""
SCRIPT = """\
; t: `unsat` means that the theorem holds
(set-info :smt-lib-version 2.6)
(set-option :produce-models true)
(set-logic QF_BV)

(declare-const x (_ BitVec 2)) ; x: D

; range axiom for x
(assert (bvule x #b10))

; assumption
(assert (not (= x #b10)))

; pred below
(define-fun below ((x (_ BitVec 2)) (y (_ BitVec 2))) Bool (bvult x y))

; an instance of ∀ y
(define-fun all.y ((y (_ BitVec 2))) Bool (not (below x y)))

; negated theorem
(assert (and (all.y #b00) (all.y #b01) (all.y #b10)))

(check-sat)
"""


def test_a_script_reads_like_its_model():
    found = script(MODEL, "t")
    assert found.text == SCRIPT
    assert found.statistics.size == len(SCRIPT.encode())
    assert found.statistics.summary().startswith("3 assertions · 0 Skolem · 1 axiom · ")
    assert pickle.loads(pickle.dumps(found)) == found


def test_the_text_depends_on_nothing_but_the_goals_tokens():
    assert script(f"// above\n\nfun f(y:Bool): Bool = y;\n{MODEL}", "t").text == SCRIPT


def test_lines_know_their_source():
    origins = script(MODEL, "t").origins
    assert [line for line, _ in origins] == sorted({line for line, _ in origins})

    def source_of(start):
        number = next(n for n, line in enumerate(SCRIPT.splitlines()) if line.startswith(start))
        return MODEL[slice(*[span for line, span in origins if line <= number][-1])]

    assert source_of("(assert (not") == "x ≠ 2"
    assert source_of("(define-fun below") == "below"
    assert source_of("(assert (and") == "∃y:D. below(x, y)"


def test_long_formulas_are_broken_into_short_lines():
    text = "theorem t(x:ℕ[5000]) ⇔ " + " ∧ ".join(f"x ≠ {n}" for n in range(2000)) + ";"
    assert max(map(len, script(text, "t").text.splitlines())) <= 100
    assert attempt(goals(text)["t"]).outcome.inputs[0] < 2000


def test_a_term_that_is_used_twice_is_written_once():
    chain = "".join(f"let x{n + 1} = (x{n}+x{n})%5 in " for n in range(100))
    text = f"theorem t() ⇔ ∃x0:ℕ[4]. {chain} x100 = 4;"
    assert script(text, "t").text.count("bvurem") == 100
    assert verdict(goals(text)["t"]) == "valid"


def test_a_quarter_of_a_million_instances_take_little_text():
    cycle = (ROOT / "examples" / "paper" / "cycle4.txt").read_text(encoding="utf-8")
    statistics = script(cycle, "valid_e3a1", skolem_heuristic=False).statistics
    assert statistics.terms > 2**18 and statistics.size < 10_000


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("theorem t(x:ℕ[10^9]) ⇔ ∃y:ℕ[10^9]. x = y;", r"[\d,]{13} terms.*--quantifiers keep"),
        (
            "fun f(x:ℕ[10^8]): Bool = choose b:Bool with b ∨ x > 1; theorem t(x:ℕ[9]) ⇔ f(x);",
            "too large.*--inline-definitions",
        ),
        ("theorem t(x:ℕ[1]) ⇔ (∑y:ℕ[999], z:ℕ[9999]. x) ≥ 0;", "`z` takes 10,000,000 steps"),
        ("theorem t(s:Set[Set[ℕ[20]]]) ⇔ |s| ≥ 0;", "takes 2,097,152 bits"),
        ("theorem t(x:ℕ[10^9]) ⇔ 2^x > 0;", "no bound"),
        (
            "pred p(n:ℕ[5000]) ⇔ n = 0 ∨ p(n-1); theorem t(n:ℕ[5000]) ⇔ p(n);",
            "recursion of `p` may go over 1,000 deep",
        ),
    ],
)
def test_a_refusal_says_why(text, reason):
    with pytest.raises(Unsupported, match=reason):
        script(text, "t")


def test_a_caller_may_lower_the_limit():
    text = "theorem t(x:ℕ[999]) ⇔ ∃y:ℕ[999]. x = y;"
    assert script(text, "t", max_bytes=10**6).statistics.terms > 1000
    with pytest.raises(Unsupported, match="too large"):
        script(text, "t", max_bytes=10**4)


def test_recursion_without_a_bound_is_followed_as_deep_as_it_takes():
    text = """fun f(s:Set[ℕ[1]]): ℕ[2] = if |s| = 0 then 0 else 1+f(s\\{min x∈s. x});
    fun g(s:Set[ℕ[16]]): Bool = |s| = 0 ∨ g(s\\{min x∈s. x});
    theorem shallow(s:Set[ℕ[1]]) ⇔ f(s) = |s|;
    theorem wrong(s:Set[ℕ[1]]) ⇔ f(s) < 2;
    theorem deep(s:Set[ℕ[16]]) ⇔ g(s);"""
    found = goals(text)
    verdicts = [verdict(found[name]) for name in ("shallow", "wrong", "deep")]
    assert verdicts == ["valid", "invalid", "valid"]
    assert verdict(found["deep"], unroll=8) == "unknown"


def test_a_translation_can_be_stopped():
    goal = goals("theorem t(x:ℕ[9]) ⇔ (∑y:ℕ[999]. x⋅y) ≥ 0;")["t"]
    with pytest.raises(OutOfTime):
        engine.translate(goal, Options(), Evaluator().members, deadline(-1))
