"""Verification conditions: what must hold for an operation's annotations to carry a proof.

The operation is run on symbols, from its start. The steps taken so far are what is known at a
place, and each thing that could go wrong there becomes a goal: those steps, and the claim that it
doesn't. Together the goals say what the weakest precondition says, one check at a time.
"""

from workbench.goals.conditions.operations import conditions

__all__ = ["conditions"]
