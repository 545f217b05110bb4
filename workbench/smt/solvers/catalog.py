"""Which solvers there are, and which of them are installed. Imports none of their libraries."""

import contextlib
import os
import sys
from functools import cache

from workbench.smt.options import Options
from workbench.smt.solvers import bitwuzla, boolector, cvc5, yices, z3

BY_NAME = {
    "z3": z3.SOLVER,
    "cvc5": cvc5.SOLVER,
    "yices": yices.SOLVER,
    "bitwuzla": bitwuzla.SOLVER,
    "boolector": boolector.SOLVER,
}
SOLVERS = tuple(BY_NAME)


@cache
def installed_version(name: str) -> str | None:
    prefix, suffix = BY_NAME[name].package.replace("-", "_") + "-", ".dist-info"
    for folder in filter(None, sys.path):  # a race asks this on its goal's time, so look first
        with contextlib.suppress(OSError):
            for entry in os.listdir(folder):
                if entry.startswith(prefix) and entry.endswith(suffix):
                    return entry[len(prefix) : -len(suffix)]
    from importlib import metadata  # slow to import

    try:
        return metadata.version(BY_NAME[name].package)
    except metadata.PackageNotFoundError:
        return None


def install_hint(name: str) -> str:
    solver = BY_NAME[name]
    own = f"`pip install {solver.package}`"
    return f"{own}, or `pip install '.[solvers]'` in the checkout" if solver.is_optional else own


def supports(name: str, options: Options) -> bool:
    """Whether the solver takes any script that is made with these options."""
    return options.quantifiers != "keep" or BY_NAME[name].takes_quantifiers


def caveat(name: str, options: Options) -> str:
    """The warning that goes with each result of this solver under these options, if any."""
    return BY_NAME[name].caveat_with_quantifiers if options.quantifiers == "keep" else ""
