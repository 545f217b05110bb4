"""A vocabulary in which most terms choose. Most choices have few values, and some have none."""

from dataclasses import replace

from tests.differential.generator.numbers import SMALL
from tests.differential.generator.vocabulary import ANY_KIND

_PRELUDE = """
type Odd = D with value % 2 = 1;
fun near(a:D): D = choose y:D with y = a ∨ y = a+1;
fun above(a:D): D ensures result > a;
fun half(a:D): D ensures if a < 2 then result = 0 else result = 1;
  = choose y:D with if a < 2 then y = 0 else y = 1;
fun atLeast(a:D): D requires near(a) > 0; ensures result ≥ near(a);
fun down(n:D): D decreases n; = if n = 0 then 0 else choose y:D with y ≤ 1 in down((n-1)/(y+1));
pred reaches(a:D, b:D) ⇔ ∃x:D. x ≤ a ∧ near(x) ≥ b;
theorem stays(a:D) ⇔ near(a) < 3;
proc step(a:D): D { var r:D ≔ a; choose y:D with y < a then r ≔ y; else r ≔ 3; return r; }
"""

_FORMULAS = """¬«bool» ; «bool» ∧ «bool» ; «bool» ∨ «bool» ; «bool» ⇒ «bool» ; «bool» ⇔ «bool»
    ; ∀«binder». «bool» ; ∃«binder». «bool» ; ¬∀«new:D». «bool» ; ∃«new:D». «bool»
    ; (∃«new:D». «bool») ⇔ ⊤ ; (∀«new:D». «bool») ⇔ ⊥ ; reaches(«small», «small»)
    partial stays(«small») ; check stays with {«small»}"""

CHOICES = replace(
    SMALL,
    prelude=SMALL.prelude + _PRELUDE,
    forms=SMALL.forms
    | {
        "bool": _FORMULAS,
        "small": """near(«small») ; half(«small») ; step(«small») ; down(«small») ; 3 - «small»
            ; (∑«new:ℕ[1]». «small») % 4 ; (#«binder») % 4 ; choose y:Odd with y ≥ «small»
            partial above(«small») ; atLeast(«small») ; choose y:D with y = «small» + 1""",
        "set": "{«small», «small»} ; «small»..«small» ; choose s:Set[D] with s = {0} ∨ s = {1,2}",
        ANY_KIND: """if «bool» then «same» else «same» ; let «new:a» = «a» in «same»
            ; choose «binder» in «same» else «outer»
            partial choose «binder» in «same» ; assert «bool» in «same»""",
    },
    parameters=["D"],
).with_forms(
    # These are also drawn at the last level, so that few atoms are without a choice.
    "bool",
    "near(«small») ≤ «small»",
    "near(«small») ≠ «small»",
    "above(«small») > «small»",
    "half(«small») < «small»",
    "let v = near(«small») in v = «small» ∨ v > «digit»",
    "(choose y:D with y = «small» ∨ y = 3) ≥ «small»",
    "2 / near(«small») ≥ 1",
    "choose y:D with y < «small» in y ≠ «digit» else «bool»",
)
