"""Z3, through the C function that takes a script."""

import os
from functools import cache

from workbench.smt.solvers.request import SolverRequest
from workbench.smt.solvers.solver import Run, Solver


@cache
def _load() -> Run:
    import z3

    context = z3.Context()  # made once, and used only in forked children

    def carry_out(commands: str) -> str:
        return str(z3.Z3_eval_smtlib2_string(context.ref(), commands))

    def run(request: SolverRequest) -> None:
        answer = carry_out(request.script)
        if answer.startswith("sat"):
            answer += carry_out(request.get_values)
        elif answer.startswith("unknown"):  # also its answer when it has run out of memory
            answer += carry_out("(get-info :reason-unknown)")
        os.write(1, answer.encode())

    return run


SOLVER = Solver("z3-solver", _load, is_optional=False)
