"""Large values, grids, the variables at a line, and unfolding everything."""

import random

import pytest

from tests.evaluate.explain.support import Explained
from tests.language.test_written import TYPES, random_type, random_value
from tests.support import load
from workbench.evaluate.explain.excerpts import Excerpt
from workbench.evaluate.explain.grids import grid_of
from workbench.goals.explanation import MOST_UNFOLDED
from workbench.language.values import show_briefly
from workbench.runner.handout.pages import grid_lines

LONG = "val a = Array[256,D](0) with [200] = 1; val zeros = Array[256,D](0);\n"
MATRIX = "val m = Array[9,Array[9,D]](Array[9,D](0)) with [7] = (Array[9,D](0) with [8] = 2);\n"


def drawn(grid):
    return ["".join(text for text, _ in line).rstrip() for line in grid_lines(grid, 80)]


def test_a_large_array_shows_the_cell_that_is_read():
    found = Explained(LONG + "theorem t ⇔ a[200] = 0;")
    assert found.shown("a[", "a[") == ["a → […,198→0,199→0,200→1,201→0,202→0,…] (256 cells)"]


def test_a_cell_of_a_cell_is_shown_and_marked_in_the_whole():
    found = Explained(MATRIX + "theorem t ⇔ m[7][8] = 0;")
    way = "m[7][8] =", "m[7][8]", "m[7]"
    assert found.shown(*way) == ["m → […,7→[0,0,0,0,0,0,0,0,2],…] (9 cells)"]
    assert drawn(found.inspect(*way, "m").own.grid)[8] == "7  0  0  0  0  0  0  0  0 [2]"


def test_a_large_set_shows_where_the_element_would_be():
    found = Explained("val s = (0..99) \\ {60}; theorem t ⇔ 60 ∈ s;")
    assert ",58,59,61,62," in found.shown("60")[0]


def test_an_assignment_shows_the_cell_that_it_changes():
    found = Explained(LONG + "proc p(): () { var b:Array[256,D] ≔ a; b[99] ≔ 3; assert ⊥; }")
    assert ",98→0,99→3,100→0," in found.lines()[1].value


def test_a_round_shows_the_cell_that_it_changes():
    loop = "for var i:D ≔ 0; i < 2; i ≔ i+1 do b[50⋅i+50] ≔ 3;"
    found = Explained(LONG + f"proc p(): () {{ var b:Array[256,D] ≔ a; {loop} assert ⊥; }}")
    _, first, second, _ = found.shown("while")
    assert ",50→3," in first and ",100→3," in second


def test_unequal_values_show_their_first_difference_and_list_the_others():
    found = Explained(LONG + "val b = a with [7] = 2; theorem t ⇔ ⟨n:1,c:b⟩ = ⟨n:1,c:zeros⟩;")
    left, right, *differences = found.shown("⟨")
    assert ",7→2," in left and ",7→0," in right
    assert differences == ["⟨n:1,c:b⟩.c[7] → 2", "⟨n:1,c:zeros⟩.c[7] → 0", "all 2 differences"]
    assert found.shown("⟨", "all")[1] == "⟨n:1,c:b⟩.c[200], ⟨n:1,c:zeros⟩.c[200] → 1, 0"


def test_only_the_elements_that_break_an_inclusion_count():
    found = Explained("val s = 5..50; val u = (0..60) \\ {30}; theorem t ⇔ s ⊆ u;")
    assert found.shown("s")[2:] == ["30 ∈ s → true", "30 ∈ u → false"]


def test_an_excerpt_of_any_value_is_short_and_is_whole_if_that_fits():
    generator = random.Random(2)
    for _ in range(60):
        model = load(f"{TYPES} type T = {random_type(generator, 3)};")
        type = model.names.types["T"][0]
        value = random_value(generator, type)
        whole, excerpt = show_briefly(value, type), Excerpt(value, type)
        assert excerpt.text(2 * len(whole)) == whole
        assert len(excerpt.text(40)) <= 100, whole
        assert excerpt.text(40) == whole or "…" in excerpt.text(40)
        if grid := grid_of(excerpt):
            assert {len(row) for row in grid.cells} == {len(grid.columns)}


