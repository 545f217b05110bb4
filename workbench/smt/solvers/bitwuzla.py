"""Bitwuzla, whose parser carries out the commands and prints the answers."""

import bitwuzla


def run(commands: str) -> None:
    parser = bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options())
    parser.parse(commands, parse_only=False, parse_file=False)
