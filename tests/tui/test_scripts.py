"""The SMT-LIB pane, alone and side by side."""

from concurrent.futures import Future
from pathlib import Path

import pytest

from tests.tui.user import WEAK
from workbench.language.source import Span
from workbench.smt.script import Script, Statistics
from workbench.tui.state.scripts import ScriptDiff, ScriptLines
from workbench.tui.views.script_rows import wrap

TOGGLED = """\
type D = ℕ[7];
fun above(x:D): ℕ[8] = choose y:ℕ[8] with y > x;
theorem t() ⇔ (∀x:D. above(x) > x ∧ (choose z:D with z ≤ x) ≤ x) ∧ ∃a:D, b:D. ∀c:Bool. c ∨ a = b;
"""


def script_of(text):
    return Script(text, Statistics(len(text), 1, 0, 0), ((0, Span(0, 2)),))


async def test_each_toggle_changes_the_script_and_the_timing_column(workbench):
    async with workbench(TOGGLED) as user:
        pane, seen = user.app.main.board.script, set()
        await user.press("escape")
        for key, label in (
            ("3", "S"),
            ("i", r"S\+i"),
            ("c", r"S-e\+i"),
            ("h", r"S-h-e\+i"),
            ("m", r"E-h-e\+i"),
            ("C", r"E-h-e\+i\+q"),
        ):
            await user.press(key)
            await user.sees(f"z3-{label} ✓", "#script")
            await user.sees(f"z3-{label} ms", "#timing")
            await user.sees("assertion", "#script")
            seen.add(pane.lines.script.text)
        assert len(seen) == 6


async def test_the_settings_have_the_toggles_too(workbench):
    async with workbench(TOGGLED, size=(80, 24)) as user:
        await user.press("f7")
        await user.click("Quantify")
        await user.click("Apply")
        await user.until(lambda: user.app.screen is user.app.main)
        await user.press("ctrl+l")
        await user.sees("◉ Elim ○ Inline ◉ Quant", "#script")


async def test_pinned_scripts_have_their_own_toggles_and_scroll_together(workbench):
    async with workbench(TOGGLED, size=(120, 30)) as user:
        board = user.app.main.board
        await user.press("escape", "p", "m", "shift+tab", "i")
        await user.sees(
            r"◉ Inline ○ Quantify ‹skolemize› [\d.]+ k?B .* z3-S\+i ✓ [\d.]+ m?s \+ ", "#pinned"
        )
        await user.sees(
            r"○ Inline ○ Quantify ‹expand› [\d.]+ k?B .* z3-E ✓ [\d.]+ m?s \+ ", "#script"
        )
        await user.press("n")
        await user.sees(r" - \(", "#pinned")
        await user.sees(r" \+ \(", "#script")
        await user.press("end")
        await user.sees(r"\(check-sat\)", "#script")
        assert board.script.body.scroll_y == board.pinned.body.scroll_y > 0
        await user.press("p")
        await user.misses("Pinned")


async def test_a_script_that_is_scrolled_sideways_is_pinned_so(workbench):
    async with workbench(f"theorem {'long' * 9} ⇔ ⊤;", size=(120, 30)) as user:
        await user.settled()
        await user.press("escape", "3", "right", "p")
        await user.sees(r"version 2\.6", "#pinned")
        assert "set-info" not in user.text("#pinned") + user.text("#script")


async def test_a_script_scrolls_no_further_than_its_lines_go_or_is_wrapped(workbench):
    async with workbench(TOGGLED + "theorem u ⇔ ⊤;\n", size=(100, 30)) as user:
        await user.settled()
        await user.press("escape", "3", "end", *["right"] * 40)
        await user.sees(r"SMT-LIB ← \d+ .* assertions? .*\)\)", "#script")
        await user.press("2", "down")
        await user.sees(r"SMT-LIB · u .* \(set-logic", "#script")
        await user.press("up", "p", "m", "W")
        await user.settled()
        await user.press("end")
        for pane in ("#pinned", "#script"):
            await user.sees(r"\(check-sat\)", pane)
        ends = [user.lines(pane)[-6:-1] for pane in ("#pinned", "#script")]
        assert [["check-sat" in line for line in end] for end in ends] == [[False] * 4 + [True]] * 2


