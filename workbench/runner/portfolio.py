"""The solver configurations that `auto` races against evaluation."""

from functools import cache

from workbench.runner.settings import Method
from workbench.smt.options import Options
from workbench.smt.solvers.catalog import installed_version

_KEPT = Options("keep", inline_definitions=True)
_SKOLEMIZED = Options("skolemize", inline_definitions=True)
# Solvers differ more by how quantifiers reach them than by make, so each way gets its best two.
_BEST_FIRST = (
    (_SKOLEMIZED, ("yices", "bitwuzla", "z3")),
    (_KEPT, ("bitwuzla", "z3", "cvc5")),
)


@cache
def rivals() -> list[tuple[Method, int]]:
    """Each with the number of levels that it starts behind evaluation."""
    first, second = [], []
    for options, solvers in _BEST_FIRST:
        methods = [Method(name, options) for name in solvers if installed_version(name)]
        first += [(method, 1) for method in methods[:1]]
        second += [(method, 2) for method in methods[1:2]]
    return first + second
