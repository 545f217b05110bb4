"""What evaluating a tree may do besides giving one value."""

from collections.abc import Iterable

from workbench.language import tree
from workbench.language.definedness import is_exhaustive, requirements
from workbench.language.traversal import Node, children, clauses, subtype_conditions, walk
from workbench.language.tree import Fold, Op, Operation
from workbench.language.types import contains

_CHOOSES, _FAILS, _PRINTS = 1, 2, 4  # never ending counts as failing
_PARTIAL = frozenset((Op.DIV, Op.MOD, Op.POW, Op.FACTORIAL, Op.INDEX, Op.STORE))


class Effects:
    """Answers err on the side of "may". Use one instance for one finished set of operations."""

    def __init__(self) -> None:
        self._of_node: dict[Node, int] = {}
        self._of_call: dict[Operation, int] = {}
        self._callees: dict[Operation, list[Operation]] = {}
        self._reachable: dict[Operation, set[Operation]] = {}

    def chooses(self, node: Node) -> bool:
        return bool(self._of(node) & _CHOOSES)

    def may_fail(self, node: Node) -> bool:
        return bool(self._of(node) & _FAILS)

    def prints(self, node: Node) -> bool:
        return bool(self._of(node) & _PRINTS)

    def is_pure(self, node: Node) -> bool:
        """Total, silent and choice-free: it may be moved, repeated or dropped."""
        return not self._of(node)

    def is_recursive(self, operation: Operation) -> bool:
        return operation in self.reachable(operation)

    def reachable(self, operation: Operation) -> set[Operation]:
        """The operations that evaluating this one's body and clauses may call, however deep."""
        if operation not in self._reachable:
            found: set[Operation] = set()
            pending = [operation]
            while pending:
                fresh = [c for c in self._direct_callees(pending.pop()) if c not in found]
                found.update(fresh)
                pending += fresh
            self._reachable[operation] = found
        return self._reachable[operation]

    def _direct_callees(self, operation: Operation) -> list[Operation]:
        if operation not in self._callees:
            nodes = walk(operation.body, operation.seen_body, *clauses(operation))
            called = (n.operation for n in nodes if isinstance(n, tree.Call | tree.Check))
            self._callees[operation] = list(dict.fromkeys(called))
        return self._callees[operation]

    def _of(self, node: Node) -> int:
        known = self._of_node.get(node)
        if known is None:
            known = self._of_node[node] = self._combine(node, self._of_all(children(node)))
        return known

    def _of_all(self, nodes: Iterable[Node]) -> int:
        found = 0
        for node in nodes:
            found |= self._of(node)
        return found

    def _combine(self, node: Node, inner: int) -> int:
        match node:
            case tree.Ref() | tree.Literal():
                return 0
            case tree.Apply(op=Op.RETYPE):
                # It relies on a test around it, and so must stay where it is.
                return inner | (0 if contains(node.type, node.operands[0].type) else _FAILS)
            case tree.Apply():
                fails = node.op in _PARTIAL and requirements(node, node.operands)
                return inner | (_FAILS if fails else 0)
            case tree.Cast():
                return inner | (_FAILS if requirements(node, [node.value]) else 0)
            case tree.Call():
                own = self._of(node.operation.body) if node.direct else 0
                return inner | own | self._of_calling(node.operation)
            case tree.Check():
                return inner | _FAILS | self._of_calling(node.operation) & _PRINTS
            case tree.Always():
                return inner & ~_CHOOSES
            case tree.Assert():
                return self._of(node.body) | self._of(node.condition) & ~_CHOOSES | _FAILS
            case tree.Match() | tree.Switch():
                return inner | (0 if is_exhaustive(node) else _FAILS)
            case tree.Quantified():
                may_be_empty = node.fold in (Fold.MIN, Fold.MAX) and not _inhabited(node.binder)
                return inner | self._of_binder(node.binder) | (_FAILS if may_be_empty else 0)
            case tree.Choose():
                possible = node.otherwise or _inhabited(node.binder)
                return inner | self._of_binder(node.binder) | _CHOOSES | (0 if possible else _FAILS)
            case tree.Pick():
                return inner | self._of_binder(node.binder) | _CHOOSES
            case tree.BinderLoop():
                return inner | _CHOOSES | _FAILS
            case tree.While() | tree.Fail():
                return inner | _FAILS
            case tree.Print():
                return inner | _PRINTS
        return inner

    def _of_binder(self, binder: tree.Binder) -> int:
        """Going through a subtype evaluates its conditions."""
        found = 0
        for range in binder.ranges:
            if range.over is None:
                for condition in subtype_conditions(range.variable.type):
                    found |= self._of_calling(condition)
        return found

    def _of_calling(self, operation: Operation) -> int:
        if operation not in self._of_call:
            if self.is_recursive(operation):
                found = self._of_recursion(operation)
            else:
                contract = clauses(operation)
                found = self._of(operation.seen_body) | self._of_all(contract) & _PRINTS
                found |= _FAILS if contract or operation.kind == "theorem" else 0
                for measure in operation.measures:
                    found |= self._of_all(measure.parts)
            self._of_call[operation] = found
        return self._of_call[operation]

    def _of_recursion(self, operation: Operation) -> int:
        found = _FAILS
        for reached in self.reachable(operation):
            measures = [part for measure in reached.measures for part in measure.parts]
            for node in walk(reached.seen_body, *measures):
                if isinstance(node, tree.Choose | tree.Pick | tree.BinderLoop):
                    found |= _CHOOSES
            if any(isinstance(n, tree.Print) for n in walk(reached.body, *clauses(reached))):
                found |= _PRINTS
        return found


def _inhabited(binder: tree.Binder) -> bool:
    """Whether a binder surely has values: no declared type is empty."""
    return binder.filter is None and all(
        range.over is None or (isinstance(range.over, tree.Apply) and range.over.op is Op.SET)
        for range in binder.ranges
    )