async def test_a_command_on_a_hidden_script_shows_it_first(workbench):
    async with workbench(size=(80, 24)) as user:
        await user.settled()
        assert user.bench.script.value is None
        await user.press("escape", "e", "enter")
        await user.is_told("Wrote")
        assert Path("even.smt2").read_text(encoding="utf-8").endswith("(check-sat)\n")
        await user.sees("SMT-LIB · even", "#script")


async def test_a_notice_does_not_cover_the_prompt(workbench):
    async with workbench() as user:
        await user.settled()
        await user.press("escape", "y")
        await user.is_told("Copied")
        await user.press("e")
        assert not user.notices


async def test_moving_in_the_script_highlights_its_source(workbench):
    async with workbench(WEAK, size=(160, 80)) as user:
        await user.sees("conditions", "#theorems")
        await user.press("escape", "right", "down")
        await user.click("(assert (not (bvult c n)))")
        await user.sees_highlighted("c < n")


async def test_export_asks_before_replacing_and_copy_takes_it_all(workbench):
    async with workbench() as user:
        await user.settled()
        await user.press("escape", "e", "enter", "y")
        assert Path("even.smt2").read_text(encoding="utf-8") == user.app.clipboard
        assert user.app.clipboard.endswith("(check-sat)\n")
        await user.press("e")
        await user.type("model.txt\n")
        await user.sees("model.txt exists already")
        await user.press("escape", "e")
        await user.type("no/such/folder.smt2\n")
        await user.is_told("its folder doesn't exist")
        assert "theorem" in Path("model.txt").read_text(encoding="utf-8")


async def test_of_a_40_mb_script_only_what_is_in_view_is_touched(workbench, session, monkeypatch):
    text = "(assert (bvule some_name #b00001111))\n" * 1_000_000 + "(" * 2_000_000 + "\n(exit)\n"
    answer = Future()
    answer.set_result(script_of(text))
    monkeypatch.setattr(session, "translate", lambda *_: answer)
    read, get = set(), ScriptLines.__getitem__
    monkeypatch.setattr(ScriptLines, "__getitem__", lambda s, i: read.add(i) or get(s, i))
    async with workbench() as user:
        await user.press("escape", "p")
        await user.sees("40.0 MB", "#pinned")
        await user.sees("40.0 MB", "#script")
        await user.press("end", "y")
        await user.sees(r"\(exit\)", "#pinned")
        await user.is_told("too large")
        await user.press("W", "up")  # the second key comes before the screen is redrawn
        await user.sees(r"(\(+ ){9}", "#script")
        assert len(read) < 100


@pytest.mark.parametrize("width", [1, 7, 30])
def test_wrapping_loses_nothing_and_keeps_to_the_width(width):
    line = "  (assert (and " + "(bvule some_name #b00001111) " * 5 + "x" * 70 + "))"
    pieces = wrap(line, 0, width, 1000)
    assert "".join(line[p.start : p.end] for p in pieces).replace(" ", "") == line.replace(" ", "")
    assert all(piece.indent + piece.end - piece.start <= width for piece in pieces)
    assert wrap(line, 0, width, 2) == pieces[:2]


def test_lines_are_found_across_chunks():
    lines = [f"line {number}" * (number % 5) for number in range(20_000)]
    for ending in ("", "\n"):
        found = ScriptLines(script_of("\n".join(lines) + ending))
        assert [found[index] for index in range(len(found))] == lines


def test_scripts_are_aligned_around_their_differences():
    left, right = ScriptLines(script_of("a\nb\nc\nd\n")), ScriptLines(script_of("a\nc\nx\ny\n"))
    pair = ScriptDiff(left, right)
    rows = [(pair.index(row, 0), pair.index(row, 1), pair.differs(row)) for row in range(len(pair))]
    assert rows == [(0, 0, False), (1, None, True), (2, 1, False), (3, 2, True), (None, 3, True)]
    assert [pair.next_difference(row) for row in (0, 1, 3)] == [1, 3, 1]
