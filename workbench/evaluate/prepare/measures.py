"""The checks of termination measures, which recursions and loops share."""

from collections.abc import Mapping, Sequence

from workbench.goals.formulas import smaller
from workbench.language import build
from workbench.language.definedness import at_least
from workbench.language.tree import Assert, Expr, Fault, FaultKind, Measure, Operation

Measured = list[list[int]]
"""The values of the parts of each measure of an operation or a loop."""
EnclosingCalls = Mapping[Operation, Measured]
"""For each operation that is under way, the measures of its innermost call."""
NO_CALLS: EnclosingCalls = {}


def checked_measure(
    measure: Measure, now: Sequence[Expr], before: Sequence[Expr], started: Expr, body: Expr
) -> Expr:
    """`body`, if no part is negative `now` and, where `started`, it is smaller than `before`."""
    shown = _placeholders(0, len(now))
    if before:
        message = f"the measure goes from {_placeholders(len(now), len(now))} to {shown}"
        fault = Fault(
            FaultKind.MEASURE, measure.span, message + " and so doesn't decrease", (*now, *before)
        )
        decreases = build.implication(started, smaller(now, before))
        body = Assert(body.type, body.span, decreases, fault, body)
    fault = Fault(FaultKind.MEASURE, measure.span, f"the measure {shown} is negative", tuple(now))
    natural = build.conjunction(at_least(part, 0) for part in now)
    return Assert(body.type, body.span, natural, fault, body)


def _placeholders(first: int, how_many: int) -> str:
    return ", ".join(f"{{{first + index}}}" for index in range(how_many))
