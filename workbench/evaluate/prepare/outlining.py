"""Lets a rewriting put commands into an expression, as a function of their own.

Commands can't be copied as expressions are, and only a function's results are memoized. The
function gets all variables that the commands read, and an expression assigns to none but its own,
so the call means the same.
"""

from dataclasses import dataclass

from workbench.language import build, tree
from workbench.language.source import NOWHERE
from workbench.language.traversal import free_variables
from workbench.language.tree import Expr, Operation, Variable


@dataclass(eq=False, slots=True)
class Outlined(tree.Run):
    """A run that becomes a function once its checks are written out."""


def as_call(node: Outlined) -> Expr:
    body = tree.Run(node.type, node.span, node.commands, node.result)
    parameters = tuple(free_variables(body))
    function = Operation("part", "fun", NOWHERE, parameters, Variable("result", node.type), body)
    return build.call(function, map(build.ref, parameters), node.span)
