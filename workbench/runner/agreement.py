"""What it means when two methods have answered: a confirmation, or a bug of ours."""

from collections.abc import Iterable
from dataclasses import replace

from workbench.runner.results import Result
from workbench.smt.solvers.catalog import SOLVERS

_HOW_TO_REPORT = (
    "Trust no verdict on this goal. Please report it to the maintainers, with the model, "
    "its parameters, this message and the output of `riscal-tui engines`"
)


def bug(result: Result, what: str) -> Result:
    """The result without its verdict, since `what` shows that some part of riscal-tui is wrong."""
    message = f"BUG in riscal-tui: {what}. {_HOW_TO_REPORT}"
    return replace(result, verdict="crashed", message=message, confirmed_by=None, is_bug=True)


def uses_solver(result: Result) -> bool:
    return result.engine in SOLVERS


def reconcile(main: Result, others: Iterable[Result]) -> Result:
    """`main` in the light of other methods' results for the same goal.

    Any disagreement is a bug. Solvers share their translation, so they don't confirm each other:
    evaluation confirms any other method, and a solver any that is no solver.
    """
    everything = [main, *others]
    if shown := next((result for result in everything if result.is_bug), None):
        return shown
    decided = [result for result in everything if result.decided]
    for other in decided[1:]:
        if other.verdict != decided[0].verdict:
            refuted = other if other.verdict == "invalid" else decided[0]
            return bug(refuted, f"{_says(decided[0])}, but {_says(other)}")
    second = next((other for other in decided if _confirms(other, main)), None)
    return replace(main, confirmed_by=second.engine) if main.decided and second else main


def _confirms(other: Result, main: Result) -> bool:
    """A solver in a mode that is known to be unreliable says so in a message, even when valid."""
    is_reliable = other.verdict == "invalid" or not other.message
    if other.engine == "eval":
        return main.engine != "eval"
    return uses_solver(other) and not uses_solver(main) and is_reliable


def _says(result: Result) -> str:
    return f"{result.method or result.engine} says {result.verdict}"
