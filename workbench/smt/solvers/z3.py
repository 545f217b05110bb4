"""Z3, through the C function that takes a script."""

import os

import z3

from workbench.smt.solvers.request import Request

_context = z3.Context()  # made once, and used only in forked children


def run(request: Request) -> None:
    answer = _carry_out(request.script)
    if answer.startswith("sat"):
        answer += _carry_out(request.get_values)
    elif answer.startswith("unknown"):  # also its answer when it has run out of memory
        answer += _carry_out("(get-info :reason-unknown)")
    os.write(1, answer.encode())


def _carry_out(commands: str) -> str:
    return str(z3.Z3_eval_smtlib2_string(_context.ref(), commands))
