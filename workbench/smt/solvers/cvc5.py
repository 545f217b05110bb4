"""cvc5, through its parser."""

import os

import cvc5

from workbench.smt.solvers.request import Request


def run(request: Request) -> None:
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("incremental", "false")  # on by default in the API, unlike in the program
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, request.commands, "script")
    while not (command := parser.nextCommand()).isNull():
        os.write(1, command.invoke(solver, parser.getSymbolManager()).encode())
