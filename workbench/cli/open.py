"""`riscal-tui MODEL`"""

import argparse
import sys
from pathlib import Path

from workbench.cli.options import given_settings
from workbench.runner.results import Refused


def run(arguments: argparse.Namespace) -> int:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise Refused("the workbench needs a terminal; `riscal-tui check MODEL` works without one")
    from workbench.tui.launch import launch

    path = Path(arguments.model) if arguments.model else None
    return launch(path, given_settings(arguments), arguments.theme, arguments.ascii)
