"""The editor."""

import random
import re

import pytest
from textual import events

from tests.tui.user import MODEL
from workbench.language.lexer import KEYWORDS
from workbench.tui.state.lexing import contexts
from workbench.tui.state.symbols import completion
from workbench.tui.views.highlighting import riscal


async def test_keys_that_come_in_a_burst_keep_their_order(workbench, path):
    async with workbench("") as user:
        await user.press(
            "a", "backspace", "b", "left", "c", "ctrl+g", "1", "enter", "d", "ctrl+s", "e"
        )
        assert user.editor.text == "decb"
        assert path.read_text() == "dcb"


async def test_typing_after_the_window_was_left_is_no_command(workbench):
    async with workbench("") as user:
        user.app.post_message(events.AppBlur())
        await user.type("qx")
        assert user.editor.text == "qx"


async def test_tab_completes_a_symbol_or_indents_and_undo_takes_it_back(workbench):
    async with workbench("") as user:
        await user.type("\tp <=>\t\nforall\tx")
        assert user.editor.text == "  p ⇔\n  ∀x"
        await user.press("ctrl+z", "ctrl+z")
        assert user.editor.text == "  p ⇔\n  forall"
        await user.sees("tab ∀", "#footer")
        await user.press("ctrl+y")
        assert user.editor.text == "  p ⇔\n  ∀"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("x exi", (3, "∃")),
        ("x in", (2, "∈")),
        ("a<=>", (3, "⇔")),
        ("a !=", (2, "≠")),
        ("ltl []", (2, "□")),
        ("□<>", (2, "◇")),
        ("⇒ Next", (4, "○")),
        ("◇[[", (2, "⟦")),
        ("ltl[fairness] ⟦a[i]]]", (2, "⟧")),
        ("⟦a[b[i]]", None),
        ("for", None),
        ("begin", None),
        ("fo", None),
        ("x2in", None),
        ("", None),
    ],
)
def test_completions(typed, expected):
    found = completion(typed)
    assert (found and (found.length, found.symbol)) == expected


async def test_the_symbol_palette_inserts(workbench):
    async with workbench("") as user:
        await user.press("ctrl+t")
        await user.type("subset\nB")
        assert user.editor.text == "⊆B"


async def test_conversion_leaves_comments_and_the_cursor_alone(workbench):
    text = "// ∀ and forall\ntheorem t ⇔\n  ∀x:Bool. x ∨ ¬x;\n"
    async with workbench(text) as user:
        await user.go_to("3:2")
        await user.command("to ascii")
        assert user.editor.text == "// ∀ and forall\ntheorem t <=>\n  forall x:Bool. x \\/ ~x;\n"
        assert user.editor.cursor_location == (2, 1)
        await user.sees("✓ t valid", "#theorems")
        await user.command("to unicode")
        assert user.editor.text == text


async def test_search_goes_round_and_escape_goes_back(workbench):
    async with workbench() as user:
        await user.press("ctrl+f")
        await user.type("twice")
        await user.sees("Find: 1 of 3")
        await user.press("down", "enter", "f3")
        assert user.editor.selection == ((5, 31), (5, 36))
        await user.press("f3", "shift+f3", "ctrl+f")
        await user.type("exists")
        assert user.editor.selected_text == "∃"
        await user.type("q")
        await user.sees("no match")
        await user.press("escape")
        assert user.editor.selection == ((5, 31), (5, 36))
        assert user.editor.text == MODEL


async def test_go_to_line_refuses_what_is_no_number(workbench):
    async with workbench() as user:
        await user.go_to("x")
        await user.sees("a number from 1 to 8")
        await user.press("backspace")
        await user.type("999\n")
        assert user.editor.cursor_location == (7, 0)


async def test_go_to_definition_and_back_with_the_selection_following(workbench):
    async with workbench() as user:
        await user.sees("✗ small", "#theorems")
        await user.go_to("6:34")
        await user.sees("SMT-LIB · small", "#script")
        await user.press("ctrl+d")
        assert user.editor.cursor_location == (3, 4)
        await user.press("ctrl+d")
        assert user.editor.cursor_location == (5, 33)
        await user.press("ctrl+home", "ctrl+n")
        assert user.editor.cursor_location == (5, 0)


