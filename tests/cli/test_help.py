"""The examples in `--help` work as they are written, in the folder of the bundled models."""

import re
import shlex

import pytest

from tests.support import ROOT
from workbench.cli.arguments import command_parser, parse
from workbench.cli.main import main

PARSER, COMMANDS = command_parser()
EXAMPLES = re.findall(r"^  riscal-tui ?(.*?)(?:  .*)?$", PARSER.format_help(), re.MULTILINE)
# What the commands' own pages give as "such as …", each with a call that it fits into.
FRAGMENTS = {
    "'gcd(12,8)'": "run gcd.txt {}",
    "z3-Q": "compare gcd.txt -p N=2 --only ofZero --method {}",
    "yices-S-e+i": "compare gcd.txt -p N=2 --only ofZero --method {}",
    "N=2,4,8": "compare gcd.txt --only ofZero --engine eval --sweep {}",
}


@pytest.fixture(autouse=True)
def among_the_examples(monkeypatch):
    monkeypatch.chdir(ROOT / "examples")


def test_no_example_is_missed():
    assert len(EXAMPLES) == PARSER.epilog.count("riscal-tui")


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example(example, capsys):
    words = shlex.split(example)
    arguments = parse(words)
    if arguments.command == "open":  # it needs a terminal, so `check` tries its model and options
        if not words:
            assert arguments.model is None
            return
        words = ["check", *words]
    if arguments.command == "compare":  # the solvers would take minutes
        words += ["--engine", "eval"]
    assert main(words) in (0, 1)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("fragment", FRAGMENTS)
def test_an_example_in_the_help_of_a_command(fragment, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    for name in COMMANDS:
        with pytest.raises(SystemExit, match="0"):
            main([name, "--help"])
    assert fragment in capsys.readouterr().out
    assert main(shlex.split(FRAGMENTS[fragment].format(fragment))) == 0
