"""The methods that `auto` races against evaluation."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from workbench.runner.one_sided import ONE_SIDED
from workbench.runner.settings import Method
from workbench.runner.work import FIRST_TURN
from workbench.smt.options import Options
from workbench.smt.solvers.catalog import installed_version

if TYPE_CHECKING:
    from workbench.goals.goal import Kind

_KEPT = Options("keep", inline_definitions=True, quantify_choices=True)
_SKOLEMIZED = Options("skolemize", inline_definitions=True)
# Solvers differ more by how quantifiers reach them than by make, so each way gets its best two.
_BEST_FIRST = (
    (_SKOLEMIZED, ("yices", "bitwuzla", "z3")),
    (_KEPT, ("bitwuzla", "z3", "cvc5")),
)


class Entrant(NamedTuple):
    """A method's place in the race."""

    method: Method
    handicap: int  # the levels that it starts behind evaluation
    first_turn: float = FIRST_TURN


@cache
def solver_entrants() -> list[Entrant]:
    """The installed solvers that are worth racing, the most promising first."""
    first, second = [], []
    for options, solvers in _BEST_FIRST:
        methods = [Method(name, options) for name in solvers if installed_version(name)]
        first += [Entrant(method, 1) for method in methods[:1]]
        second += [Entrant(method, 2) for method in methods[1:2]]
    return first + second


def leaders(kind: Kind, auto: Method) -> list[Entrant]:
    """The rivals without a handicap, which have their first turn before evaluation."""
    return [entrant for entrant in _one_sided(kind, auto) if entrant.handicap == 0]


def _one_sided(kind: Kind, auto: Method) -> list[Entrant]:
    return [
        Entrant(Method(one.name, native=auto.native, seed=auto.seed), one.handicap, one.first_turn)
        for one in ONE_SIDED.values()
        if kind in one.kinds
    ]


def _for_runs(is_provable: bool) -> list[Entrant]:
    """Unrolled steps are mostly a matter for a SAT solver, at which the second one for Skolemized
    scripts is often the better. Where solvers can only refute, these two will do."""
    methods = [entrant.method for entrant in solver_entrants()]
    skolemized = [Entrant(method, 1) for method in methods if method.options is _SKOLEMIZED]
    kept = [Entrant(method, 2) for method in methods if method.options is _KEPT]
    return [*reversed(skolemized), *(kept[:1] if is_provable else [])]


def entrants(kind: Kind, auto: Method) -> list[Entrant]:
    """The other rivals for a goal of this kind. Of those at one level, the earlier goes first."""
    one_sided = [entrant for entrant in _one_sided(kind, auto) if entrant.handicap > 0]
    if kind in ("system", "property"):
        return _for_runs(is_provable=kind == "system") + one_sided
    if kind in ("operation", "condition"):  # loops and costly hypotheses are hard for solvers
        return one_sided + solver_entrants()
    return solver_entrants() + one_sided