async def test_odd_characters_survive_a_save_and_columns_stay_right(workbench, path):
    text = "/* 漢字 e\u0301 \x0c \u2028 \x85 \x1b[31m */\ttheorem t ⇔ oops;\n"
    async with workbench(text) as user:
        await user.sees("unknown name `oops`", "#source")
        await user.press("ctrl+n", "delete", "delete", "delete", "delete")
        user.app.post_message(events.Paste("⊤\r\n\0"))
        await user.press("ctrl+s")
        assert path.read_bytes() == text.replace("oops", "⊤\n").encode()
        assert "\x1b" not in user.text()


async def test_markup_is_shown_as_it_is(workbench, path):
    text = 'theorem t(a:Array[1,Bool]) ⇔ print "[bold]x[/2]\x1b[2J" in a[0];\n'
    async with workbench(text, file=path.with_name("[red]a[/b.txt".replace("/", ""))) as user:
        await user.sees(r"\[red\]a\[b.txt", "#source")
        await user.sees(r"» \[bold\]x\[/2\]\ufffd\[2J", "#theorems")
        await user.press("f4")
        await user.sees(r"a\[0\] → false", "#why")
        await user.press("ctrl+f")
        await user.type("[/x]\n")
        await user.press("f3")
        await user.is_told("`[/x]` is not in the text")


@pytest.mark.parametrize("wrap", ["true", "false"])
async def test_any_run_of_edits_can_be_undone_and_redone(workbench, configure, wrap):
    configure(f"wrap = {wrap}")
    keys = [
        *"ab∀漢(",
        "enter",
        "tab",
        "backspace",
        "delete",
        "ctrl+k",
        "ctrl+w",
        "ctrl+x",
        "ctrl+v",
        *("{", "}", "shift+tab", "ctrl+underscore"),
    ]
    keys += ["up", "down", "end", "home", "shift+up", "shift+down", "ctrl+z", "ctrl+y", "pagedown"]
    chance = random.Random(1)
    async with workbench(size=(60, 20)) as user:
        for _ in range(6):
            await user.press(*chance.choices(keys, k=20))
            user.editor.rewrite(user.editor.text + "long line " * 9 + "\n" * chance.randrange(60))
            await user.press("ctrl+end")
            assert user.text()
        edited = user.editor.text
        while user.editor.history.undo_stack:
            user.editor.undo()
            assert user.text("#source")
        assert user.editor.text == MODEL
        while user.editor.history.redo_stack:
            user.editor.redo()
        assert user.editor.text == edited


def test_block_comments_are_coloured_across_lines():
    lines = ["val x /* a", "val */ val // /*", '"/*" val']
    states = contexts(lines)
    assert [state.in_comment for state in states] == [False, True, False]
    text = riscal(lines[1], states[1])
    coloured = [(text.plain[span.start : span.end], span.style) for span in text.spans]
    assert coloured == [("val */", "comment"), ("val", "keyword"), ("// /*", "comment")]


def test_the_words_of_systems_are_keywords_only_in_their_place():
    lines = """\
«axiom» axiom ⇔ shared > system;
proc init(action:U): W { init(action); ltl[fairness] ≔ Next(U); }
«shared» «system» init
{ var action:U ≔ ltl;
  «init»() { init(); action ≔ {1}; }
  «action» action(i:W) with action
    «fairness» «weak_all»; { ltl[fairness] ≔ 0; }
  «ltl»[«fairness»] ∀Next:U. «Next» ⟦ Next(U) ⟧
    «U» ([[ Next[W] ]] «W» «Next» ⟦ init ⟧);
  «init»() {}
}
proc p(): () { init(); }""".split("\n")
    plain = [re.sub("[«»]", "", line) for line in lines]
    for marked, line, context in zip(lines, plain, contexts(plain), strict=True):
        words = [line[a:b] for a, b, style in riscal(line, context).spans if style == "keyword"]
        new = [word for word in words if word.isascii() and word not in KEYWORDS]
        assert new == re.findall("«(.*?)»", marked)


async def test_lines_that_are_kept_look_as_if_they_were_painted_anew(workbench):
    keys = ["down", "up", "end", "home", "shift+down", "enter", "backspace", "slash", "asterisk"]
    keys += ["left_parenthesis", "right_parenthesis", "ctrl+z", "ctrl+s", "pagedown"]
    chance = random.Random(1)
    async with workbench(MODEL + "// a long line, " * 12 + "\n" * 30) as user:
        editor = user.editor
        for key in ["slash", "asterisk", "ctrl+z", *chance.choices(keys, k=25)]:
            await user.press(key)
            shown = editor.render_lines(editor.outer_size.region)
            editor.notify_style_update()
            editor.refresh()
            assert shown == editor.render_lines(editor.outer_size.region), key
