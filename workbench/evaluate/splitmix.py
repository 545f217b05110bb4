"""The random numbers of kernel programs: SplitMix64, which both tiers compute alike."""

from workbench.evaluate.kernel import DRAWN_BITS

STEP = 0x9E3779B97F4A7C15
MIXING = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1))
"""Each round folds in the word shifted right by so much, and multiplies by a factor."""
DROPPED_BITS = 64 - DRAWN_BITS
_WORD = 2**64 - 1


class SplitMix:
    def __init__(self) -> None:
        self._state = 0

    def reseed(self, seed: int) -> None:
        self._state = seed

    def draw(self) -> int:
        word = self._state = (self._state + STEP) & _WORD
        for shift, factor in MIXING:
            word = ((word ^ (word >> shift)) * factor) & _WORD
        return word >> DROPPED_BITS
