"""What the rows say, with no screen."""

import re

import pytest

from tests.tui.user import WEAK
from workbench.tui.state.form import RangeForm
from workbench.tui.views.difference import difference_rows
from workbench.tui.views.names import told_apart
from workbench.tui.views.source import verdict_marks
from workbench.tui.views.theorems import summary

BARE = WEAK.replace("invariant c ≥ 0;", "").replace("decreases n-c;", "")
EXPECT = "// riscal: expect invalid\n"


def marks(front):
    return {row + 1: mark for row, (mark, _) in verdict_marks(front.bench, range(99)).items()}


def test_a_correct_procedure_without_annotations_is_not_proved_and_has_no_cross(front):
    front.save(BARE)
    front.decide_all()
    assert "✓ copy 1/2 conditions ◇ valid" in front.rows()
    assert "not proved: the loop `while c < n` has no invariant" in front.rows()
    assert "has no `decreases`" in front.rows()
    assert (marks(front), summary(front.bench)) == ({2: "✓", 3: "◇"}, "1 ✓  1 ◇ not proved")
    front.controller.unfold("copy")
    assert "no run fails, but the loop `while c < n` has no invariant" in front.rows()
    assert "✗" not in front.rows()


def test_a_wrong_procedure_keeps_its_crosses_and_gives_its_input_once(front):
    front.save(BARE.replace("result = n", "result < n"))
    front.decide_all()
    assert marks(front) == {2: "✗", 3: "✗"}
    assert "is false for result = 0 (line 3) n = 0" in front.rows()
    assert "◇" not in front.rows() + summary(front.bench)


def test_an_expectation_turns_the_marks_round_without_a_new_check(front):
    text = "theorem no(x:ℕ[1]) ⇔ x < 1;\ntheorem yes ⇔ ⊤;\n"
    front.save(text)
    front.decide_all()
    assert marks(front) == {1: "✗", 2: "✓"}
    front.save(text.replace("theorem", EXPECT + "theorem"))
    assert marks(front) == {2: "✓", 4: "✗"}
    assert "as expected: x = 1 ✗ yes valid" in front.rows()
    assert "its comment says `expect invalid`" in front.rows()


def test_conditions_with_one_label_are_told_apart_by_their_places(front):
    front.save("fun f(a:Array[2,Bool], i:ℕ[2]): Bool ensures a[i];\n= a[i] = a[i];")
    front.controller.unfold("f")
    front.decide_all()
    assert "a[i] is legal (line 1)" in front.rows()
    assert "a[i] is legal (line 2:3)" in front.rows()
    assert "a[i] is legal :2:10" in front.rows(width=36)
    assert "post-always-not-trivial" in front.rows(width=36)


@pytest.mark.parametrize("width", [8, 12, 30])
def test_names_that_are_cut_stay_distinct(width):
    topics = "invariant-initially", "invariant-preserved", "measure-decreases", "measure-non-neg"
    names = [f" {topic}.{number}" for topic in topics for number in (1, 2)]
    names += [f"sorting_keeps_{what}_in_order" for what in ("all", "all_but_one", "any")]
    cuts = told_apart(names, width).values()
    assert len(set(cuts)) == len(names)
    assert {len(cut) for cut in cuts} == {width}


def test_a_difference_has_each_change_with_its_neighbours():
    old = list("abcdefghijklm")
    new = ["a", "B", *old[2:9], *old[10:]]
    rows = difference_rows("\n".join(old), "\n".join(new), "old", "new")
    assert [" ".join(row.content.plain.split()) for row in rows] == [
        *("- old + new", "1 a", "2 - b", "2 + B", "3 c", "4 d", "…"),
        *("8 h", "9 i", "10 - j", "10 k", "11 l"),
    ]


@pytest.mark.parametrize(
    ("texts", "multiplies", "values"),
    [
        (("3", "10", "3"), False, [3, 6, 9, 10]),
        (("0", "20", "2"), True, [0, 1, 2, 4, 8, 16, 20]),
        (("4", "4", "1"), False, [4]),
        (("5", "4", "1"), False, None),
        (("", "4", "1"), False, None),
        (("0", "4", "0"), False, None),
        (("1", "4", "1"), True, None),
    ],
)
def test_a_sweep_has_any_start_and_step(texts, multiplies, values):
    form = RangeForm(0)
    *numbers, growth = form.entries
    for entry, text in zip(numbers, texts, strict=True):
        entry.text = text
    growth.press(1 if multiplies else 0)
    assert (None if form.complaint() else form.values()) == values


def test_a_mark_never_lands_on_a_line_that_has_taken_its_theorems_place(front):
    front.save("theorem yes ⇔ ⊤;\n\ntheorem no ⇔ ⊥;\n")
    front.decide_all()
    front.controller.typed("theorem new ⇔ ⊥;\ntheorem  yes ⇔ ⊤;\n\npred nothing ⇔ ⊥;\n")
    front.pause()
    front.finish_analyses()
    assert marks(front) == {2: "✓"}


def test_a_large_counterexample_leaves_room_for_its_gist(front):
    front.save("theorem t(a:Array[200,ℕ[1]]) ⇔ a[199] = 0;")
    front.decide_all()
    front.controller.set_visible(["theorems"])
    front.answer("gist")
    assert re.search(r"a = \[[0,]{30,40}…: a\[199\] is 1", front.rows())


def test_a_long_label_is_cut_once_and_within_its_formula(front):
    front.save(WEAK.replace("c ≥ 0", " ∧ ".join(f"c+{n} ≥ 0" for n in range(12))))
    front.decide_all()
    front.controller.unfold("copy")
    assert re.search(r"invariant c\+0 ≥ 0 ∧ [^…]*… is preserved \(line 7\)", front.rows())
