"""The language services in the editor."""

import threading

import pytest
from textual import events

from workbench.services.answers import Candidate
from workbench.tui.flows import flow
from workbench.tui.state.menu import TypedWord, menu_of
from workbench.tui.state.questions import Questions

HEAD = """\
type point = Record[left:ℕ[2], lower:ℕ[2]];
// Half of it.
fun half(count:ℕ[4], spare:Bool): ℕ[2] requires count%2 = 0; = count/2;
val halves = half(4,⊤);
"""
START = HEAD + "theorem t(p:point) ⇔ "


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """On a busy machine too, a command is answered before the next key."""
    monkeypatch.setattr(flow, "_PATIENCE", 40)


def last_line(user):
    return user.editor.text.removeprefix(START)


async def test_the_menu_follows_typing_and_takes_only_its_own_keys(workbench):
    async with workbench(START, size=(80, 24)) as user:
        await user.press("ctrl+end", "h", "a")
        await user.sees(r"halves .* half \(count:ℕ\[4\], spare:Bool\): ℕ\[2\] fun", "MenuBox")
        await user.press("down", "enter", "(", "p", ".")
        await user.sees("left ℕ.2. field lower", "MenuBox")
        await user.press("l", "o", "tab", ",", "h", "a")
        await user.sees("halves", "MenuBox")
        signature = "fun half(count:ℕ[4], spare:Bool): ℕ[2]  requires"
        await user.until(lambda: signature in user.lines("#source")[-1])  # the text has it too
        await user.press("enter", "+")
        await user.misses("halves", "MenuBox")  # or the last menu's frame would pass for the next
        await user.press("h", "a")
        await user.sees("halves", "MenuBox")
        await user.press("escape", "q", "space", "ctrl+@")
        await user.sees("tab enter Complete", "#footer")
        await user.press("left")
        await user.misses("Complete", "#footer")
        await user.misses(r"\S", "MenuBox")  # or the click might aim at this menu's last frame
        assert last_line(user) == "half(p.lower,ha\n+haq "
        user.app.post_message(events.Paste("\thal\t\n+ha"))
        await user.press("ctrl+space")
        await user.click("(count:ℕ[4], spare:Bool): ℕ[2]  fun")
        assert last_line(user) == "half(p.lower,ha\n+haq\thal\t\n+half "


async def test_tab_needs_no_menu_and_leaves_whole_words_alone(workbench, configure):
    configure("suggest = false")
    async with workbench(START) as user:
        await user.press("ctrl+end")
        await user.type("fora\tsub:poi\t. halv\t = sub\t// for\t")
        assert last_line(user) == "∀sub:point. halves = sub  // for  "


@pytest.mark.parametrize(
    ("line", "completed"),
    [
        ("x:in|", "x:index"),
        ("x in|", None),
        ("i|", None),
        ("ind|ex", None),
        ("index|", None),
        ("exi|", "∃"),
        ("2.5|", None),
    ],
)
def test_when_a_menu_comes_up_by_itself(line, completed):
    word = TypedWord.before([line.replace("|", "")], (0, line.index("|")))
    menu = menu_of(word, [Candidate("index", "type"), Candidate("indexes", "type")], False)
    assert (menu and line[: word.start[1]] + menu.change().text) == completed


@pytest.mark.parametrize(("line", "end"), [("index", 5), ("inother", 2)])
def test_completing_keeps_other_text_after_the_cursor(line, end):
    menu = menu_of(TypedWord.before([line], (0, 2)), [Candidate("index", "type")], True)
    assert menu.change() == (((0, 0), (0, end)), "index")


async def test_describing_and_jumping_about(workbench):
    async with workbench(HEAD, size=(80, 24)) as user:
        await user.go_to("4:15")
        await user.press("alt+i")
        await user.sees(r"fun half.* requires count%2 = 0; // Half of it\.", "#message")
        await user.press("escape", "ctrl+d")
        assert user.editor.cursor_location == (2, 4)
        await user.misses("Half", "#message")
        await user.press("alt+o")
        await user.sees("type point .* field left .* fun half .* val halves")
        await user.type("lower\n")
        assert user.editor.cursor_location == (0, 31)
        await user.press("alt+j", "ctrl+right", "right", "alt+u")
        await user.sees(r"Uses of count \(3\).* 3:10 .* declared 3:49")
        await user.press("down", "enter")
        assert user.editor.cursor_location == (2, 48)
        await user.press("ctrl+home", "enter", "alt+j", "alt+j")
        assert user.editor.cursor_location == (4, 14)


