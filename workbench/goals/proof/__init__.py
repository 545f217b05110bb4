"""Proving a goal by other goals: an operation by its conditions, a condition by a part of itself.

This only says which goals suffice. Whoever uses it brings the engines that decide them.
"""

from workbench.goals.proof.prover import ProofStatus, Prover, Race

__all__ = ["ProofStatus", "Prover", "Race"]
