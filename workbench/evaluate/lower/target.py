"""What lowering asks of the tier that it lowers for."""

from workbench.language import tree
from workbench.language.tree import Expr


class Target:
    """The answers here are those for Python. Machine code gives its own."""

    has_vectors = False

    def expansion(self, node: tree.Apply) -> Expr | None:
        """What to evaluate in place of an operator that the tier doesn't have."""
        return None

    def fits_vectors(self, node: tree.Quantified) -> bool:
        """Whether the tier takes this quantifier, if it is pure, as a vector loop."""
        return False
