"""What the engine must know of a solver. Each solver's module has its own as `SOLVER`."""

from collections.abc import Callable
from dataclasses import dataclass

from workbench.smt.solvers.request import SolverRequest

Run = Callable[[SolverRequest], None]
"""Carries out a request and prints the answers on standard output. It is called in a child."""


@dataclass(frozen=True)
class Solver:
    package: str  # as pip knows it
    load: Callable[[], Run]
    """Imports the solver's library. Nothing else does, so that solvers can be listed at no cost."""
    is_optional: bool = True  # whether only the extra `solvers` installs it
    takes_quantifiers: bool = True
    takes_quantifiers_in_definitions: bool = True
    takes_quantifiers_with_functions: bool = True  # uninterpreted ones, in the same script
    caveat_with_quantifiers: str = ""
    """Why it can't be trusted with kept quantifiers, if it can't. Every result of that mode says
    this, a `sat` counts only once it is confirmed, and a crash is just no answer."""
