"""What lowering asks of the tier that it lowers for."""

from workbench.language import tree
from workbench.language.tree import Expr

_WORTH_MEMOIZING = 100  # the cost of a call


class Target:
    """The answers here are those for Python. Machine code gives its own."""

    has_vectors = False

    def expansion(self, node: tree.Apply) -> Expr | None:
        """What to evaluate in place of an operator that the tier doesn't have."""
        return None

    def is_worth_memoizing(self, function: tree.Operation, cost: int) -> bool:
        return cost >= _WORTH_MEMOIZING

    def fits_vectors(self, node: tree.Quantified) -> bool:
        """Whether the tier takes this quantifier, if it is pure, as a vector loop."""
        return False
