"""Copies of an expression with bound variables of their own.

A variable is one place to the evaluator. So two terms that bind the same one, and may give it
different values, must stand neither inside nor beside each other: an inlined body must be a copy.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import assert_never

from workbench.language import tree
from workbench.language.traversal import bound_variables, map_children, walk
from workbench.language.tree import Expr, Variable


def can_be_copied(expression: Expr) -> bool:
    """Whether it has no commands in it."""
    return not any(isinstance(node, tree.Run) for node in walk(expression))


def with_fresh_variables(expression: Expr, free: Mapping[Variable, Variable] | None = None) -> Expr:
    """The same expression, with a new variable for each one that it binds, and with the `free`
    ones renamed as given."""
    fresh = dict(free or {})

    def rename(original: Expr) -> Expr:
        for old in bound_variables(original):
            fresh.setdefault(old, Variable(old.name, old.type, old.span))
        node = map_children(original, rename)
        match node:
            case tree.Ref() | tree.Let():
                new = fresh.get(node.variable)
                return replace(node, variable=new) if new else node
            case (
                tree.Literal() | tree.Apply() | tree.Junction() | tree.Field() | tree.WithField()
                | tree.Construct() | tree.Cast() | tree.Call() | tree.Always() | tree.If()
                | tree.Assert() | tree.Fail() | tree.Print() | tree.Check()
            ):  # fmt: skip
                return node
            case tree.Quantified() | tree.Choose():
                ranges = (replace(one, variable=fresh[one.variable]) for one in node.binder.ranges)
                return replace(node, binder=replace(node.binder, ranges=tuple(ranges)))
            case tree.Match():
                return replace(node, cases=tuple(map(rename_case, node.cases)))
            case tree.Run():
                raise AssertionError("commands can't be copied")
        assert_never(node)

    def rename_case(case: tree.Case) -> tree.Case:
        variables = tuple(fresh[variable] for variable in case.pattern.variables)
        return replace(case, pattern=replace(case.pattern, variables=variables))

    return rename(expression)
