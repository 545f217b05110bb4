"""`riscal-tui lsp`"""

import argparse

from workbench.cli import options
from workbench.lsp.server import serve
from workbench.runner.batch import require_installed


def run(arguments: argparse.Namespace) -> int:
    settings = options.settings(arguments)
    require_installed(settings.engine)
    return serve(settings)
