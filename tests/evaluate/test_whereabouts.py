"""Where an evaluation says that it was when it was stopped."""

import itertools

import pytest

from tests.support import goals
from workbench.evaluate.engine import Evaluation
from workbench.evaluate.tiers import NATIVE_AT_ONCE, OPTIMIZED_AT_ONCE, PYTHON_ONLY

PRELUDE = """type Vast = ℕ[2^30]; type D = ℕ[9];
pred square(n:Vast) ⇔ ∃r:ℕ[999]. r⋅r-n = 0;
proc count(x:D): Bool { var i:ℕ[2^30] ≔ 0; var b:Bool ≔ ⊤;
  while x = 5 ∧ i < 2^30 do { b ≔ square(i); i ≔ i+1; } return ⊤; }
fun paths(n:ℕ[60], w:ℕ[2^61]): Bool = n = 0 ∨ (paths(n-1, 2⋅w) ∧ paths(n-1, 2⋅w+1));
"""


class Stop(BaseException):
    pass


@pytest.mark.parametrize("tiers", [PYTHON_ONLY, NATIVE_AT_ONCE, OPTIMIZED_AT_ONCE])
@pytest.mark.parametrize(
    ("claim", "source", "words"),
    [
        ("count(x)", "while x = 5", "in a loop"),
        ("x ≠ 5 ∨ ∀v:Vast. v%4 = 2 ⇒ ¬square(v)", "v:Vast", "going through the values of `v`"),
        ("x ≠ 5 ∨ ∀v:ℕ[2^40]. (v%1024)⋅(v%1024)%4 ≠ 2", "v:ℕ", "going through the values of `v`"),
        ("x ≠ 5 ∨ paths(60, y)", "paths(n:", "in a recursion"),
    ],
)
def test_it_names_the_inputs_and_what_takes_the_time(claim, source, words, tiers):
    text = f"{PRELUDE} theorem t(x:D, y:D) ⇔ y > 0 ∨ ({claim});"
    evaluation, polls = Evaluation(goals(text)["t"], tiers), itertools.count()

    def watch(_):
        if next(polls) == 40:
            raise Stop

    with pytest.raises(Stop):
        evaluation.run(watch)
    inputs, activity = evaluation.whereabouts
    assert (inputs, activity.words) == ((5, 0), words)
    assert text[activity.span.start :].startswith(source)
