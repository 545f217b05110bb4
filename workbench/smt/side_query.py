"""A small question to Z3, asked while a goal is being translated."""

from workbench.smt.budget import Watch
from workbench.smt.printing.printer import ScriptPrinter
from workbench.smt.problem import SmtProblem
from workbench.smt.solvers import process
from workbench.smt.solvers.request import SolverRequest

# Z3's own count of its work. Unlike a time, it gives the same script on a busy machine.
_RESOURCE_LIMIT = 50_000


def refutes(problem: SmtProblem, watch: Watch) -> bool:
    """Whether Z3 shows within its limit that the assertions can't all hold."""
    printer = ScriptPrinter(problem, keep_quantifiers=True)
    printer.print_all()
    lines = [
        f"(set-option :rlimit {_RESOURCE_LIMIT})",
        f"(set-logic {printer.features.logic})",
        *(text for text, _ in printer.lines),
        "(check-sat)\n",
    ]
    request = SolverRequest("\n".join(lines), {}, printer.features.quantifiers)
    return process.solve("z3", request, watch).status == "unsat"
