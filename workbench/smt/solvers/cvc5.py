"""cvc5, through its parser."""

import os

from workbench.smt.solvers.request import SolverRequest
from workbench.smt.solvers.solver import Run, Solver


def _load() -> Run:
    import cvc5

    def run(request: SolverRequest) -> None:
        solver = cvc5.Solver(cvc5.TermManager())
        solver.setOption("incremental", "false")  # on by default in the API, unlike in the program
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, request.commands, "script")
        while not (command := parser.nextCommand()).isNull():
            printed = command.invoke(solver, parser.getSymbolManager())
            if not printed and command.getCommandName() == "check-sat":
                raise MemoryError  # its stream has found no room even for the error
            os.write(1, printed.encode())

    return run


SOLVER = Solver("cvc5", _load)
