"""Keeps the prepared and the lowered form of the operations that goals call, for later goals.

They are found by the identity of an operation. That is sound because a checked operation and all
that it reaches are never changed: an edit or another parameter makes new ones of those it touches.

A goal must also come out the same whichever goals went before it, or two workers might number its
positions differently. It does as long as each function is simplified after all that it calls. In a
recursion that can't be, so a goal that reaches one is prepared from nothing, and nothing is kept.
"""

from workbench.evaluate.lower.programs import LoweredFunctions, PreparedGoal, prepare_with
from workbench.evaluate.prepare.simplify import Preparer
from workbench.goals.goal import Goal

_MOST_NODES = 50_000  # about 20 MB; most belong to goals that are done with


class Definitions:
    """What one worker keeps, from any number of models."""

    def __init__(self, split_variables: bool = True) -> None:
        self._split_variables = split_variables
        self._kept: tuple[Preparer, LoweredFunctions] | None = None

    def prepared(self, goal: Goal) -> PreparedGoal:
        if self._kept:
            preparer, lowered = self._kept
            if preparer.is_reusable and preparer.facts().size < _MOST_NODES:
                prepared = prepare_with(goal, preparer, lowered).with_inputs_split()
                if preparer.is_reusable:
                    return prepared
        self._kept = Preparer(self._split_variables), {}
        return prepare_with(goal, *self._kept).with_inputs_split()
