"""Copies of an expression with bound variables of their own.

A variable is one place to the evaluator. So two terms that bind the same one, and may give it
different values, must stand neither inside nor beside each other: an inlined body must be a copy.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, assert_never

from workbench.language import build, tree
from workbench.language.traversal import Node, map_children, walk
from workbench.language.tree import Expr, Variable

_Names = Mapping[Variable, Variable]


def can_be_copied(expression: Expr) -> bool:
    """Whether it has no commands in it, whose variables a copy would share."""
    return not any(isinstance(node, tree.Run) for node in walk(expression))


def with_fresh_variables(expression: Expr, renamed: _Names | None = None) -> Expr:
    """The same expression, with a new variable at each place that binds one, and with free ones
    `renamed`. Only commands keep the variables that they bind."""
    copy: Expr = _copy(expression, renamed or {})
    return copy


def inlined(call: tree.Call) -> Expr:
    """A copy of the callee's body, which must allow copies, and without its clauses. Each argument
    is bound with `let`, so it is still evaluated once, and in order."""
    function = call.operation
    renamed = {old: Variable(old.name, old.type) for old in function.parameters}
    body = with_fresh_variables(function.body, renamed)
    for parameter, argument in reversed([*zip(renamed.values(), call.arguments, strict=True)]):
        body = build.let(parameter, argument, body)
    return body


def _copy(node: Node, names: _Names) -> Any:
    match node:
        case tree.Ref():
            new = names.get(node.variable)
            return tree.Ref(node.type, node.span, new) if new else node
        case tree.Literal():
            return node
        case (
            tree.Apply() | tree.Junction() | tree.Field() | tree.WithField() | tree.Construct()
            | tree.Cast() | tree.Call() | tree.Always() | tree.If() | tree.Assert() | tree.Fail()
            | tree.Print() | tree.Check() | tree.Run() | tree.CommandNode()
        ):  # fmt: skip
            return map_children(node, lambda child: _copy(child, names))
        case tree.Let():
            inner = _with_new([node.variable], names)
            value, body = _copy(node.value, names), _copy(node.body, inner)
            return replace(node, variable=inner[node.variable], value=value, body=body)
        case tree.Quantified():
            binder, inner = _binder(node.binder, names)
            return replace(node, binder=binder, body=_copy(node.body, inner))
        case tree.Choose():
            binder, inner = _binder(node.binder, names)
            otherwise = node.otherwise and _copy(node.otherwise, names)
            return replace(node, binder=binder, body=_copy(node.body, inner), otherwise=otherwise)
        case tree.Match():
            cases = tuple([_case(case, names) for case in node.cases])
            return replace(node, subject=_copy(node.subject, names), cases=cases)
    assert_never(node)


def _with_new(variables: Iterable[Variable], names: _Names) -> _Names:
    return {**names, **{variable: replace(variable) for variable in variables}}


def _binder(binder: tree.Binder, names: _Names) -> tuple[tree.Binder, _Names]:
    """A copy of the binder, and the renaming that holds in its scope."""
    ranges = []
    for range in binder.ranges:
        over = range.over and _copy(range.over, names)
        names = _with_new([range.variable], names)
        ranges.append(tree.Range(names[range.variable], over))
    filter = binder.filter and _copy(binder.filter, names)
    return replace(binder, ranges=tuple(ranges), filter=filter), names


def _case(case: tree.Case, names: _Names) -> tree.Case:
    names = _with_new(case.pattern.variables, names)
    pattern = replace(case.pattern, variables=tuple(names[old] for old in case.pattern.variables))
    return replace(case, pattern=pattern, body=_copy(case.body, names))
