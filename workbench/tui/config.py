"""The user's preferences. Whatever is wrong with them is reported and left out."""

import math
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args

from workbench.folders import user_folder
from workbench.language.choices import Choices
from workbench.language.diagnostics import suggestion
from workbench.runner.settings import ENGINES
from workbench.saving import cause
from workbench.tui.commands import key_problem
from workbench.tui.state.columns import DEFAULT_COLUMNS, QUANTIFIER_MODES, is_column

Rule = tuple[Callable[[Any], bool], str]  # a test, and in words what passes it
SWITCH: Rule = lambda value: isinstance(value, bool), "true or false"
TEXT: Rule = lambda value: isinstance(value, str), "a name in quotes"
TABLE: Rule = lambda value: isinstance(value, dict), "a table"
_COUNT: Rule = lambda value: type(value) is int and 0 < value < 10**12, "a positive whole number"
_TOP_LEVEL: dict[str, Rule] = {
    "theme": TEXT,
    "ascii": SWITCH,
    "wrap": SWITCH,
    "suggest": SWITCH,
    "columns": (
        lambda value: type(value) is list and all(type(v) is str and is_column(v) for v in value),
        'a list such as ["eval", "z3", "cvc5-Q"]',
    ),
    "defaults": TABLE,
    "keys": TABLE,
}
_DEFAULTS: dict[str, Rule] = {
    "engine": (ENGINES.__contains__, f"one of {', '.join(ENGINES)}"),
    "quantifiers": (QUANTIFIER_MODES.__contains__, f"one of {', '.join(QUANTIFIER_MODES)}"),
    "skolem_heuristic": SWITCH,
    "eliminate_choices": SWITCH,
    "inline_definitions": SWITCH,
    "quantify_choices": SWITCH,
    "unroll": _COUNT,
    "native": SWITCH,
    "split_variables": SWITCH,
    "verify": SWITCH,
    "choices": (get_args(Choices).__contains__, f"one of {', '.join(get_args(Choices))}"),
    "seed": (
        lambda value: type(value) is int and 0 <= value < 10**40,
        "a natural number of at most 40 digits",
    ),
    "timeout": (
        lambda value: type(value) in (int, float) and 0 < value < math.inf,
        "a positive number of seconds",
    ),
    "memory": _COUNT,
    "jobs": _COUNT,
}


@dataclass
class Config:
    theme: str | None = None
    ascii: bool = False
    wrap: bool = True
    suggest: bool = True
    columns: list[str] = field(default_factory=lambda: list(DEFAULT_COLUMNS))
    defaults: dict[str, Any] = field(default_factory=dict)  # fields of `Settings`
    keys: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)


def config_folder() -> Path:
    return user_folder("config")


def load_config() -> Config:
    path = config_folder() / "config.toml"
    problems: list[str] = []
    config = Config(**accepted(read_toml(path, problems), _TOP_LEVEL, problems))
    config.defaults = accepted(config.defaults, _DEFAULTS, problems)
    for command, keys in list(config.keys.items()):
        if problem := key_problem(command, keys):
            problems.append(problem)
            del config.keys[command]
    config.problems = [f"{path}: {problem}" for problem in problems]
    return config


def read_toml(path: Path, problems: list[str]) -> dict[str, Any]:
    """Gives the file's table. It is empty if the file is missing, or has added to `problems`."""
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        pass
    except OSError as error:
        problems.append(f"it can't be read: {cause(error)}")
    except (ValueError, RecursionError) as error:
        problems.append(f"it is not valid TOML: {error}")
    return {}


def accepted(table: dict[str, Any], rules: dict[str, Rule], problems: list[str]) -> dict[str, Any]:
    """Gives the entries that keep to their rule, and adds a problem for each of the others."""
    good = {}
    for name, value in table.items():
        if name not in rules:
            problems.append(f"unknown setting `{name}`{suggestion(name, rules)}")
        elif not rules[name][0](value):
            problems.append(f"`{name}` must be {rules[name][1]}")
        else:
            good[name] = value
    return good
