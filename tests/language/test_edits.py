"""After an edit, the work follows the edit and not the file."""

import random

from tests.support import conformance_cases
from workbench.evaluate.calculator import Evaluator
from workbench.language.checker.texts import CheckedText
from workbench.language.cutting import declaration_spans, spans_after_edit

PIECES = ["", "\n", " ", "/*", "*/", "//", '"', "{", "}", ";", "val", "multiple", "fun f", "x", "/"]
MODEL = """val N: ℕ;
val above = ∑x:ℕ[N]. x;
theorem edited ⇔ above > {};
val below = #x:ℕ[N] with x%2 = 0;
theorem moved ⇔ below > 0;
"""


class Counting(Evaluator):
    asked = 0

    def values(self, expression):
        self.asked += 1
        return super().values(expression)


def test_an_edited_text_is_cut_like_a_new_one():
    chance = random.Random(1)
    for path, _ in chance.sample(conformance_cases(), 30):
        text = path.read_text(encoding="utf-8")[:600]
        spans = list(declaration_spans(text))
        for _ in range(40):
            start = chance.choice([chance.randint(0, len(text)), *chance.choice(spans or [(0,)])])
            edited = text[:start] + chance.choice(PIECES) + text[start + chance.choice([0, 1, 9]) :]
            spans = spans_after_edit(edited, text, spans)
            assert spans == list(declaration_spans(edited)), (text, edited)
            text = edited


def test_trees_above_an_edit_are_kept_and_those_below_wait_until_they_are_needed():
    before = CheckedText(MODEL.format(1), {}, Evaluator())
    after = CheckedText(MODEL.format(100), {}, Evaluator(), before)
    assert [entry.trees for entry in after.entries[:2]] == [e.trees for e in before.entries[:2]]
    assert [bool(entry.trees) for entry in after.entries] == [True, True, True, False, False]


def test_a_constant_is_computed_again_only_if_its_value_may_change():
    calculator = Counting()
    text = CheckedText(MODEL.format(1), {}, calculator)
    text = CheckedText("// all moves\n" + MODEL.format(2), {}, calculator, text)
    assert (text.model().names.values["below"][0].value, calculator.asked) == (3, 2)
    text = CheckedText(MODEL.format(2), {"N": 6}, calculator, text)
    assert (text.model().names.values["below"][0].value, calculator.asked) == (4, 4)
