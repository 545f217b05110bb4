"""Layout, the mouse, help, themes and the user's config."""

import re

import pytest

from tests.support import ROOT
from tests.tui.user import WEAK
from workbench.tui.commands import COMMANDS, Keymap, key_problem
from workbench.tui.config import load_config
from workbench.tui.themes import PLAIN, default_theme, load_look, theme_files

TITLES = {"model.txt", "Theorems ", "SMT-LIB", "Timing"}


async def test_each_pane_can_be_zoomed(workbench):
    async with workbench(size=(100, 30)) as user:

        def titles():
            return {title for title in TITLES if title in "".join(user.lines()[:-1])}

        await user.press("f2")
        for title in ("model.txt", "Theorems ", "SMT-LIB", "Timing"):
            await user.until(lambda title=title: titles() == {title})
            await user.press("f6")
        await user.press("escape")
        await user.until(lambda: titles() == TITLES)


async def test_the_mouse_selects_unfolds_toggles_and_presses_the_footer(workbench):
    async with workbench(WEAK + "theorem no ⇔ 1 > 2;\n", size=(180, 50)) as user:
        await user.click("▸ ✓ copy")
        await user.sees("Invariants", "#theorems")
        await user.click("Inline definitions")
        await user.sees("◉ Inline definitions", "#script")
        await user.click("✗ no", times=2)
        await user.sees("Why · no")
        await user.click("Close")
        await user.click("Settings")
        await user.click("○ keep")
        await user.click("Apply")
        await user.sees("‹keep›")


@pytest.mark.parametrize("text", ["", "theorem broken ⇔"])
async def test_every_command_copes_without_goals_on_a_tiny_screen(workbench, text):
    async with workbench(text, size=(30, 8)) as user:
        await user.until(lambda: user.bench.texts.draft)
        for command in sorted(COMMANDS.keys() - {"quit", "to_ascii", "indent", "toggle_comment"}):
            user.app.call_later(user.app.main.run, command)
            await user.press("down", "right", "escape")
            assert user.text()
        assert user.editor.text == text
        assert not user.has_quit


async def test_help_lists_the_keys_as_the_user_has_set_them(workbench, configure, path):
    configure('[keys]\nsave = "ctrl+f"\nzoom = "f10 Z"\n[defaults]\nengine = "z3"\n')
    async with workbench(size=(120, 60)) as user:
        await user.sees(r"\^f Save .* f10 Zoom", "#footer")
        await user.sees("✓ even valid z3", "#theorems")
        await user.press("space", "ctrl+f", "f1")
        assert path.read_text(encoding="utf-8").startswith(" //")
        await user.sees("f10 Z Zoom the pane.* ctrl\\+f Save")
        await user.press("pagedown")
        await user.sees("in the palette Find text")
        await user.press("end")
        await user.sees("~ stale")
        await user.press("ctrl+q")
        assert user.has_quit


def test_default_keys_are_distinct_and_survive_ssh_and_tmux():
    keys = [key for command in COMMANDS.values() for key in command.keys.split()]
    assert len(keys) == len(set(keys))
    assert not {f"ctrl+{key}" for key in ("i", "m", "h", "j", "[", "b", "a", "enter")} & set(keys)
    assert not any(key_problem(command.id, command.keys) for command in COMMANDS.values())
    assert Keymap({}).command("q", is_typing=True) is None


