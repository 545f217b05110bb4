"""Bitwuzla, whose parser carries out the commands and prints the answers."""

import bitwuzla

from workbench.smt.solvers.request import Request


def run(request: Request) -> None:
    parser = bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options())
    parser.parse(request.commands, parse_only=False, parse_file=False)
