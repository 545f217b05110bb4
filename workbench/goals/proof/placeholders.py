"""The one case in which a variable of a condition may have a value outside its type.

A variable from an arm of a branch holds a placeholder where the other arm is taken, and that may
fail a subtype's condition. The condition never reads it there. So a form must neither read it
outside the arm's guard, nor take its values from its type.
"""

from workbench.goals.goal import Define, step_expression
from workbench.language.source import NOWHERE
from workbench.language.traversal import subtype_conditions, walk
from workbench.language.tree import Literal, Range


def may_leave_its_type(step: Range | Define) -> bool:
    """Whether the step may give its variable a placeholder that is not of the variable's type."""
    type, expression = step.variable.type, step_expression(step)
    if expression is None or not subtype_conditions(type):
        return False
    literals = (node for node in walk(expression) if isinstance(node, Literal))
    return any(literal.span == NOWHERE and literal.type == type for literal in literals)
