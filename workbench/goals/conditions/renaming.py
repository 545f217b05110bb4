"""Copies of an expression with bound variables of their own."""

from dataclasses import replace
from typing import assert_never

from workbench.language import tree
from workbench.language.traversal import bound_variables, map_children, walk
from workbench.language.tree import Expr


def with_fresh_variables(expression: Expr) -> Expr:
    """The same expression, with a new variable for each one that it binds. Such a copy can stand
    inside the original without capturing its variables."""
    fresh = {old: replace(old) for node in walk(expression) for old in bound_variables(node)}

    def rename(original: Expr) -> Expr:
        node = map_children(original, rename)
        match node:
            case tree.Ref() | tree.Let():
                return replace(node, variable=fresh.get(node.variable, node.variable))
            case tree.Quantified() | tree.Choose():
                ranges = (replace(one, variable=fresh[one.variable]) for one in node.binder.ranges)
                return replace(node, binder=replace(node.binder, ranges=tuple(ranges)))
            case tree.Match():
                return replace(node, cases=tuple(map(rename_case, node.cases)))
            case (
                tree.Literal() | tree.Apply() | tree.Junction() | tree.Field() | tree.WithField()
                | tree.Construct() | tree.Cast() | tree.Call() | tree.Always() | tree.If()
                | tree.Assert() | tree.Fail() | tree.Print() | tree.Check()
            ):  # fmt: skip
                return node
            case tree.Run():
                raise AssertionError("commands occur only as the whole body of a procedure")
        assert_never(node)

    def rename_case(case: tree.Case) -> tree.Case:
        variables = tuple(fresh[variable] for variable in case.pattern.variables)
        return replace(case, pattern=replace(case.pattern, variables=variables))

    return rename(expression) if fresh else expression
