"""The kinds of condition, with their names and their words."""

from enum import Enum

from workbench.language.tree import FaultKind


class Topic(Enum):
    """A kind of condition. Each has a label, in which `{}` stands for the source text, and a
    message for when its claim is false."""

    RESULT_CORRECT = "the result satisfies {}", "the result may not satisfy the postcondition"
    INVARIANT_INITIALLY = "the invariant {} holds at first", "the invariant may be false at first"
    INVARIANT_PRESERVED = "the invariant {} is preserved", "a round may make the invariant false"
    MEASURE_NON_NEGATIVE = "the measure {} is not negative", "the measure may be negative"
    MEASURE_DECREASES = "the measure {} decreases", "a round may leave the measure no smaller"
    CALL_DECREASES = "the measure decreases in {}", "the call may leave the measure no smaller"
    PRECONDITION_MET = "the call {} meets its precondition", "the precondition may be false"
    INDEX_LEGAL = "the index in {} is legal", "the index may be out of range"
    DIVISOR_NONZERO = "the divisor in {} is not zero", "the divisor may be zero"
    OPERAND_NON_NEGATIVE = "the operand {} is not negative", "the operand may be negative"
    VALUE_LEGAL = "{} is of its type", "the value may be outside its type"
    CHOICE_POSSIBLE = "the choice {} is possible", "there may be nothing to choose"
    RANGE_NONEMPTY = "{} has a value to take", "there may be no value to take"
    ASSERTION_HOLDS = "the assertion {} holds", "the assertion may be false"
    THEOREM_HOLDS = "the theorem {} holds here", "the theorem may be false"
    CASE_EXISTS = "`match` has a case for {}", "no case may fit"
    VARIABLE_ASSIGNED = "{} has a value when it is read", "the variable may have no value yet"
    SUBTYPE_DEFINED = "the subtype condition {} has a value", "the condition may have no value"
    FOLLOWS_FROM_CONTRACTS = "{} follows from the contracts", "the contracts allow it to be false"
    OPERATION_DEFINED = "{} calls an operation that is defined", "the operation is never defined"
    START_ESTABLISHES = "the invariant {} holds at the start", "the invariant may fail at the start"
    STEP_PRESERVES = "the invariant {} is preserved", "a step may break the invariant"

    def __init__(self, label: str, if_false: str) -> None:
        self.label = label
        self.if_false = if_false

    @property
    def slug(self) -> str:
        """The topic as it is spelt in a condition's name."""
        return _NAMED_LIKE.get(self, self).name.lower().replace("_", "-")

    @property
    def is_of_system(self) -> bool:
        """Whether it speaks of a system's invariant. These are numbered before those of loops."""
        return self in _NAMED_LIKE


_NAMED_LIKE = {
    Topic.START_ESTABLISHES: Topic.INVARIANT_INITIALLY,
    Topic.STEP_PRESERVES: Topic.INVARIANT_PRESERVED,
}


OF_FAULT = {
    FaultKind.DIVISOR: Topic.DIVISOR_NONZERO,
    FaultKind.NEGATIVE: Topic.OPERAND_NON_NEGATIVE,
    FaultKind.INDEX: Topic.INDEX_LEGAL,
    FaultKind.TYPE: Topic.VALUE_LEGAL,
    FaultKind.ASSERTION: Topic.ASSERTION_HOLDS,
    FaultKind.UNASSIGNED: Topic.VARIABLE_ASSIGNED,
    FaultKind.UNDEFINED_OPERATION: Topic.OPERATION_DEFINED,
}
