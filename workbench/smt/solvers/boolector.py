"""Boolector, whose parser carries out the commands in a file and prints the answers."""

import ctypes
import os
from collections.abc import Iterator

import pyboolector

from workbench.smt.solvers.feeding import as_standard_input
from workbench.smt.solvers.request import Request

_ALL_FUNCTIONS = 2


def run(request: Request) -> None:
    if not request.has_quantifiers:
        _carry_out(request.commands)
    elif _carry_out(request.script) == pyboolector.Boolector().SAT:
        answers = os.dup(1)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        os.write(answers, f"({' '.join(_search_values(request))})\n".encode())


def _carry_out(commands: str) -> int:
    solver = pyboolector.Boolector()
    # Or it treats each `define-fun` like an unknown function, and learns it value by value.
    solver.Set_opt(pyboolector.BtorOption.BTOR_OPT_BETA_REDUCE, _ALL_FUNCTIONS)
    as_standard_input(commands)
    result, _, error = solver.Parse("/dev/stdin")
    ctypes.CDLL(None).fflush(None)
    if error:
        raise ValueError(error)
    return int(result)


def _search_values(request: Request) -> Iterator[str]:
    """With quantifiers it has no `get-value`, and its models leave out constants that matter.

    So each bit is asked about in turn, and then fixed.
    """
    fixed = request.script.removesuffix("(check-sat)\n")
    satisfiable = pyboolector.Boolector().SAT

    def must_be_true(formula: str) -> bool:
        nonlocal fixed
        must: bool = _carry_out(f"{fixed}(assert (not {formula}))(check-sat)\n") != satisfiable
        fixed += f"(assert {formula})" if must else f"(assert (not {formula}))"
        return must

    for name, width in request.constants.items():
        if width is None:
            yield f"({name} {str(must_be_true(name)).lower()})"
        else:
            bits = (f"(= ((_ extract {i} {i}) {name}) #b1)" for i in reversed(range(width)))
            yield f"({name} #b{''.join(str(int(must_be_true(bit))) for bit in bits)})"
