"""Z3, through the C function that takes a script."""

import os

import z3

from workbench.smt.solvers.request import Request

_context = z3.Context()  # made once, and used only in forked children


def run(request: Request) -> None:
    # The plain function, because the Python wrapper drops the output when any command fails.
    evaluate = z3.Z3_eval_smtlib2_string.__defaults__[0].f
    output = evaluate(_context.ref(), request.commands.encode())
    if output.startswith(b"unknown"):  # also its answer when it has run out of memory
        os.write(2, evaluate(_context.ref(), b"(get-info :reason-unknown)"))
    os.write(1, output)
