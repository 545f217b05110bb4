"""`riscal-tui lsp`"""

import argparse
import os

from workbench.cli import options
from workbench.lsp.server import serve
from workbench.runner.batch import require_installed
from workbench.runner.results import Refused


def run(arguments: argparse.Namespace) -> int:
    if os.isatty(0):
        raise Refused("`lsp` is for an editor to start; `riscal-tui check MODEL` works without one")
    settings = options.settings(arguments)
    require_installed(settings.engine)
    return serve(settings)
