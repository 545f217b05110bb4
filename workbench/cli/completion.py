"""`riscal-tui completion SHELL`"""

import argparse

import shtab

from workbench.cli.arguments import command_parser


def run(arguments: argparse.Namespace) -> int:
    script = shtab.complete(command_parser()[0], arguments.shell)
    # A model may stand where a command does, which shtab can't express.
    print(
        script.replace("\ncomplete -F", "\ncomplete -o default -F").replace(
            "\ncomplete -o filenames", "\ncomplete -o default -o filenames"
        )
    )
    return 0
