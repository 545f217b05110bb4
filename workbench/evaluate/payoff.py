"""Says when moving an evaluation to another tier will pay. Only its speed depends on that.

Most costs are multiples of the time that compiling an earlier tier took, to hold on any machine.
"""

from collections.abc import Mapping
from typing import NamedTuple

from workbench.evaluate.tiers import Tier

_LEAST_IN_PYTHON = 0.001  # seconds; many a search that looks long ends at an early counterexample
_LEAST_FOR_MACHINE_CODE = 0.002
_QUICK_COST = 4  # times the compiling of the Python form; machine code then runs in next to no time
_VECTORS_PAY = 30  # times that cost, in Python's time ahead
# These pay once the work ahead takes so many times as long as LLVM took for the quick tier.
_TIDIED_PAYS, _OPTIMIZED_PAYS, _OPTIMIZED_PAYS_WITHOUT_PACE = 15, 100, 40
_VECTORS_PAY_WITHOUT_PACE = 6
_EARLIEST, _LATEST = 0.1, 3  # times the work that makes a move pay


class Pace(NamedTuple):
    """The seconds `spent` in the present tier, and those `ahead` if it goes on like that."""

    spent: float
    ahead: float
    is_telling: bool  # if not, there are too few positions, or any may be the last

    def pays(self, enough: float) -> bool:
        """Whether there seems to be this much work left."""
        is_due = self.spent > _EARLIEST * enough and self.ahead > enough
        return is_due or self.spent > _LATEST * enough


class Move(NamedTuple):
    tier: Tier
    with_vectors: bool = True  # these take a lowering of their own, and are slow to compile


def next_move(present: Move, compiling: Mapping[Tier, float], pace: Pace) -> Move | None:
    """The move that pays after the `present` one, given the seconds for `compiling` each tier."""
    if present.tier is Tier.PYTHON:
        cost = _LEAST_FOR_MACHINE_CODE + _QUICK_COST * compiling[Tier.PYTHON]
        is_short = pace.ahead < _VECTORS_PAY * cost
        is_due = pace.spent > _LEAST_IN_PYTHON and pace.pays(cost)
        return Move(Tier.QUICK, with_vectors=not is_short) if is_due else None
    if Tier.QUICK not in compiling:  # it was told to start higher
        return None
    quick = compiling[Tier.QUICK]
    if not pace.is_telling:  # a move may throw away all that was done, so there are few
        if not present.with_vectors:
            return Move(Tier.QUICK) if pace.spent > _VECTORS_PAY_WITHOUT_PACE * quick else None
        return Move(Tier.OPTIMIZED) if pace.spent > _OPTIMIZED_PAYS_WITHOUT_PACE * quick else None
    if pace.pays(_OPTIMIZED_PAYS * quick):
        return Move(Tier.OPTIMIZED)
    if present.tier is Tier.QUICK and pace.pays(_TIDIED_PAYS * quick):
        return Move(Tier.OPTIMIZED if pace.ahead > _OPTIMIZED_PAYS * quick else Tier.TIDIED)
    return None