async def test_renaming_is_one_step_and_a_bad_name_can_be_mended(workbench):
    async with workbench(HEAD) as user:
        await user.go_to("3:51")
        await user.press("alt+n")
        await user.type("spare\n")
        await user.sees("`spare` would be declared a second time")
        assert user.editor.text == HEAD
        await user.type("s\n")
        assert user.editor.text == HEAD.replace("count", "spares")
        assert user.editor.cursor_location == (2, 51)
        await user.press("ctrl+z")
        assert (user.editor.text, user.editor.cursor_location) == (HEAD, (2, 50))


async def test_renaming_at_an_old_value_offers_the_name_of_its_variable(workbench):
    text = "proc p(): () { var x:ℕ[1] ≔ 0; while ⊥ do invariant old_x = x; ; }"
    async with workbench(text) as user:
        await user.go_to(f"1:{text.index('old_x') + 2}")
        await user.press("alt+n", "end", "y", "enter")
        assert user.editor.text == text.replace("x", "xy")


async def test_a_click_on_a_menu_that_is_out_of_date_takes_nothing_else(workbench):
    async with workbench(START) as user:
        await user.press("ctrl+end", "h", "a")
        await user.sees("halves .* half ", "MenuBox")
        user.editor.type("l")
        user.editor.type("v")
        user.app.query_one("MenuBox")._clicked("1")
        assert last_line(user) == "halv"


async def test_a_fix_and_the_layout_are_one_step_each(workbench, path):
    text = "theorem   t(a:Bool)⇔a\n\n&& ⊤;"
    async with workbench(text) as user:
        await user.press("alt+l")
        await user.is_told("The text is left as it is; line 3")
        await user.sees(r"alt\+x Fix", "#footer")
        await user.press("enter", "alt+x")  # before the diagnostics have followed the edit
        await user.until(lambda: "∧" in user.editor.text)
        await user.press("right", "alt+l", "ctrl+s")
        assert path.read_text(encoding="utf-8") == "theorem t(a:Bool) ⇔ a ∧ ⊤;\n"
        assert user.editor.cursor_location == (0, 24)
        await user.press("ctrl+z", "ctrl+z")
        assert user.editor.text == "\n" + text


async def test_the_fix_of_a_note_is_offered_only_on_its_line(workbench):
    text = "val N: ℕ;\ntheorem t ⇔ N ≥ 0;"
    async with workbench(text) as user:
        await user.sees(r"alt\+x Fix", "#footer")
        await user.press("down")
        await user.misses("Fix", "#footer")
        await user.press("alt+x")
        await user.is_told("No fix is known here")
        assert user.editor.text == text


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("val  a|b=1;", "val a|b = 1;\n"),
        ("val  ab|  =1;", "val ab| = 1;\n"),
        ("val ab=\n |  1;", "val ab =\n  |1;\n"),
        ("val ab= | \n1;", "val ab =|\n  1;\n"),
        ("val ab=1;\n\n|", "val ab = 1;\n|"),
        ("val ab=1;// a |b", "val ab = 1; // a |b\n"),
        (" | val ab=1;", "|val ab = 1;\n"),
    ],
)
def test_formatting_keeps_the_cursor_at_its_token(before, after):
    text, offset = Questions(before.replace("|", ""), None).formatted(before.index("|"))
    assert f"{text[:offset]}|{text[offset:]}" == after


async def test_typing_goes_on_while_the_services_hang_and_their_late_answer_is_dropped(
    workbench, monkeypatch
):
    monkeypatch.setattr(flow, "_PATIENCE", 0.01)
    may_go_on = threading.Event()
    async with workbench("val  ab=1;") as user:
        user.app.main.files.assistant.ask("", lambda _: may_go_on.wait(40))
        await user.press("ctrl+end", "alt+l")
        await user.type("val c=exi\tab")
        assert user.editor.text == "val  ab=1;val c=∃ab"
        may_go_on.set()
        await user.is_told("it did nothing")
        assert user.editor.text == "val  ab=1;val c=∃ab"


async def test_a_bug_in_a_service_is_told_and_costs_no_text(workbench, monkeypatch):
    monkeypatch.setattr(Questions, "outline", lambda _: 1 // 0)
    async with workbench("") as user:
        await user.press("a", "alt+o", "b")
        await user.is_told("Internal error, please report it: ZeroDivisionError")
        assert user.editor.text == "ab"
