"""Which release of an engine gave a result."""

from dataclasses import dataclass
from functools import cache

from workbench.runner.results import Result
from workbench.smt.solvers.catalog import SOLVERS, installed_version


@dataclass(frozen=True)
class Versioned(Result):
    """A result from another machine, whose engines may not be the ones installed here."""

    version: str = ""


@cache
def engine_version(engine: str) -> str:
    from importlib.metadata import version  # slow to import

    return (installed_version(engine) or "") if engine in SOLVERS else version("riscal-tui")
