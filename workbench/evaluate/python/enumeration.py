"""The values that a loop over a type goes through, where subtypes inside it may fail."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from workbench.evaluate.control import Aborted
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.tree import Fault, FaultKind
from workbench.language.types import Type, Value, count
from workbench.language.values import Members, enumerate_values

_KEPT_VALUES = 4096


def values_of(type: Type, members: Members) -> Callable[[], Iterable[Value]]:
    """A function that gives the values in order. Those of a small type are listed only once,
    unless listing them fails: the error then has to wait for a loop that gets that far."""

    @cache
    def kept() -> tuple[Value, ...] | None:
        if count(type) > _KEPT_VALUES:
            return None
        try:
            return tuple(enumerate_values(type, members))
        except (Aborted, EvaluationError, LimitExceeded):
            return None

    return lambda: kept() or enumerate_values(type, members)


def aborting(members: Members) -> Members:
    """Makes an error in a subtype's condition one of the running program, which `check` catches
    and which is reported with the inputs that led to it."""

    def listed(type: Type) -> Iterator[Value]:
        try:
            yield from members(type)
        except EvaluationError as error:
            raise Aborted(Fault(FaultKind.TYPE, error.span, error.message), ()) from None

    return listed