def test_the_manual_lists_each_command_with_its_keys_and_its_examples_load(configure):
    manual = (ROOT / "docs" / "workbench.md").read_text(encoding="utf-8")
    for command in COMMANDS.values():
        keys = " ".join(f"`{key}`" for key in command.keys.split())
        assert f"| {keys or 'palette'} | `{command.id}` |" in manual
    config, theme = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    configure(config)
    configure(theme, "themes/mine.toml")
    loaded = load_config()
    assert load_look(loaded.theme, loaded.problems).name == "mine"
    assert loaded.problems == []


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("theme = ", "not valid TOML"),
        ("them = 'light'", "unknown setting `them`; did you mean `theme`?"),
        ("keys = 3", "`keys` must be a table"),
        ("columns = ['z4', []]", "`columns` must be a list"),
        ("[defaults]\ntimeout = -1", "`timeout` must be a positive"),
        ("[defaults]\njobs = true", "`jobs` must be a positive"),
        ("[defaults]\nengine = ['z3']", "`engine` must be one of auto"),
        ("[defaults]\nchoices = 'random'", "`choices` must be one of all, first"),
        ("[defaults]\nseed = -1", "`seed` must be a natural number"),
        ("[keys]\nsaev = 'f2'", "did you mean `save`?"),
        ("[keys]\nsave = 'control-s'", "`save` needs keys"),
    ],
)
def test_a_broken_config_names_the_cause_and_gives_the_defaults(configure, text, problem):
    usual = load_config()
    configure(text)
    config = load_config()
    (said,) = config.problems
    assert "config.toml: " in said
    assert problem in said
    config.problems.clear()
    assert config == usual


def test_the_defaults_may_set_choices_and_seed(configure):
    configure("[defaults]\nchoices = 'first'\nseed = 0")
    config = load_config()
    assert (config.defaults, config.problems) == ({"choices": "first", "seed": 0}, [])


def test_bundled_themes_are_sound():
    problems = []
    looks = {name: load_look(name, problems) for name in theme_files()}
    assert set(looks) == {"dark", "light", "high-contrast", "16-colour"}
    assert problems == []
    assert "#" not in str(looks[PLAIN])


def test_few_colours_get_the_plain_theme(monkeypatch):
    monkeypatch.delenv("COLORTERM", raising=False)
    assert default_theme() == "dark"
    monkeypatch.setenv("TERM", "linux")
    assert default_theme() == PLAIN


async def test_a_broken_theme_is_reported_and_themes_can_be_changed(workbench, configure):
    configure("theme = 'mine'")
    configure(
        "base = 'light'\ncolors.panel = 'no'\ncolors.background = 'red'\nstyles.valid = 'on'",
        "themes/mine.toml",
    )
    async with workbench(size=(100, 30)) as user:
        await user.is_told("mine.toml: `panel` must be a colour")
        await user.is_told("mine.toml: `valid` must be a style")
        user.app.clear_notifications()
        backgrounds = set()
        for name in ("mine", "dark", "light", "high-contrast", "16-colour"):
            await user.command("theme")
            await user.type(name + "\n")
            await user.pilot.pause()
            await user.sees("✓ even", "#theorems")
            at_list, at_source = (user.app.screen.get_style_at(x, 8).bgcolor for x in (90, 30))
            assert at_list == at_source
            backgrounds.add(at_list)
        assert len(backgrounds) == 5


async def test_ascii_spells_out_symbols_and_the_mouse_still_hits_them(workbench, configure):
    configure("ascii = true")
    async with workbench(size=(160, 40)) as user:
        await user.sees(r"7 \+ theorem witness\(\) <=> exists k:nat. k\*k = 9;")
        await user.click("9;")
        await user.press("delete", "8")
        assert "k⋅k = 8;" in user.editor.text
        await user.press("ctrl+s", "f4")
        await user.sees("x witness")
        await user.sees(r"k\*k = 8 -> false", "#why")
        assert user.text().isascii()


async def test_a_small_ascii_terminal_keeps_columns_options_and_the_way_back(workbench, configure):
    configure("ascii = true")
    async with workbench("theorem t(r:Set[Tuple[ℕ[1],ℕ[0]]]) ⇔ ⊤;", size=(80, 24)) as user:
        await user.sees("valid", "#theorems")
        await user.press("escape")
        await user.sees("esc Source")
        await user.press("t")
        await user.sees("(true .*){4}", "#table")
        heading, *rows = user.lines("#table")[1:6]
        assert {row.index("true") for row in rows} == {heading.index("result")}
        await user.press("o")
        await user.until(lambda: "o random" in user.text() and "o pruned" in user.text())
