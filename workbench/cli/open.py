"""`riscal-tui MODEL`"""

import argparse
import os
from pathlib import Path

from workbench.cli.loading import STANDARD_INPUT
from workbench.cli.options import given_settings
from workbench.runner.results import Refused


def run(arguments: argparse.Namespace) -> int:
    if arguments.model == STANDARD_INPUT:
        raise Refused("the workbench edits files; `riscal-tui check -` reads standard input")
    if not (os.isatty(0) and os.isatty(1)):
        raise Refused("the workbench needs a terminal; `riscal-tui check MODEL` works without one")
    from workbench.tui.launch import launch

    path = Path(arguments.model) if arguments.model else None
    return launch(path, given_settings(arguments), arguments.theme, arguments.ascii)
