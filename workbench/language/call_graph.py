"""Which operations evaluate which: by calls, by `check`, and through the conditions of subtypes."""

from collections.abc import Container, Iterable, Iterator
from typing import assert_never

from workbench.language import tree
from workbench.language.traversal import Node, clauses, subtype_conditions, walk
from workbench.language.tree import Op, Operation
from workbench.language.types import MapType

_TAKING_A_KEY = (Op.INDEX, Op.STORE)


def tested_conditions(node: Node) -> list[Operation]:
    """The conditions of subtypes that this node itself may evaluate."""
    match node:
        case tree.Apply():
            subject = node.operands[0].type if node.op in _TAKING_A_KEY else None
            return subtype_conditions(subject.key) if isinstance(subject, MapType) else []
        case (
            tree.Ref() | tree.Literal() | tree.Junction() | tree.Call() | tree.Let() | tree.If()
            | tree.Assert() | tree.Field() | tree.WithField() | tree.Construct() | tree.Always()
            | tree.Match() | tree.Fail() | tree.Print() | tree.Run() | tree.Block() | tree.Declare()
            | tree.Assign() | tree.Evaluate() | tree.Branch() | tree.Switch() | tree.While()
        ):  # fmt: skip
            return []
        case tree.Cast():
            return subtype_conditions(node.type)
        case tree.Check():
            types = [parameter.type for parameter in node.operation.parameters]
        case tree.Quantified() | tree.Choose() | tree.Pick() | tree.BinderLoop():
            types = [range.variable.type for range in node.binder.ranges if range.over is None]
        case _:
            assert_never(node)
    return [condition for type in types for condition in subtype_conditions(type)]


def evaluated_operations(*roots: Node) -> list[Operation]:
    """The operations that these trees evaluate directly, each once."""
    found: dict[Operation, None] = {}
    for node in walk(*roots):
        if type(node) is tree.Ref or type(node) is tree.Literal:
            continue
        if isinstance(node, tree.Call | tree.Check):
            found[node.operation] = None
        for condition in tested_conditions(node):
            found[condition] = None
    return list(found)


class CallGraph:
    """The graph is explored as it is asked about, so operations must not gain calls meanwhile."""

    def __init__(self) -> None:
        self._callees: dict[Operation, list[Operation]] = {}
        self._components: dict[Operation, tuple[Operation, ...]] = {}

    def callees(self, operation: Operation) -> list[Operation]:
        """The operations that its body and its clauses evaluate directly."""
        if operation not in self._callees:
            trees = operation.body, operation.seen_body, *clauses(operation)
            self._callees[operation] = evaluated_operations(*trees)
        return self._callees[operation]

    def reachable(self, operation: Operation) -> set[Operation]:
        """The operations that it may evaluate, however indirectly; itself only by recursion."""
        found: set[Operation] = set()
        pending = [operation]
        while pending:
            fresh = [callee for callee in self.callees(pending.pop()) if callee not in found]
            found.update(fresh)
            pending += fresh
        return found

    def cycle(self, operation: Operation) -> tuple[Operation, ...]:
        """The operations that it reaches and that reach it in turn; none unless it is recursive."""
        component = self._component(operation)
        return component if len(component) > 1 or operation in self.callees(operation) else ()

    def callees_first(
        self, roots: Iterable[Operation], known: Container[Operation]
    ) -> Iterator[tuple[Operation, ...]]:
        """The strongly connected components that the roots reach without passing a `known`
        operation, each after all that it reaches. This is Tarjan's algorithm, without recursion."""
        numbers: dict[Operation, int] = {}
        lowest: dict[Operation, int] = {}  # the least number that each unfinished one reaches
        unfinished: list[Operation] = []
        path: list[tuple[Operation | None, Iterator[Operation]]] = [(None, iter(roots))]
        while path:
            caller, callees = path[-1]
            for callee in callees:
                if callee not in numbers and callee not in known:
                    numbers[callee] = lowest[callee] = len(numbers)
                    unfinished.append(callee)
                    path.append((callee, iter(self.callees(callee))))
                    break
            else:
                path.pop()
                if caller is None:
                    return
                reached = [lowest[one] for one in self.callees(caller) if one in lowest]
                lowest[caller] = min([lowest[caller], *reached])
                if lowest[caller] == numbers[caller]:
                    component = [unfinished.pop()]
                    while component[-1] is not caller:
                        component.append(unfinished.pop())
                    for member in component:
                        del lowest[member]
                    yield tuple(component)

    def _component(self, operation: Operation) -> tuple[Operation, ...]:
        if operation not in self._components:
            for component in self.callees_first([operation], self._components):
                self._components.update(dict.fromkeys(component, component))
        return self._components[operation]
