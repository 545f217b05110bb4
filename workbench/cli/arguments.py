"""The commands and what each takes. A command runs as `run` of the module with its name."""

import argparse
import os
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from workbench.cli import options
from workbench.cli.compare_arguments import add_cluster, add_compare
from workbench.language.diagnostics import suggestion
from workbench.language.source import printable

_USAGE = "%(prog)s [MODEL] [options]\n       %(prog)s COMMAND …"
_EXAMPLES = """examples:
  riscal-tui                             pick one of the bundled examples
  riscal-tui gcd.txt -p N=20             open the workbench; checks run on each save
  riscal-tui check gcd.txt --explain     check without a UI, and say why a theorem is false
  riscal-tui check sort.txt --verify     also prove the contracts and invariants
  riscal-tui smt gcd.txt symmetric       print the SMT-LIB script of a theorem
  riscal-tui run gcd.txt 'gcd(12,8)'     evaluate an expression
  riscal-tui table gcd.txt gcd           print a function's results for all its inputs
  riscal-tui compare gcd.txt --sweep N=2..8

exit status: 0 all valid; 1 something invalid; 2 the model or the call was rejected, or the
results can't be written; 3 nothing invalid, but something undecided;
4 engines disagree (only `compare`)"""


class _Parser(argparse.ArgumentParser):
    """Makes its errors safe to show, since they quote arguments, which may be any file's name."""

    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version  # slow to import

        print(f"riscal-tui {version('riscal-tui')}")
        parser.exit()


def parse(words: Sequence[str]) -> argparse.Namespace:
    commands = [name for name, _, _ in _commands()]
    if words and words[0] in (*commands, "-h", "--help", "--version"):
        parser, _ = command_parser(only=words[0] if words[0] in commands else None)
        return parser.parse_args(words)
    opener = _Parser(prog="riscal-tui", usage=_USAGE, allow_abbrev=False)
    options.add_model(opener, nargs="?")
    _add_workbench(opener)
    arguments, extra = opener.parse_known_args(words)
    if extra:
        hint = "" if os.path.exists(words[0]) else suggestion(words[0], commands)
        opener.error(f"unknown command `{words[0]}`{hint}" if hint else f"unexpected `{extra[0]}`")
    return argparse.Namespace(**vars(arguments), command="open")


def _commands() -> list[tuple[str, str, Callable[[argparse.ArgumentParser], None]]]:
    return [
        ("check", "check models without a UI", _add_check),
        ("smt", "print the SMT-LIB script of one goal; `unsat` means valid", _add_smt),
        ("compare", "time goals by several engines, options and sizes", add_compare),
        ("run", "evaluate an expression, and print each value that it may have", _add_run),
        ("table", "print each admitted input of an operation with its results", _add_table),
        ("format", "lay models out in place; only white space changes", _add_format),
        ("lsp", "be a language server, on standard input and output", _add_lsp),
        ("engines", "list the engines, and how to get the missing ones", _add_json),
        ("completion", "print a script that completes commands and options", _add_completion),
    ]


def command_parser(only: str | None = None) -> tuple[argparse.ArgumentParser, list[str]]:
    """The parser, and the commands' names. With `only`, the other commands get no arguments, which
    saves time."""
    parser = _Parser(
        prog="riscal-tui",
        usage=_USAGE,
        description="A terminal workbench for RISCAL. The options below are the workbench's; "
        "see `riscal-tui COMMAND --help` for a command's.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version")
    commands = parser.add_subparsers(
        dest="command", metavar="COMMAND", title="commands", prog="riscal-tui"
    )
    for name, summary, add_arguments in _commands():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if only in (None, name):
            add_arguments(command)
    _add_workbench(parser)
    return parser, list(commands.choices)


def _add_workbench(parser: argparse.ArgumentParser) -> None:
    _add_checking(parser)
    parser.add_argument("--theme", metavar="NAME", help="a bundled colour theme, or one of yours")
    parser.add_argument("--ascii", action="store_true", help="draw with ASCII characters only")


def _add_checking(parser: argparse.ArgumentParser) -> None:
    options.add_parameters(parser)
    options.add_selection(parser)
    options.add_engine(parser)
    options.add_translation(parser)
    options.add_limits(parser)


def _add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document instead")


def _add_check(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser, "models", nargs="+")
    _add_checking(parser)
    _add_json(parser)
    parser.add_argument("--explain", action="store_true", help="say why each false goal is false")
    parser.add_argument(
        "--export-why", metavar="FILE", help="write their whole trees to a .txt, .svg or .png file"
    )
    parser.add_argument("--overwrite", action="store_true", help="let --export-why replace a file")
    parser.add_argument(
        "--counterexamples",
        type=options.positive_or_all,
        metavar="K",
        help="list the first K counterexamples of each goal, or list and count `all`",
    )
    parser.add_argument("--junit", metavar="FILE", help="also write a JUnit XML report")
    parser.add_argument("--watch", action="store_true", help="check again on each save")
    add_cluster(parser)


def _add_smt(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("name", metavar="NAME", help="a theorem, operation or condition")
    parser.add_argument(
        "--statistics", action="store_true", help="also report, on standard error, what was decided"
    )
    options.add_parameters(parser)
    options.add_translation(parser)
    options.add_limits(parser)


def _add_run(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("expression", metavar="EXPRESSION", help="such as 'gcd(12,8)'")
    options.add_parameters(parser)
    options.add_limits(parser)
    _add_json(parser)


def _add_table(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("name", metavar="NAME", help="a function, predicate, procedure or theorem")
    parser.add_argument(
        "--where", default="", metavar="F", help="a formula over the parameters and `result`"
    )
    parser.add_argument("--limit", type=options.positive, metavar="K", help="at most K rows")
    parser.add_argument(
        "--results",
        choices=("body", "specification"),
        help="those that the body gives, or all that `ensures` allows (default: as for a caller)",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--csv", action="store_true", help="print CSV, with a line for each result")
    form.add_argument("--json", action="store_true", help="print one JSON document instead")
    options.add_parameters(parser)
    options.add_limits(parser)


def _add_format(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser, "models", nargs="+")
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit with 1 if a file would change"
    )


def _add_lsp(parser: argparse.ArgumentParser) -> None:
    _add_checking(parser)
    parser.add_argument("--stdio", action="store_true", help="has no effect; some editors pass it")


def _add_completion(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh", "tcsh"))
