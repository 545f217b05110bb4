"""Indenting, commenting out, wrapping and replacing in the editor."""

import random

import pytest
from rich.cells import cell_len
from textual._xterm_parser import XTermParser

from workbench.language.edits import edited
from workbench.tui.commands import Keymap
from workbench.tui.state.search import Replacement
from workbench.tui.textual_internals import guard_input
from workbench.tui.widgets.document import ExactDocument
from workbench.tui.widgets.wrapping import HangingDocument

BLOCK = "a\n\n  b\n\tc\n"


async def test_rows_are_indented_and_commented_out_in_one_step_each(workbench):
    async with workbench(BLOCK) as user:
        await user.press("ctrl+a", "tab")
        assert user.editor.text == user.editor.selected_text == "  a\n\n    b\n  \tc\n"
        await user.press("ctrl+underscore")
        assert user.editor.text == "  // a\n\n  //   b\n  // \tc\n"
        await user.press("ctrl+underscore", "shift+tab", "shift+tab")
        assert user.editor.text == "a\n\nb\nc\n"
        await user.press("ctrl+z")
        assert user.editor.text == BLOCK
        await user.press(*["ctrl+z"] * 4)
        assert user.editor.text == BLOCK and not user.editor.history.undo_stack
        await user.press("ctrl+y")
        assert user.editor.selected_text == "  a\n\n    b\n  \tc\n"
        await user.press("ctrl+home", "shift+down", "shift+tab", "left", "shift+tab", "q")
        assert user.editor.text == "qa\n\n    b\n  \tc\n"


async def test_braces_and_new_lines_indent_as_one_would(workbench):
    async with workbench("") as user:
        await user.type("proc p(): ()\n\tensures a ∧\n\tb;\n{ // {\nif c then {}")
        await user.press("left")
        await user.type("\ns ≔\n{1};\n")
        await user.press("down", "end")
        await user.type("\n\n}")
        assert user.editor.text.split("\n") == [
            *("proc p(): ()", "  ensures a ∧", "    b;", "{ // {", "  if c then {", "    s ≔"),
            *("    {1};", "    ", "  }", "", "}"),
        ]
        await user.press("ctrl+z")
        assert user.editor.text.endswith("}\n\n  ")


async def test_a_declaration_leaves_the_indent_of_the_clauses_above_it(workbench):
    async with workbench("fun f(): Bool\n  ensures result;") as user:
        await user.press("ctrl+end")
        await user.type("\nproc p(): () {\nval x = 1;\n}\n\tval y = 2;")
        assert user.editor.text.split("\n")[2:] == [
            "proc p(): () {",
            "  val x = 1;",
            "}",
            "val y = 2;",
        ]


async def test_wrapped_rows_hang_and_home_and_end_pass_over_them(workbench):
    line = "  " + " ".join(f"word{n:02}" for n in range(20))
    async with workbench(line + "\nnext", size=(60, 20)) as user:
        await user.sees("word19")
        first, second = user.lines("#source")[1:3]
        assert second.index("word07") == first.index("word00") + 4
        await user.press("end")
        assert user.editor.cursor_location == (0, len(line))
        await user.press("home")
        assert user.editor.cursor_location == (0, 2)
        await user.press("home")
        assert user.editor.cursor_location == (0, 0)
        await user.click("word08")
        assert user.editor.cursor_location == (0, line.index("word08"))
        await user.press("down")
        assert user.editor.cursor_location == (0, line.index("word14"))


def test_each_place_of_a_wrapped_line_is_in_view_and_is_found_again():
    chance = random.Random(1)
    for _ in range(60):
        line = "".join(chance.choices(["a", "漢", " ", "    ", "∀x:T.", "b" * 25], k=12))
        document, width = HangingDocument(ExactDocument(line)), chance.randrange(4, 40)
        document.wrap(width)
        for column in range(len(line) + 1):
            offset = document.location_to_offset((0, column))
            assert offset.x + cell_len(line[column : column + 1]) <= width
            assert document.offset_to_location(offset) == (0, column)


async def test_replacing_goes_match_by_match_and_then_takes_all_that_are_left(workbench):
    async with workbench("n N n\nn n") as user:
        await user.press("ctrl+f", "n")
        await user.sees("Find: 1 of 5")
        await user.press("ctrl+backslash")
        await user.sees("Replace: 1 of 4")
        await user.type("\nnn\n")
        await user.press("down", "enter")
        assert user.editor.text == "nn N n\nnn n"
        await user.sees(r"Replace `n` \(2 of 2\) with.* alt\+a All")
        await user.press("alt+a")
        assert user.editor.text == "nn N nn\nnn nn"
        await user.is_told("Replaced 4 matches")
        await user.press("ctrl+z")
        assert user.editor.text == "nn N n\nnn n"
        await user.press("ctrl+home", "alt+a")
        await user.type("x\n")
        await user.sees("no match")
        await user.press("backspace", "n", "enter", "backspace", "enter")
        assert user.editor.text == " N \n "


@pytest.mark.parametrize(
    ("text", "old", "new", "replaced"),
    [
        ("∀x. forall y. ∀z", "forall", "exists", "∃x. exists y. ∃z"),
        ("if⊤then ⊤", "true", "b", "if b then b"),
        ("truex", "true", "b", "bx"),
    ],
)
def test_a_symbol_that_is_replaced_does_not_run_into_its_neighbours(text, old, new, replaced):
    assert edited(text, Replacement(old, text, 0).take(new, is_for_all=True)) == replaced
    one_by_one = Replacement(old, text, 0)
    while one_by_one.places:
        one_by_one.take(new, is_for_all=False)
    assert one_by_one.text == replaced


async def test_nothing_is_replaced_in_a_text_that_was_reloaded_meanwhile(workbench):
    async with workbench("a a") as user:
        await user.press("alt+r", "a", "enter", "b")
        user.editor.rewrite("x")
        await user.press("down", "enter")
        await user.is_told("The text has changed")
        assert user.editor.text == "x"


def test_the_bytes_of_a_plain_terminal_reach_their_commands_even_in_a_burst():
    guard_input()
    keys = [event.key for event in XTermParser().feed("\x1f\x1c\x1br\x1ba\x1b[17;2~")]
    commands = [Keymap({}).command(key, is_typing=True) for key in keys]
    assert commands == ["toggle_comment", "replace", "replace", "replace_all", "previous_pane"]
