"""Bitwuzla, whose parser carries out the commands and prints the answers."""

from workbench.smt.solvers.request import SolverRequest
from workbench.smt.solvers.solver import Run, Solver


def _load() -> Run:
    import bitwuzla

    def run(request: SolverRequest) -> None:
        parser = bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options())
        parser.parse(request.commands, parse_only=False, parse_file=False)

    return run


SOLVER = Solver("bitwuzla", _load)
