"""What evaluating a tree may do besides giving one value: choose, fail or print.

This is the one analysis that every engine asks. It covers all that a tree reaches: bodies, clauses,
measures and the conditions of subtypes.
"""

from collections.abc import Iterable
from typing import NamedTuple, assert_never

from workbench.language import tree
from workbench.language.call_graph import CallGraph, evaluated_operations, tested_conditions
from workbench.language.definedness import TOTAL, is_exhaustive, requirements
from workbench.language.traversal import Node, children, clauses
from workbench.language.tree import Fold, Op, Operation
from workbench.language.types import contains

# A set of effects is a sum of these bits. Never ending counts as failing.
_CHOOSES, _FAILS, _PRINTS = 1, 2, 4
# Like printing, drawing a random number must be neither repeated, moved nor remembered.
_OF_TAKING = {"all": _CHOOSES, "first": 0, "random": _PRINTS}


class _OfOperation(NamedTuple):
    """The effects of an ordinary call, and of a `direct` one, which never sees just a contract."""

    call: int
    direct_call: int


class Effects:
    """Answers err on the side of "may". Use one instance for one finished set of operations."""

    _heeds_taking = False
    """Whether a choice that takes only its first value, or a random one, counts as no choice. Only
    evaluation sets this, since solvers and conditions take each choice for all its values."""

    def __init__(self) -> None:
        self._graph = CallGraph()
        self._of_node: dict[Node, int] = {}
        self._of_operation: dict[Operation, _OfOperation] = {}

    def chooses(self, node: Node) -> bool:
        """Whether it may have several values. A choice inside a clause doesn't count, because a
        clause has one truth value: whether it is true under all choices."""
        return bool(self._of(node) & _CHOOSES)

    def may_fail(self, node: Node) -> bool:
        return bool(self._of(node) & _FAILS)

    def prints(self, node: Node) -> bool:
        return bool(self._of(node) & _PRINTS)

    def is_pure(self, node: Node) -> bool:
        """Whether it is total, silent and choice-free, and so may be moved, repeated or dropped."""
        return not self._of(node)

    def is_recursive(self, operation: Operation) -> bool:
        return bool(self._graph.cycle(operation))

    def cycle(self, operation: Operation) -> tuple[Operation, ...]:
        """The operations that it reaches and that reach it in turn; none unless it is recursive."""
        return self._graph.cycle(operation)

    def reachable(self, operation: Operation) -> set[Operation]:
        """All that evaluating it may evaluate, the conditions of subtypes included."""
        return self._graph.reachable(operation)

    def reached_by(self, *roots: Node) -> set[Operation]:
        """All operations that evaluating these trees may evaluate, however indirectly."""
        called = evaluated_operations(*roots)
        return set(called).union(*map(self.reachable, called))

    def _of(self, node: Node) -> int:
        known = self._of_node.get(node)
        if known is None:
            known = self._of_node[node] = self._combine(node, self._of_all(children(node)))
        return known

    def _of_all(self, nodes: Iterable[Node]) -> int:
        found = 0
        for node in nodes:
            if type(node) is not tree.Ref and type(node) is not tree.Literal:
                found |= self._of(node)
        return found

    def _combine(self, node: Node, inner: int) -> int:
        """The effects of a node whose children together have the `inner` ones."""
        match node:
            case tree.Apply() if node.op in TOTAL:
                return inner
            case tree.Ref() | tree.Literal():
                return 0
            case tree.Apply(op=Op.RETYPE):
                # It relies on a test around it, and so must stay where it is.
                return inner | (0 if contains(node.type, node.operands[0].type) else _FAILS)
            case tree.Apply() | tree.Cast():
                operands = node.operands if isinstance(node, tree.Apply) else (node.value,)
                if not requirements(node, operands):
                    return inner
                return inner | _FAILS | self._of_conditions(node)
            case tree.Call():
                callee = self._of_calling(node.operation)
                return inner | (callee.direct_call if node.direct else callee.call)
            case tree.Check():
                checked = self._of_calling(node.operation).direct_call | self._of_conditions(node)
                return inner | _FAILS | (checked & _PRINTS)
            case tree.Always():
                return inner & ~_CHOOSES
            case tree.Assert():
                return self._of(node.body) | (self._of(node.condition) & ~_CHOOSES) | _FAILS
            case tree.Match() | tree.Switch():
                return inner | (0 if is_exhaustive(node) else _FAILS)
            case tree.Quantified():
                may_be_empty = node.fold in (Fold.MIN, Fold.MAX) and not _inhabited(node.binder)
                return inner | self._of_conditions(node) | (_FAILS if may_be_empty else 0)
            case tree.Choose():
                possible = node.otherwise or _inhabited(node.binder)
                return inner | self._of_choice(node) | (0 if possible else _FAILS)
            case tree.Pick():
                return inner | self._of_choice(node)
            case tree.BinderLoop():
                return inner | self._of_choice(node) | _FAILS
            case tree.While() | tree.Fail():
                return inner | _FAILS
            case tree.Print():
                return inner | _PRINTS
            case (
                tree.Junction() | tree.Field() | tree.WithField() | tree.Construct() | tree.If()
                | tree.Let() | tree.Run() | tree.Block() | tree.Declare() | tree.Assign()
                | tree.Evaluate() | tree.Branch()
            ):  # fmt: skip
                return inner
        assert_never(node)

    def _of_choice(self, node: tree.Choice) -> int:
        own = _OF_TAKING[node.taking] if self._heeds_taking else _CHOOSES
        return own | self._of_conditions(node)

    def _of_conditions(self, node: Node) -> int:
        found = 0
        for condition in tested_conditions(node):
            found |= self._of_calling(condition).call
        return found

    def _of_calling(self, operation: Operation) -> _OfOperation:
        if operation not in self._of_operation:
            for component in self._graph.callees_first([operation], self._of_operation):
                if self.is_recursive(component[0]):
                    self._solve_recursion(component)
                else:
                    self._of_operation[component[0]] = self._of_definition(component[0])
        return self._of_operation[operation]

    def _solve_recursion(self, cycle: tuple[Operation, ...]) -> None:
        """Find the least effects that agree with all the definitions, by trying until they do."""
        assumed = dict.fromkeys(cycle, _OfOperation(_FAILS, _FAILS))
        certain = self._of_node
        while True:
            self._of_operation.update(assumed)
            self._of_node = {}  # what is found under an assumption must not be kept
            found = {operation: self._of_definition(operation, _FAILS) for operation in cycle}
            if found == assumed:
                break
            assumed = found
        self._of_node = certain

    def _of_definition(self, operation: Operation, at_least: int = 0) -> _OfOperation:
        contract = clauses(operation)
        found = at_least | (self._of_all(contract) & _PRINTS)
        if contract or operation.kind == "theorem":
            found |= _FAILS
        for measure in operation.measures:
            found |= self._of_all(measure.parts)
        return _OfOperation(found | self._of(operation.seen_body), found | self._of(operation.body))


def _inhabited(binder: tree.Binder) -> bool:
    """Whether a binder surely has values: no declared type is empty."""
    return binder.filter is None and all(
        range.over is None or (isinstance(range.over, tree.Apply) and range.over.op is Op.SET)
        for range in binder.ranges
    )
