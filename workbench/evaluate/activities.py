"""What a program is busy with at a point in its code, in terms of the user's source.

Both tiers work this out while they compile, and look it up only when a run is interrupted.
"""

from collections.abc import Iterable
from typing import NamedTuple

from workbench.evaluate import kernel
from workbench.language.source import NOWHERE, Span
from workbench.language.tree import Variable
from workbench.language.types import count

# A loop command goes before all else. A variable weighs by the bits that its values take.
_LOOP_WEIGHT = 1_000
_HEAVIEST_VARIABLE = 999
_RECURSION_WEIGHT = 12


class Activity(NamedTuple):
    """Of several that are under way, the innermost of the greatest `weight` takes the time."""

    weight: int
    span: Span
    words: str


def of_loop(loop: kernel.For | kernel.Loop) -> Activity | None:
    if isinstance(loop, kernel.For):
        return of_variable(loop.variable)
    return None if loop.span == NOWHERE else Activity(_LOOP_WEIGHT, loop.span, "in a loop")


def of_variable(variable: Variable) -> Activity | None:
    """Going through its values. A variable without a place is not the user's."""
    if variable.span == NOWHERE:
        return None
    weight = min(count(variable.type).bit_length(), _HEAVIEST_VARIABLE)
    return Activity(weight, variable.span, f"going through the values of `{variable.name}`")


def of_function(function: kernel.Function) -> Activity | None:
    if not function.recursive or function.span == NOWHERE:
        return None
    return Activity(_RECURSION_WEIGHT, function.span, "in a recursion")


def foremost(outermost_first: Iterable[Activity | None]) -> Activity | None:
    """The one that takes the time."""
    under_way = [activity for activity in outermost_first if activity]
    return max(reversed(under_way), key=lambda activity: activity.weight, default=None)
