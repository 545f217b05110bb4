"""What a verdict means for the user. All fronts mark and count results by this."""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from workbench.goals.goal import Kind, Verdict

UNEXPECTEDLY_VALID = "it is valid, but its comment says `expect invalid`"


class Standing(Enum):
    VALID = auto()
    INVALID = auto()
    AS_EXPECTED = auto()  # invalid, as a comment says it should be
    UNEXPECTED = auto()  # valid, against such a comment
    UNPROVED = auto()  # an invalid condition of an operation whose runs pass
    ADVICE = auto()  # invalid advice
    UNDECIDED = auto()
    CRASHED = auto()

    @property
    def mark(self) -> str:
        return _MARKS[self]


_MARKS = {
    Standing.VALID: "✓",
    Standing.INVALID: "✗",
    Standing.AS_EXPECTED: "✓",
    Standing.UNEXPECTED: "✗",
    Standing.UNPROVED: "◇",
    Standing.ADVICE: "△",
    Standing.UNDECIDED: "?",
    Standing.CRASHED: "!",
}


def standing(
    kind: Kind, verdict: Verdict, expects_invalid: bool = False, runs_pass: bool = False
) -> Standing:
    """`expects_invalid` and `runs_pass` speak of the goal's subject.

    The conditions of a subject that is meant to be invalid may hold or fail.
    """
    if verdict == "valid":
        is_subject = kind not in ("condition", "advice")
        return Standing.UNEXPECTED if expects_invalid and is_subject else Standing.VALID
    if verdict != "invalid":
        return Standing.CRASHED if verdict == "crashed" else Standing.UNDECIDED
    if kind == "advice":
        return Standing.ADVICE
    if expects_invalid:
        return Standing.AS_EXPECTED
    return Standing.UNPROVED if kind == "condition" and runs_pass else Standing.INVALID
