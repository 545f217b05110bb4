"""What the optimizations need to know about a prepared tree."""

from workbench.language import tree
from workbench.language.effects import Effects
from workbench.language.intervals import instances, largest_size
from workbench.language.traversal import Node, bound_variables, children
from workbench.language.tree import Op, Variable
from workbench.language.types import IntType, SetType

ENDLESS = 10**12
_UNKNOWN_ROUNDS = 100
_NONE: frozenset[Variable] = frozenset()
_BUILDS_A_LARGE_SET = frozenset((Op.INTERVAL, Op.SUBSETS, Op.CARTESIAN))


class Facts(Effects):
    """The effects of trees, and also their free variables and their cost."""

    _heeds_taking = True

    def __init__(self) -> None:
        super().__init__()
        self._free: dict[Node, frozenset[Variable]] = {}
        self._cost: dict[Node, int] = {}

    def is_steady(self, node: Node) -> bool:
        """Whether it neither chooses nor prints, so that one evaluation does for many."""
        return not self.chooses(node) and not self.prints(node)

    def free(self, node: Node) -> frozenset[Variable]:
        """The variables that it reads; those declared by its commands may be among them."""
        known = self._free.get(node)
        if known is None:
            if isinstance(node, tree.Ref):
                known = frozenset((node.variable,))
            else:
                known = _NONE.union(*[self.free(child) for child in children(node)])
                if not isinstance(node, tree.Declare):
                    known = known.difference(bound_variables(node))
            self._free[node] = known
        return known

    def cost(self, node: Node) -> int:
        """A rough count of the steps that one evaluation takes at worst."""
        known = self._cost.get(node)
        if known is None:
            known = self._cost[node] = min(self._estimate(node), ENDLESS)
        return known

    def _estimate(self, node: Node) -> int:
        if isinstance(node, tree.Ref | tree.Literal):
            return 0
        own = 1 + sum([self.cost(child) for child in children(node)])
        match node:
            case tree.Quantified() | tree.Choose() | tree.Pick():
                return own * instances(node.binder)
            case tree.While():
                return own * _UNKNOWN_ROUNDS
            case tree.Call() | tree.Check():
                recursive = self.is_recursive(node.operation)
                return own + (_UNKNOWN_ROUNDS**2 if recursive else self.cost(node.operation.body))
            case tree.Apply(type=IntType(bounded=False)):
                return ENDLESS
            case tree.Apply(type=SetType()) if node.op in _BUILDS_A_LARGE_SET:
                return own + largest_size(node) // 8
        return own
