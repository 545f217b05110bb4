"""The forms in which a goal can be run. Fronts import this, so it imports nothing of ours."""

from enum import IntEnum
from typing import NamedTuple


class Tier(IntEnum):
    PYTHON = 0
    QUICK = 1  # machine code that is quick to make
    TIDIED = 2  # after a few cheap passes of LLVM
    OPTIMIZED = 3


class Tiers(NamedTuple):
    """The tier that an evaluation starts in, if the goal fits it, and the last it may reach."""

    first: Tier
    last: Tier


PYTHON_ONLY = Tiers(Tier.PYTHON, Tier.PYTHON)
AS_IT_PAYS = Tiers(Tier.PYTHON, Tier.OPTIMIZED)
NATIVE_AT_ONCE = Tiers(Tier.QUICK, Tier.OPTIMIZED)
OPTIMIZED_AT_ONCE = Tiers(Tier.OPTIMIZED, Tier.OPTIMIZED)
