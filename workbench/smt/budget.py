"""How large a translation may get, and the chance to stop one that is under way."""

from collections.abc import Callable

from workbench.smt.script import Unsupported, counted

STEPS = 1_500_000  # of building terms
TERMS = 2**26  # in the script, once every quantifier is expanded and every call replaced
VECTOR_BITS = 2**16
RECURSION_DEPTH = 1_000

_BYTES_PER_TERM = 10  # what a term takes when it is written out, roughly
_STEPS_BETWEEN_WATCHES = 128

Watch = Callable[[], None]


class Budget:
    """Counts a translation's work. Every so often it calls `watch`, which raises to stop it."""

    def __init__(self, watch: Watch, max_bytes: int | None = None) -> None:
        self.terms = TERMS if max_bytes is None else min(TERMS, max_bytes // _BYTES_PER_TERM)
        self.spent = 0
        self._steps = min(STEPS, self.terms)
        self._watch = watch
        self._ticks = 0

    def tick(self) -> None:
        """Give the chance to stop, during work that is bounded by what has been spent already."""
        self._ticks += 1
        if not self._ticks % _STEPS_BETWEEN_WATCHES:
            self._watch()

    def spend(self) -> None:
        """Count one step, and refuse the translation if that is one too many."""
        self.spent += 1
        self.tick()
        if self.spent > self._steps:
            raise Unsupported(
                f"the translation is too large: building it takes over {self._steps:,} steps; "
                "try smaller model parameters"
            )

    def foresee(self, steps: int, what: str) -> None:
        """Refuse at once work that would use up the budget."""
        if steps > self._steps:
            raise Unsupported(
                f"the translation is too large: {what} takes {counted(steps, 'step')}, "
                f"and the limit is {self._steps:,}; try smaller model parameters"
            )
