"""What `riscal-tui compare` takes."""

import argparse
import re
from typing import Any

from workbench.cli import options
from workbench.runner.compare.methods import MODES, PRESETS, TOGGLES
from workbench.runner.settings import ENGINES

_MOST_VALUES = 10_000
_VALUES = r"[0-9]{1,18}(\.\.[0-9]{1,18})?"


def add_compare(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser, nargs="?")  # in `--csv MODEL`, the option takes it at first
    options.add_parameters(parser)
    options.add_selection(parser)
    parser.conflict_handler = "resolve"  # here, `--quantifiers` may be repeated
    options.add_translation(parser)
    _add_methods(parser.add_argument_group("methods (default: eval and each installed solver)"))
    options.add_evaluation(parser)
    options.add_seed(parser)
    _add_runs(parser.add_argument_group("runs"))
    options.add_limits(parser)
    add_cluster(parser)
    _add_output(parser.add_argument_group("output"))


def add_cluster(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cluster",
        metavar="ADDRESS",
        help="decide the goals on a Dask scheduler that you trust, such as tcp://HOST:8786",
    )


def _add_methods(group: Any) -> None:
    for flag, name, choices, meaning in (
        ("--engine", "engines", ENGINES, "an engine"),
        ("--quantifiers", "modes", MODES, "a mode for each solver (default: skolemize)"),
        ("--vary", "varied", TOGGLES, "try this toggle both off and on"),
        ("--preset", "presets", tuple(PRESETS), "the paper's columns, or those for choices"),
        ("--method", "labels", None, "one column by its label, such as z3-Q or yices-S-e+i"),
    ):
        group.add_argument(
            flag,
            dest=name,
            action="append",
            default=[],
            choices=choices,
            metavar=None if choices else "LABEL",
            help=f"{meaning}; repeatable",
        )


def _add_runs(group: Any) -> None:
    group.add_argument(
        "--sweep", type=_sweep, metavar="N=2..8", help="at each of these values; also N=2,4,8"
    )
    group.add_argument(
        "--give-up",
        action="store_true",
        help="in a sweep, skip a method's larger values once it has timed out or crashed",
    )
    group.add_argument(
        "--repeat", type=options.positive, default=1, metavar="K", help="give the median of K runs"
    )


def _add_output(group: Any) -> None:
    group.add_argument(
        "--csv", nargs="?", const="-", metavar="FILE", help="write CSV to FILE, or else print it"
    ).complete = options.FILE
    group.add_argument("--json", action="store_true", help="print one JSON document")
    group.add_argument(
        "--plot", metavar="FILE", help="also draw the plots in an .svg or .png file"
    ).complete = options.FILE
    group.add_argument("--ascii", action="store_true", help="draw with ASCII characters only")


def _sweep(text: str) -> tuple[str, list[int]]:
    match = re.fullmatch(
        rf"([a-zA-Z]\w*)=({_VALUES}(,{_VALUES})*)", "".join(text.split()), re.ASCII
    )
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form N=2..8 or N=2,4,8")
    bounds = [part.split("..") for part in match[2].split(",")]
    ranges = [range(int(pair[0]), int(pair[-1]) + 1) for pair in bounds]
    if not all(ranges):
        raise argparse.ArgumentTypeError(f"{text!r} has an empty range: the lower bound goes first")
    if sum(map(len, ranges)) > _MOST_VALUES:
        raise argparse.ArgumentTypeError(f"{text!r} has more than {_MOST_VALUES:,} values")
    return match[1], sorted({value for values in ranges for value in values})
