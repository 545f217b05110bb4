"""What a part of a goal may come to, and the time that finding it out may take."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import TypeVar

from workbench import clock
from workbench.evaluate.calculator import Evaluator
from workbench.language.limits import LimitExceeded
from workbench.language.source import Span
from workbench.language.types import Value

_USABLE_SHARE = 0.7  # of the time; the rest is for sending the lines, and for a late `watch`
_SHARE_OF_ONE_PART = 1 / 3  # of the time that is left
_Computed = TypeVar("_Computed")


@dataclass(frozen=True)
class RunError:
    """One of the language's errors, with which evaluation stops."""

    span: Span
    message: str


@dataclass(frozen=True)
class OutOfReach:
    """Stands for a value that can't be computed. This says nothing about what the value is."""

    brief: str  # what is shown in place of the value
    reason: str


Evaluated = Value | RunError | OutOfReach


class Unreachable(LimitExceeded):
    """A value is needed that is out of reach."""

    def __init__(self, missing: OutOfReach) -> None:
        super().__init__(missing.reason)
        self.missing = missing


_TOO_COSTLY = OutOfReach("too costly to compute", "this can't be computed within the time limit")
_TOO_LATE = OutOfReach("not reached in time", "the time limit ends the explanation here")


def out_of_reach(limit: LimitExceeded) -> OutOfReach:
    if isinstance(limit, Unreachable):
        return limit.missing
    return OutOfReach("too large to compute", str(limit))


def agree(found: Evaluated, wanted: Evaluated) -> bool:
    """Any error will do for another, and anything for what is out of reach."""
    if isinstance(wanted, OutOfReach):
        return True
    return isinstance(found, RunError) if isinstance(wanted, RunError) else found == wanted


class TimedEvaluator(Evaluator):
    """An evaluator whose `watch` raises `Unreachable` once the explanation's time is up."""

    def __init__(self, watch: Callable[[], None], seconds: float) -> None:
        self._end = clock.now() + _USABLE_SHARE * seconds
        self._end_of_part = inf
        self.check_for_stop = watch  # without looking at the clock

        def watch_the_clock() -> None:
            watch()
            now = clock.now()
            if now > self._end:
                raise Unreachable(_TOO_LATE)
            if now > self._end_of_part:
                raise Unreachable(_TOO_COSTLY)

        super().__init__(watch_the_clock if seconds < inf else watch)

    def is_out_of_time(self) -> bool:
        return clock.now() > self._end

    def one_part(self, compute: Callable[[], _Computed]) -> _Computed:
        """Call `compute` with a share of the time, so that some is left for the other parts."""
        self.watch()
        now = clock.now()
        self._end_of_part = now + _SHARE_OF_ONE_PART * (self._end - now)
        try:
            return compute()
        except MemoryError:
            raise LimitExceeded("computing this takes more memory than the limit") from None
        finally:
            self._end_of_part = inf
