"""Going through and rewriting typed trees, whatever their nodes."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import fields
from functools import cache
from inspect import get_annotations
from types import NoneType
from typing import Any, NamedTuple, TypeVar, assert_never, get_args, get_origin

from workbench.language import tree
from workbench.language.tree import Apply, Expr, Junction, Literal, Operation, Ref, Variable
from workbench.language.types import Datatype, IntType, TermType, Type, parts

Node = Expr | tree.Command
_Tree = TypeVar("_Tree")


class _Slot(NamedTuple):
    """A field that holds nodes, or parts with nodes inside them."""

    name: str
    is_tuple: bool
    holds_nodes: bool


@cache
def _slots(kind: Any) -> tuple[_Slot, ...]:
    """The fields of a class that are declared to hold `TreePart`s, in order of evaluation."""
    annotations: dict[str, Hashable] = {}
    for base in reversed(kind.__mro__):
        annotations |= _own_annotations(base)
    slots = []
    for name, annotation in annotations.items():
        if (holds_nodes := _holds_nodes(annotation)) is not None:
            slots.append(_Slot(name, get_origin(annotation) is tuple, holds_nodes))
    return tuple(slots)


@cache
def _own_annotations(kind: Any) -> dict[str, Any]:
    """This is many times quicker than `get_type_hints`, and as good if no part is in quotes."""
    return get_annotations(kind, eval_str=True)


@cache
def _holds_nodes(annotation: Hashable) -> bool | None:
    """True if it stands for nodes, false for other `TreePart`s, and None for anything else."""
    held = _classes_in(annotation)
    are_parts = {issubclass(one, tree.TreePart) for one in held}
    assert len(are_parts) < 2, f"{annotation} is of mixed kinds"
    if True not in are_parts:
        return None
    return all(issubclass(one, (tree.ExprNode, tree.CommandNode)) for one in held)


def _classes_in(annotation: object) -> list[type]:
    """The classes that a union, an optional or a tuple is made of."""
    if arguments := get_args(annotation):
        return [one for argument in arguments for one in _classes_in(argument)]
    return [annotation] if isinstance(annotation, type) and annotation is not NoneType else []


@cache
def _field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))


def children(node: object) -> list[Node]:
    """The expressions and commands directly inside a node, binder or measure."""
    if type(node) is Apply or type(node) is Junction:  # these four are most nodes
        return [*node.operands]
    if type(node) is Ref or type(node) is Literal:
        return []
    found: list[Node] = []
    kind: Any = node.__class__
    for name, is_tuple, holds_nodes in _slots(kind):
        value = getattr(node, name)
        if value is None:
            continue
        if is_tuple and holds_nodes:
            found += value
        elif holds_nodes:
            found.append(value)
        else:
            for part in value if is_tuple else (value,):
                found += children(part)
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
            if type(node) is not Ref and type(node) is not Literal:
                pending += children(node)[::-1]


def map_children(node: _Tree, change: Callable[[Any], Any]) -> _Tree:
    """`node` with `change` applied to what `children` gives; itself if nothing changes."""
    kind: Any = node.__class__
    if isinstance(node, Apply):  # the commonest
        operands = tuple([change(operand) for operand in node.operands])
        return node if operands == node.operands else kind(node.type, node.span, node.op, operands)
    if isinstance(node, Junction):
        operands = tuple([change(operand) for operand in node.operands])
        same = operands == node.operands
        return node if same else kind(node.type, node.span, node.connective, operands)
    updates = {}
    for name, is_tuple, holds_nodes in _slots(kind):
        old = getattr(node, name)
        if old is None:
            continue
        if is_tuple:
            new = tuple([change(i) if holds_nodes else map_children(i, change) for i in old])
        else:
            new = change(old) if holds_nodes else map_children(old, change)
        if new != old:  # nodes are equal only if identical
            updates[name] = new
    if not updates:
        return node
    # This is `dataclasses.replace`, without the checks that take most of its time.
    changed: _Tree = kind(*[updates.get(n) or getattr(node, n) for n in _field_names(kind)])
    return changed


def substitute(node: _Tree, replacements: Mapping[Variable, Expr]) -> _Tree:
    """Put expressions in place of variables; each must be of its variable's type. The result binds
    the same variables as `node`; see `copying` for where that won't do."""

    def visit(child: Any) -> Any:
        if isinstance(child, Ref):
            return replacements.get(child.variable, child)
        return map_children(child, visit)

    result: _Tree = visit(node) if replacements else node
    return result


def bound_variables(node: Node) -> tuple[Variable, ...]:
    """The variables that this node itself introduces."""
    match node:
        case tree.Ref() | tree.Literal() | tree.Apply():  # the commonest, so they are tried first
            return ()
        case tree.Let() | tree.Declare():
            return (node.variable,)
        case tree.Quantified() | tree.Choose() | tree.Pick():
            return node.binder.variables
        case tree.BinderLoop():
            return (*node.binder.variables, node.done)
        case tree.Match() | tree.Switch():
            return tuple(variable for case in node.cases for variable in case.pattern.variables)
        case (
            tree.Junction() | tree.Field() | tree.WithField() | tree.Construct() | tree.Cast()
            | tree.Call() | tree.Always() | tree.If() | tree.Assert() | tree.Fail() | tree.Print()
            | tree.Check() | tree.Run() | tree.Block() | tree.Assign() | tree.Evaluate()
            | tree.Branch() | tree.While()
        ):  # fmt: skip
            return ()
    assert_never(node)


def free_variables(*roots: Node) -> list[Variable]:
    """The variables that are read but not introduced, in order of first use."""
    nodes = list(walk(*roots))
    bound = {variable for node in nodes for variable in bound_variables(node)}
    used = dict.fromkeys(node.variable for node in nodes if isinstance(node, Ref))
    return [variable for variable in used if variable not in bound]


def assigned_variables(command: tree.Command) -> list[Variable]:
    """The variables from outside `command` that it may assign to."""
    nodes = list(_commands_in(command))
    local = {variable for node in nodes for variable in bound_variables(node)}
    assigned = dict.fromkeys(variable for node in nodes for variable in assignment_targets(node))
    return [variable for variable in assigned if variable not in local]


def _commands_in(command: tree.Command) -> Iterator[tree.Command]:
    """The command and all commands inside it. Those in expressions are left out, since an
    expression assigns only to its own variables."""
    pending: list[Node] = [command]
    while pending:
        node = pending.pop()
        if not isinstance(node, tree.ExprNode):
            yield node
            pending += children(node)[::-1]


def assignment_targets(node: Node) -> tuple[Variable, ...]:
    """The variables that this node itself assigns to."""
    if isinstance(node, tree.ExprNode):
        return ()
    match node:
        case tree.Assign():
            return (node.variable,)
        case (
            tree.Block() | tree.Declare() | tree.Evaluate() | tree.Branch() | tree.Switch()
            | tree.Pick() | tree.While() | tree.BinderLoop()
        ):  # fmt: skip
            return ()
    assert_never(node)


def clauses(operation: Operation) -> list[Expr]:
    """The preconditions, the parts of the measures and the postconditions, in that order."""
    measures = (part for measure in operation.measures for part in measure.parts)
    return [*operation.requires, *measures, *operation.ensures]


def subtype_conditions(type: Type) -> list[Operation]:
    """The conditions of a type and of all types inside it."""
    if isinstance(type, IntType):
        return [*type.conditions]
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
