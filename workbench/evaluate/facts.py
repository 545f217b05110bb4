"""What the optimizations need to know about a prepared tree."""

from workbench.language import tree
from workbench.language.effects import Effects
from workbench.language.intervals import instances, largest_size
from workbench.language.traversal import Node, bound_variables, children
from workbench.language.tree import Op, Variable
from workbench.language.types import IntType

ENDLESS = 10**12
_UNKNOWN_ROUNDS = 100
_BINDING_NOTHING_INSIDE = (tree.Apply, tree.Junction, tree.Declare)
_BUILDS_A_LARGE_SET = frozenset((Op.INTERVAL, Op.SUBSETS, Op.CARTESIAN))


class Facts(Effects):
    """The effects of trees, and also their free variables and their cost."""

    _heeds_taking = True

    def __init__(self) -> None:
        super().__init__()
        self._free: dict[Node, frozenset[Variable]] = {}
        self._cost: dict[Node, int] = {}

    @property
    def size(self) -> int:
        """Roughly how many nodes it keeps alive."""
        return len(self._of_node) + len(self._free) + len(self._cost)

    def is_steady(self, node: Node) -> bool:
        """Whether it neither chooses nor prints, so that one evaluation does for many."""
        return not self.chooses(node) and not self.prints(node)

    def free(self, node: Node) -> frozenset[Variable]:
        """The variables that it reads; those declared by its commands may be among them."""
        known = self._free.get(node)
        if known is None:
            known = self._free[node] = self._free_in(node)
        return known

    def _free_in(self, node: Node) -> frozenset[Variable]:
        if type(node) is tree.Ref:
            return frozenset((node.variable,))
        found: set[Variable] = set()
        for child in children(node):
            if type(child) is tree.Ref:
                found.add(child.variable)
            elif type(child) is not tree.Literal:
                found |= self.free(child)
        if not isinstance(node, _BINDING_NOTHING_INSIDE):
            found.difference_update(bound_variables(node))
        return frozenset(found)

    def cost(self, node: Node) -> int:
        """A rough count of the steps that one evaluation takes at worst."""
        known = self._cost.get(node)
        if known is None:
            known = self._cost[node] = min(self._estimate(node), ENDLESS)
        return known

    def _estimate(self, node: Node) -> int:
        if type(node) is tree.Ref or type(node) is tree.Literal:
            return 0
        own = 1
        for child in children(node):
            if type(child) is not tree.Ref and type(child) is not tree.Literal:
                own += self.cost(child)
        match node:
            case tree.Apply():
                if isinstance(node.type, IntType) and not node.type.bounded:
                    return ENDLESS
                return own + (largest_size(node) // 8 if node.op in _BUILDS_A_LARGE_SET else 0)
            case tree.Quantified() | tree.Choose() | tree.Pick():
                return own * instances(node.binder)
            case tree.While():
                return own * _UNKNOWN_ROUNDS
            case tree.Call() | tree.Check():
                recursive = self.is_recursive(node.operation)
                return own + (_UNKNOWN_ROUNDS**2 if recursive else self.cost(node.operation.body))
        return own
