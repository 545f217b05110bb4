"""Verification conditions: what must hold for an operation's annotations to carry a proof.

The operation is executed symbolically, from its start. The steps taken so far are what is known at
a place, and each thing that could go wrong there becomes a goal: those steps, and the claim that it
doesn't. Together the goals say what the weakest precondition says, one check at a time.

If the conditions of an operation and of all that it calls are valid, no run of it stops with an
error; `is_known_to_end` says whether each also ends. Two rules make the first true, and every
change here must keep them:

1. Each check that a run makes is claimed by some condition.
2. The steps before a claim allow every state in which a run reaches that check. They may allow
   more, which can only make a condition fail.

A third rule lets a condition be tried without some of its steps:

3. Each check in a step has a lemma before it, so that a step can stop with an error only for the
   reasons that `reliance` lists.
"""

from workbench.goals.conditions.gaps import termination_gap
from workbench.goals.conditions.operations import (
    conditions,
    contract_conditions,
    theorem_conditions,
)
from workbench.goals.conditions.termination import ends_if_its_callees_do, is_known_to_end

__all__ = [
    "conditions",
    "contract_conditions",
    "ends_if_its_callees_do",
    "is_known_to_end",
    "termination_gap",
    "theorem_conditions",
]
