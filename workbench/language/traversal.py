"""Going through and rewriting typed trees, whatever their nodes."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from functools import cache
from typing import Any, TypeVar

from workbench.language import tree
from workbench.language.tree import Expr, Operation, Ref, Variable
from workbench.language.types import Datatype, TermType, Type, parts

Node = Expr | tree.Command
_Holders = tree.Binder | tree.Range | tree.Case | tree.CommandCase | tree.Measure | tree.Fault
_Tree = TypeVar("_Tree")
_WITHOUT_NODES = frozenset(
    """type span op fold connective index role name variable constructor operation direct template
    pattern kind message done entry_only""".split()
)


@cache
def _slots(kind: Any) -> tuple[str, ...]:
    """The attributes that may hold nodes, in order of evaluation."""
    if kind is tree.Literal:
        return ()
    return tuple(field.name for field in fields(kind) if field.name not in _WITHOUT_NODES)


def children(node: object) -> list[Node]:
    """The expressions and commands directly inside a node, binder or measure."""
    found: list[Node] = []
    kind: Any = node.__class__
    for name in _slots(kind):
        value = getattr(node, name)
        for item in value if value.__class__ is tuple else (value,):
            if isinstance(item, Node):
                found.append(item)
            elif item is not None:
                found += children(item)
    return found


def walk(*roots: Node) -> Iterator[Node]:
    """Every node in the trees, once, parents first. Calls are not followed."""
    pending = list(reversed(roots))
    seen: set[Node] = set()
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            yield node
            pending += reversed(children(node))


def map_children(node: _Tree, change: Callable[[Any], Any]) -> _Tree:
    """`node` with `change` applied to what `children` gives; itself if nothing changes."""

    def changed(value: Any) -> Any:
        if isinstance(value, Node):
            return change(value)
        if isinstance(value, _Holders):
            return map_children(value, change)
        if value is None:
            return None
        items = tuple([changed(item) for item in value])
        return value if items == value else items

    subject: Any = node
    updates = {}
    for name in _slots(subject.__class__):
        old = getattr(node, name)
        if (new := changed(old)) is not old:
            updates[name] = new
    return replace(subject, **updates) if updates else node


def substitute(node: _Tree, replacements: Mapping[Variable, Expr]) -> _Tree:
    """Put expressions in place of variables; each must be of its variable's type."""

    def visit(child: Any) -> Any:
        if isinstance(child, Ref):
            return replacements.get(child.variable, child)
        return map_children(child, visit)

    result: _Tree = visit(node) if replacements else node
    return result


def bound_variables(node: Node) -> tuple[Variable, ...]:
    """The variables that this node itself introduces."""
    match node:
        case tree.Let() | tree.Declare():
            return (node.variable,)
        case tree.Quantified() | tree.Choose() | tree.Pick():
            return node.binder.variables
        case tree.BinderLoop():
            return (*node.binder.variables, node.done)
        case tree.Match() | tree.Switch():
            return tuple(variable for case in node.cases for variable in case.pattern.variables)
    return ()


def free_variables(*roots: Node) -> list[Variable]:
    """The variables that are read but not introduced, in order of first use."""
    nodes = list(walk(*roots))
    bound = {variable for node in nodes for variable in bound_variables(node)}
    used = dict.fromkeys(node.variable for node in nodes if isinstance(node, Ref))
    return [variable for variable in used if variable not in bound]


def assigned_variables(command: tree.Command) -> list[Variable]:
    """The variables from outside `command` that it may assign to."""
    nodes = list(walk(command))
    local = {node.variable for node in nodes if isinstance(node, tree.Declare)}
    assigned = dict.fromkeys(node.variable for node in nodes if isinstance(node, tree.Assign))
    return [variable for variable in assigned if variable not in local]


def clauses(operation: Operation) -> list[Expr]:
    measures = (part for measure in operation.measures for part in measure.parts)
    return [*operation.requires, *measures, *operation.ensures]


def subtype_conditions(type: Type) -> list[Operation]:
    """The conditions of a type and of all types inside it."""
    found: list[Operation] = []
    pending: list[Type | Datatype] = [type]
    seen: set[Datatype] = set()
    while pending:
        item = pending.pop()
        if isinstance(item, Type):
            found += item.conditions
            pending += [item.datatype] if isinstance(item, TermType) else parts(item)
        elif item not in seen:
            seen.add(item)
            pending += [argument for c in item.constructors for argument in c.arguments]
    return found
