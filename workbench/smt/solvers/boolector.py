"""Boolector, whose parser carries out the commands in a file and prints the answers."""

import os
from collections.abc import Callable, Iterator
from functools import partial

from workbench.smt.solvers.feeding import as_standard_input
from workbench.smt.solvers.request import SolverRequest
from workbench.smt.solvers.solver import Run, Solver

_SETTINGS = {
    # Its destructive equality resolution can give a wrong answer when a quantifier has both
    # polarities. The constructive one is the same rule for `∃`, so it is off too.
    "BTOR_OPT_QUANT_DER": 0,
    "BTOR_OPT_QUANT_CER": 0,
    # 2 is for all functions. Or it treats a `define-fun` as unknown, and learns it value by value.
    "BTOR_OPT_BETA_REDUCE": 2,
    # Its miniscoping can swap a `∀` with an `∃`, which gives wrong answers of both kinds.
    "BTOR_OPT_QUANT_MINISCOPE": 0,
}

_CarryOut = Callable[[str], bool]
"""Carries out commands, prints their answers, and gives whether the answer was `sat`."""


def _load() -> Run:
    import ctypes

    import pyboolector

    def carry_out(commands: str) -> bool:
        solver = pyboolector.Boolector()
        for option, value in _SETTINGS.items():
            solver.Set_opt(getattr(pyboolector.BtorOption, option), value)
        as_standard_input(commands)
        result, _, error = solver.Parse("/dev/stdin")
        ctypes.CDLL(None).fflush(None)
        if error:
            raise ValueError(error)
        return bool(result == solver.SAT)

    return partial(_run, carry_out)


def _run(carry_out: _CarryOut, request: SolverRequest) -> None:
    if not request.has_quantifiers:
        carry_out(request.commands)
    elif carry_out(request.script):
        answers = os.dup(1)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        os.write(answers, f"({' '.join(_search_values(carry_out, request))})\n".encode())


def _search_values(carry_out: _CarryOut, request: SolverRequest) -> Iterator[str]:
    """The constants' values, found by asking about each bit in turn and then fixing it.

    With quantifiers Boolector has no `get-value`, and its models leave out constants that matter.
    """
    fixed = request.script.removesuffix("(check-sat)\n")

    def must_be_true(formula: str) -> bool:
        nonlocal fixed
        must = not carry_out(f"{fixed}(assert (not {formula}))(check-sat)\n")
        fixed += f"(assert {formula})" if must else f"(assert (not {formula}))"
        return must

    for name, width in request.constants.items():
        if width is None:
            yield f"({name} {'true' if must_be_true(name) else 'false'})"
        else:
            tests = (f"(= ((_ extract {i} {i}) {name}) #b1)" for i in reversed(range(width)))
            bits = "".join("1" if must_be_true(test) else "0" for test in tests)
            yield f"({name} #b{bits})"


SOLVER = Solver(
    "pyboolector",
    _load,
    takes_quantifiers_in_definitions=False,  # it crashes
    takes_quantifiers_with_functions=False,  # it refuses the script
    caveat_with_quantifiers="Boolector with kept quantifiers is known to be unreliable",
)
