"""The options that several commands share, and the settings that they make."""

import argparse
import math
import re
from dataclasses import fields
from typing import Any

from workbench.runner.settings import ENGINES, Settings

FILE = {"bash": "_shtab_compgen_files", "zsh": "_files", "tcsh": "f"}  # what shtab completes


def add_model(parser: argparse.ArgumentParser, name: str = "model", **how: Any) -> None:
    meaning = "a RISCAL file, or - for standard input"
    action: Any = parser.add_argument(name, metavar="MODEL", help=meaning, **how)
    action.complete = FILE


def add_parameters(parser: argparse.ArgumentParser) -> None:
    """The options that, with its text, make the model."""
    parser.add_argument(
        "-p",
        "--param",
        dest="parameters",
        action="append",
        type=_parameter,
        metavar="N=4",
        help="a model parameter; repeatable (default: a comment `// riscal: N=8`, else 4)",
    )
    parser.add_argument(
        "--choices",
        choices=("all", "first"),
        help="what `choose` and `for` stand for; `first` is RISCAL's default mode (default: all)",
    )


def add_selection(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--only",
        action="append",
        metavar="NAME",
        help="only this theorem, operation or condition; repeatable",
    )
    parser.add_argument(
        "--verify",
        action="store_const",
        const=True,
        help="also the verification conditions and advice of each selected operation",
    )


def add_engine(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--engine", choices=ENGINES, help="how to decide (default: auto, a race)")
    add_evaluation(parser)
    add_seed(parser)
    parser.add_argument(
        "--cross-check",
        action="store_const",
        const=True,
        help="go on until evaluation and a solver have both answered, or time is up",
    )


def add_evaluation(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-native",
        dest="native",
        action="store_const",
        const=False,
        help="keep evaluation from compiling to machine code",
    )
    parser.add_argument(
        "--split-variables",
        action=argparse.BooleanOptionalAction,
        help="let evaluation go through records, maps and sets part by part (default: on)",
    )


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=_seed, metavar="N", help="for random inputs (default: 1)")


def add_translation(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("translation to SMT-LIB (`auto` picks its own)")
    group.add_argument(
        "--quantifiers",
        choices=("skolemize", "expand", "keep"),
        help="what becomes of quantifiers (default: skolemize)",
    )
    for flag, meaning in (
        ("--skolem-heuristic", "expand where Skolem axioms would be larger (default: on)"),
        ("--eliminate-choices", "turn choices into constrained variables (default: on)"),
        ("--inline-definitions", "put bodies in place of calls (default: off)"),
        ("--quantify-choices", "turn each choice into a quantifier where it stands (default: off)"),
    ):
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=meaning)
    group.add_argument(
        "--unroll",
        type=positive,
        metavar="K",
        help="how many rounds of a loop a solver sees (default: as many as it takes)",
    )


def add_limits(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("limits")
    group.add_argument("--timeout", type=seconds, metavar="S", help="for each goal (default: 60)")
    group.add_argument(
        "--memory", type=positive, metavar="MB", help="for each goal (default: 4096)"
    )
    group.add_argument(
        "--jobs", type=positive, metavar="N", help="worker processes (default: the usable cores)"
    )


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The fields of `Settings` that the user gave a value."""
    given = {f.name: getattr(arguments, f.name, None) for f in fields(Settings)}
    given["parameters"] = given["parameters"] and dict(given["parameters"])
    given["only"] = given["only"] and tuple(given["only"])
    return {name: value for name, value in given.items() if value is not None}


def settings(arguments: argparse.Namespace) -> Settings:
    return Settings(**given_settings(arguments))


def _parameter(text: str) -> tuple[str, int]:
    match = re.fullmatch(r"\s*([a-zA-Z]\w*)\s*=\s*([0-9]{1,2000})\s*", text, re.ASCII)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a name, `=` and a natural number")
    return match[1], int(match[2])


def _seed(text: str) -> int:
    if not re.fullmatch("[0-9]{1,40}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a natural number of at most 40 digits")
    return int(text)


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return value


def positive_or_all(text: str) -> int | str:
    try:
        return text if text == "all" else positive(text)
    except argparse.ArgumentTypeError as error:
        raise argparse.ArgumentTypeError(f"{error}, nor `all`") from None


def positive(text: str) -> int:
    if not re.fullmatch("[0-9]{1,12}", text) or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)
