"""The measures of operations and loops."""

from collections.abc import Sequence

from workbench.language.intervals import bounds
from workbench.language.tree import Measure
from workbench.smt import terms
from workbench.smt.encoding import integers
from workbench.smt.encoding.integers import number
from workbench.smt.encoding.symbolic import Symbolic
from workbench.smt.terms import Term
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.partial import Partial


def measured(
    frame: CallFrame, measures: Sequence[Measure], before: Sequence[Symbolic] | None
) -> tuple[tuple[Symbolic, ...], Term]:
    """Each measure as one number, and whether all are natural and less than they were `before`.

    The numbers' bounds shrink each time, so that in the end the answer folds to false.
    """
    found, checks = [], []
    for position, measure in enumerate(measures):
        value, ok = _as_number(frame, measure)
        if before:
            ok = terms.and_(ok, integers.less(value, before[position]))
            value = integers.clamped(value, 0, integers.bounds(before[position]).high - 1)
        found.append(value)
        checks.append(ok)
    return tuple(found), terms.all_(checks)


def _as_number(frame: CallFrame, measure: Measure) -> Partial:
    """A number whose digits are the measure's parts, so that its order is the lexicographic one."""
    parts, ok = frame.evaluate_all(measure.parts)
    natural = terms.all_(integers.at_most(number(0), part) for part in parts)
    digits = [
        (integers.clamped(part, 0, bounds(node).high), max(bounds(node).high, 0) + 1)
        for part, node in zip(parts, measure.parts, strict=True)
    ]
    return Partial(integers.positional(digits), terms.and_(ok, natural))
