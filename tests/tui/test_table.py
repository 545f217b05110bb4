"""The table of values, mostly without a screen."""

import pytest

from tests.tui.front import Front
from workbench.runner.listing import counts_in_words, results_in_words
from workbench.tui.state.table import MOST_ROWS
from workbench.tui.state.visits import row_visit

MODEL = """
fun total(x:ℕ[1999], y:ℕ[1999]): ℕ[4000] = x + y;
pred divides(x:ℕ[2], y:ℕ[2]) requires y > 0; ⇔ y % x = 0;
"""


@pytest.fixture
def front(session):
    front = Front(session)
    front.open(MODEL)
    return front


def opened(front, name):
    front.controller.open_table(
        next(s.goal for s in front.bench.outline.subjects if s.goal.name == name)
    )
    assert not front.session.open("list_inputs"), "a hidden pane costs no work"
    front.controller.set_visible(["table"])
    front.answer("list_inputs")
    return front.bench.table


def test_it_scrolls_through_millions_of_rows_and_keeps_few(front):
    table = opened(front, "total")
    for _ in range(25):
        table.move(100)
        front.answer("list_inputs")
    assert (table.position, table.selected.result.inputs) == (2501, (1, 500))
    for _ in range(20):
        table.move(-100)
        front.answer("list_inputs")
    assert (table.position, table.selected.result.inputs) == (501, (0, 500))
    assert len(table.rows) <= MOST_ROWS
    table.to_end()
    front.answer("list_inputs")
    assert (table.position, results_in_words(table.selected)) == (4_000_000, "3998")


def test_it_follows_a_save_and_a_filter(front):
    table = opened(front, "divides")
    assert counts_in_words(table.counts) == "6 admitted, 3 left out, 2 with an error"
    table.move(3)
    front.save(MODEL.replace("y > 0", "x > 0"))
    front.answer("list_inputs")
    assert counts_in_words(table.counts) == "6 admitted, 3 left out"
    assert (table.position, table.selected.result.inputs) == (3, (1, 2))
    table.set_filter("¬result ∧ z")
    front.answer("list_inputs")
    assert tuple(table.filter_error.span) == (10, 11)
    table.set_filter("¬result")
    front.answer("list_inputs")
    assert [row.result.inputs for row in table.rows] == [(2, 1)]


@pytest.mark.parametrize(("step", "value"), [(0, "error"), (2, "true"), (4, "false")])
def test_why_explains_any_row(front, step, value):
    table = opened(front, "divides")
    table.move(step)
    front.controller.visit(row_visit(table))
    front.controller.set_visible(["why"])
    front.answer("explain")
    lines = [(line.text, line.value) for _, line in front.bench.explanation.lines()]
    assert ("divides(x,y)", value) in [(text.replace(" ", ""), shown) for text, shown in lines]


async def test_one_key_opens_the_table_at_the_cursor_and_why_returns_to_it(workbench):
    async with workbench(MODEL + "theorem odd(x:ℕ[9]) ⇔ x % 4 ≠ 1;\n") as user:
        await user.sees("✗ odd", "#theorems")
        await user.press("down", "down", "ctrl+r")
        await user.sees("✗ 0 1 error.* 6 admitted, 3 left out", "#table")
        await user.press("down", "enter", "]")
        await user.sees("result: true x = 1, y = 1", "#why")
        await user.press("escape", "enter")
        await user.sees_highlighted("divides")
        await user.press("escape", "down")
        await user.sees("row 4", "#table")
        await user.sees("x = 1, y = 2", "#why")
        await user.press("escape", "]")
        await user.sees("another counterexample.* x = 5", "#why")


def test_why_follows_its_row_through_a_save_and_beyond_the_fetched_rows(front):
    table = opened(front, "total")
    table.move(7)
    front.controller.visit(row_visit(table))
    front.controller.set_visible(["why"])
    front.save(MODEL.replace("x + y", "x + y + 1") + "theorem other ⇔ ⊤;")
    assert front.bench.is_visit_stale
    assert front.bench.visit.heading == "result: 7"
    front.answer("list_inputs")
    assert not front.bench.is_visit_stale
    assert front.bench.visit.heading == "result: 8"
    for _ in range(5):
        table.move(100)
        front.answer("list_inputs")
    assert front.bench.explanation.result.inputs == (0, 507)
    assert not table.counts["admitted"].is_exact, "a hidden table isn't counted"


async def test_keys_in_the_table_are_about_its_row_and_escape_takes_its_filter_away(workbench):
    async with workbench(MODEL, size=(80, 24)) as user:
        await user.until(lambda: user.bench.outline.subjects)
        await user.press("down", "down", "ctrl+r")
        await user.sees("6 admitted", "#table")
        await user.press("]", "]", ":")
        await user.sees("In a row of the table of divides: x = 1, y = 1")
        await user.press("escape", "*")
        await user.sees("result: true x = 1, y = 1 .* y%x → 0", "#why")
        await user.press("escape", "/")
        await user.type("x >\n")
        await user.sees("expected an expression after `>` ┗", "#table")
        await user.sees("esc No filter")
        await user.press("escape")
        await user.sees("row 1 · 6 admitted", "#table")


async def test_a_save_leaves_the_rows_above_the_cursor_in_view(workbench, path):
    async with workbench(MODEL, size=(80, 24)) as user:
        await user.until(lambda: user.bench.outline.subjects)
        await user.press("down", "down", "ctrl+r")
        await user.sees("6 admitted", "#table")
        await user.press("down", "down", "down")
        path.write_text(MODEL.replace("y > 0", "x > 0"), encoding="utf-8")
        await user.sees("result 1 0 true 1 1 true 1 2 true .* row 3", "#table")