@pytest.mark.parametrize(
    "value",
    [
        "{⟨0,1⟩,⟨1,0⟩,⟨1,1⟩}",
        "Array[2,Set[ℕ[1]]]({1}) with [1] = {0,1}",
        "Array[2,Array[2,Bool]](Array[2,Bool](⊤)) with [0] = (Array[2,Bool](⊤) with [0] = ⊥)",
        "Map[Tuple[ℕ[1],ℕ[1]],Bool](⊤) with [⟨0,0⟩] = ⊥",
    ],
)
def test_a_relation_is_a_grid_however_it_is_stored(value):
    found = Explained(f"val r = {value}; theorem t ⇔ r ≠ r;")
    assert drawn(found.inspect("r ≠", "r").own.grid) == ["   0 1", "0  · ●", "1  ● ●"]


def test_a_grid_that_is_too_large_keeps_its_marked_cell():
    found = Explained("val b = Array[2000,D](0) with [1503] = 1; theorem t ⇔ b[1503] = 0;")
    grid = found.inspect("b[", "b[", "b").own.grid
    row, column = grid.marked
    assert (grid.rows[row], grid.columns[column], grid.cells[row][column]) == ("1500", "+3", "1")
    assert grid.remark == "64 of 200 rows"


def test_each_row_under_a_false_existential_names_its_failing_conjunct():
    found = Explained("theorem t ⇔ ∃x:D. let y = x+1 in x > 0 ∧ (x ≠ 2 ∧ y > 9) ∧ 1/0 = 0;")
    assert [line.failing for line in found.lines("∃")] == ["x > 0", "y > 9", "x ≠ 2", "y > 9"]
    assert found.outline()[1] == "  x = 0 → false  (fails: x > 0)"
    assert {line.failing for line in Explained("theorem t ⇔ ∃x:D. x > 3;").lines("∃")} == {""}


def test_a_line_has_its_own_variables_and_those_of_the_counterexample():
    found = Explained("""fun f(x:D, k:D):D = x;
        theorem t(x:D, z:D) ⇔ z = 1 ⇒ ∀y:D. let w = 3-y in f(w, 2) ≠ x+1;""")
    assert found.variables() == {"x": "0", "z": "1"}
    way = "z = 1 ⇒", "∀", "y = 2"
    assert found.variables(*way) == {"x": "0", "z": "1", "y": "2"}
    inside = found.variables(*way, "let", "f(", "f(", "result")
    assert inside == {"x": "1", "z": "1", "k": "2"}


def test_a_round_has_the_state_at_its_end_and_none_of_the_checkers_flags():
    found = Explained("proc p(): () { var i:D; i ≔ 0; while ⊤ do i ≔ i+1; }")
    assert found.variables("while", "round 2")["i"] == "2"
    assert found.variables("while", "round 2", "i ≔")["i"] == "1"
    assert "i_assigned" not in found.variables("while", "round 2")


def test_unfolding_everything_gives_what_unfolding_line_by_line_does():
    found = Explained("theorem t(x:D) ⇔ ∃y:D. y > x ∧ y+x = 9;")
    tree = found.whole_tree()
    assert tree.is_complete
    assert tree.children[found.path("∃", "y = 1")] == found.lines("∃", "y = 1")
    for path, lines in tree.children.items():
        assert all(((*path, i) in tree.children) == x.expandable for i, x in enumerate(lines))


def test_the_limit_on_unfolding_spares_what_decides():
    found = Explained("theorem t ⇔ ¬∃i:ℕ[999]. ∃j:ℕ[1]. ∀k:ℕ[1]. i+j+k ≥ 1000;")
    tree = found.whole_tree()
    assert not tree.is_complete
    assert MOST_UNFOLDED <= sum(map(len, tree.children.values())) < MOST_UNFOLDED + 30
    assert found.path("¬", "∃i", "i = 999", "∃j", "j = 1", "∀") in tree.children


def test_on_paper_the_other_instances_get_a_line_each_and_the_input_is_marked():
    text = LONG + "pred p(b:Array[256,D]) ⇔ ∀i:ℕ[255]. b[i] = 0; theorem t ⇔ ∀c∈{a}. p(c);"
    tree = Explained(text).whole_tree(for_paper=True)
    assert tree.is_complete and sum(map(len, tree.children.values())) < 40
    assert tree.counterexample[0].grid.marked == (20, 0)
