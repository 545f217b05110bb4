"""The choices that the paper's translation leaves open."""

from dataclasses import dataclass
from typing import Literal

Quantifiers = Literal["skolemize", "expand", "keep"]


@dataclass(frozen=True)
class Options:
    """No option changes a verdict. The pass that each one steers says why."""

    quantifiers: Quantifiers = "skolemize"
    """What becomes of the quantifiers of the negated goal: `∃` is Skolemized and `∀` expanded, or
    both are expanded, or both go to the solver."""
    skolem_heuristic: bool = True
    """Expand an `∃` after all if its Skolem function would call for many more range axioms."""
    eliminate_choices: bool = True
    """Replace the axiom of a choice that is applied to constants only by those instances."""
    inline_definitions: bool = False
    """Put bodies in place of calls, each with choices of its own, so that the passes see them."""
    quantify_choices: bool = False
    """Turn a choice into a quantifier where it stands, and not into a function with an axiom."""
    unroll: int | None = None
    """How many rounds of each loop a solver sees; None for as many as it takes. Too few leave a
    goal undecided."""
