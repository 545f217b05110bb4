"""Says when moving an evaluation to another tier will pay. Only its speed depends on that.

Most costs are multiples of the time that making an earlier tier took, and so hold on any machine.
"""

from collections.abc import Mapping

from workbench.evaluate.tiers import Tier

_LEAST_IN_PYTHON = 0.003  # seconds; many a search that looks long ends at an early counterexample
_LEAST_FOR_MACHINE_CODE = 0.006
_QUICK_COST = 5  # times the compiling of the Python form; machine code then runs in next to no time
# These pay once the work ahead takes so many times as long as LLVM took for the quick tier.
_TIDIED_PAYS, _OPTIMIZED_PAYS, _OPTIMIZED_PAYS_WITHOUT_PACE = 15, 100, 40
_EARLIEST, _LATEST = 0.1, 3  # times the work that makes a move pay


def better_tier(
    present: Tier, making: Mapping[Tier, float], spent: float, ahead: float | None
) -> Tier:
    """The tier to go on in, given the seconds for `making` each so far, those `spent` in the
    present one, and those `ahead` at its pace, if it has one."""

    def pays(enough: float) -> bool:
        if ahead is None:
            return spent > enough
        return spent > _LATEST * enough or (spent > _EARLIEST * enough and ahead > enough)

    if present is Tier.PYTHON:
        cost = _LEAST_FOR_MACHINE_CODE + _QUICK_COST * making[Tier.PYTHON]
        return Tier.QUICK if spent > _LEAST_IN_PYTHON and pays(cost) else present
    if Tier.QUICK not in making:  # it was told to start higher
        return present
    quick = making[Tier.QUICK]
    if ahead is None:  # a move throws away all that was done, so there is just one
        return Tier.OPTIMIZED if pays(_OPTIMIZED_PAYS_WITHOUT_PACE * quick) else present
    if present is Tier.TIDIED:
        return Tier.OPTIMIZED if pays(_OPTIMIZED_PAYS * quick) else present
    if not pays(_TIDIED_PAYS * quick):
        return present
    return Tier.OPTIMIZED if ahead > _OPTIMIZED_PAYS * quick else Tier.TIDIED
