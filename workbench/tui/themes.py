"""Themes are TOML files: the bundled ones, and those in the user's `themes` folder."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rich.errors import StyleSyntaxError
from rich.style import Style
from textual.color import Color, ColorParseError
from textual.theme import Theme

from workbench.bundled import bundled_folder
from workbench.language.diagnostics import suggestion
from workbench.tui.config import SWITCH, TABLE, Rule, accepted, config_folder, read_toml

PLAIN = "16-colour"
_ROOT = "dark"


@dataclass(frozen=True)
class Look:
    """A theme as it was read from its file, completed with the entries of its base."""

    name: str
    dark: bool
    ansi: bool  # whether it uses the terminal's own palette
    colors: dict[str, str]  # of the frame around the text
    styles: dict[str, str]  # of the text, by role

    def textual_theme(self) -> Theme:
        colors: dict[str, Any] = dict(self.colors)
        border, background = colors.pop("border"), colors["background"]
        variables = {
            "border": colors["primary"],
            "border-blurred": border,
            "scrollbar": border,
            "scrollbar-background": background,
            "scrollbar-background-hover": background,
            "scrollbar-background-active": background,
            "ansi-background": "ansi_black",
            "ansi-foreground": "ansi_white",
        }
        return Theme(
            self.name,
            dark=self.dark,
            ansi=self.ansi,
            surface=background,
            variables=variables,
            **colors,
        )


def _files(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def theme_files() -> dict[str, Path]:
    return _files(bundled_folder("themes")) | _files(config_folder() / "themes")


def default_theme() -> str:
    """Picks the plain theme where there are 16 colours, to which other themes round badly."""
    term = os.environ.get("TERM", "")
    has_few = term in ("linux", "xterm", "screen", "ansi") or term.startswith("vt")
    return PLAIN if has_few and not os.environ.get("COLORTERM") else _ROOT


def load_look(name: str, problems: list[str]) -> Look:
    """Loads a theme. A wrong entry is added to `problems`, and the base theme's is used instead."""
    files = theme_files()
    if name not in files:
        known = suggestion(name, files) or f"; there are {', '.join(files)}"
        problems.append(f"there is no theme `{name}`{known}")
        name = _ROOT
    found: list[str] = []
    look = _read(files[name], found)
    problems += [f"{files[name]}: {problem}" for problem in found]
    return look


def _read(path: Path, problems: list[str]) -> Look:
    bundled = _files(bundled_folder("themes"))
    data = read_toml(path, problems)
    if path == bundled[_ROOT]:
        return Look(_ROOT, data["dark"], False, data["colors"], data["styles"])
    rules: dict[str, Rule] = {"dark": SWITCH, "ansi": SWITCH, "colors": TABLE, "styles": TABLE}
    rules["base"] = list(bundled).__contains__, f"one of {', '.join(bundled)}"
    data = accepted(data, rules, problems)
    base = _read(bundled[data.get("base", _ROOT)], problems)
    color: Rule = _is_color, 'a colour such as "#7aa7f7" or "ansi_red"'
    style: Rule = _is_style, 'a style such as "bold #f7768e on black"'
    colors = accepted(data.get("colors", {}), dict.fromkeys(base.colors, color), problems)
    styles = accepted(data.get("styles", {}), dict.fromkeys(base.styles, style), problems)
    dark, ansi = data.get("dark", base.dark), data.get("ansi", base.ansi)
    colors = {name: Color.parse(value).hex for name, value in colors.items()}
    return Look(path.stem, dark, ansi, base.colors | colors, base.styles | styles)


def _is_color(value: object) -> bool:
    try:
        return isinstance(value, str) and Color.parse(value).a == 1
    except (ColorParseError, ValueError):
        return False


def _is_style(value: object) -> bool:
    try:
        return isinstance(value, str) and not Style.parse(value).link
    except StyleSyntaxError:
        return False
