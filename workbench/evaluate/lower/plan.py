"""Orders the steps of a search so that each is taken as seldom as its meaning allows.

Here an `Assume` goes on under each choice that makes it true.
"""

from collections.abc import Sequence
from dataclasses import replace

from workbench.evaluate.facts import Facts
from workbench.evaluate.prepare.formulas import may_move_ahead
from workbench.goals.goal import Assume, Define, Step, step_expression
from workbench.language import build, tree
from workbench.language.traversal import bound_variables, map_children
from workbench.language.tree import Expr, Range, Variable

_CHEAP = 24  # this and the next are costs, as `Facts` estimates them
_WORTH_RISKING = 4_000  # a hoisted term may turn out not to be needed
_INNER = 10**9  # the level of a variable that is bound inside a step
_LEFT_IN_PLACE = (tree.Ref, tree.Literal, tree.Run, tree.Fail)


def tests_early(steps: Sequence[Step], facts: Facts) -> list[Step]:
    """Split each test into its conjuncts, and make each as soon as its variables are bound.

    That is sound if the steps that it passes are pure, and if it is pure itself or would have been
    evaluated anyway. Definitions move in the same way.
    """
    planned: list[Step] = []
    for step in steps:
        if isinstance(step, Assume):
            for conjunct in build.junction_operands(step.formula, "∧"):
                if not build.is_literal(conjunct, True):
                    planned.insert(_earliest_test(planned, conjunct, facts), Assume(conjunct))
        elif isinstance(step, Define):
            planned.insert(_earliest(planned, step.value, facts), step)
        else:
            planned.append(step)
    return planned


def _earliest(steps: list[Step], expression: Expr, facts: Facts) -> int:
    """The index of the outermost loop that an expression may move ahead of, or else the end."""
    place = len(steps)
    passed: list[Expr] = []
    for index in reversed(range(len(steps))):
        step = steps[index]
        if not isinstance(step, Assume) and step.variable in facts.free(expression):
            break
        if isinstance(step, Range):
            if not may_move_ahead(expression, step, passed, facts):
                break
            place = index
        if inner := step_expression(step):
            if not facts.is_pure(inner):
                break
            if not isinstance(step, Define):  # a definition keeps nothing from being evaluated
                passed = [inner]  # all that are passed are pure, so one stands for them
    return place


def _earliest_test(steps: list[Step], formula: Expr, facts: Facts) -> int:
    """Within its loop, a test also goes ahead of the pure definitions that it doesn't use, and a
    cheap one ahead of costly ones, if all of them are pure."""
    place = _earliest(steps, formula, facts)
    is_cheap = facts.is_pure(formula) and facts.cost(formula) <= _CHEAP
    while place:
        match steps[place - 1]:
            case Define(variable, value) if variable not in facts.free(formula):
                may_pass = facts.is_pure(value) and facts.is_steady(formula)
            case Assume(other):
                may_pass = is_cheap and facts.is_pure(other) and facts.cost(other) > _CHEAP
            case _:
                may_pass = False
        if not may_pass:
            break
        place -= 1
    return place


def terms_hoisted(steps: Sequence[Step], facts: Facts) -> list[Step]:
    """Name each pure term before the outermost loop that it doesn't depend on.

    The term is then evaluated even where a test would have skipped it. That is sound because a pure
    term is total by its operands' types alone, without the help of any test around it.
    """
    levels: list[list[Step]] = [[]]  # the steps before the first loop, and those of each loop
    level_of: dict[Variable, int] = {}

    def hoist(node: Expr) -> Expr:
        if isinstance(node, _LEFT_IN_PLACE):
            return node
        level = 0
        for variable in facts.free(node):
            if level_of.get(variable, 0) > level:
                level = level_of[variable]
        worthwhile = level < len(levels) - 1 and not _is_domain_form(node)
        if worthwhile and facts.cost(node) <= _WORTH_RISKING and facts.is_pure(node):
            variable = Variable("hoisted", node.type)
            levels[level].append(Define(variable, node))
            level_of[variable] = level
            return build.ref(variable)
        for variable in bound_variables(node):
            level_of[variable] = _INNER
        if isinstance(node, tree.Assert):  # what its fault shows is seldom needed
            return replace(node, condition=hoist(node.condition), body=hoist(node.body))
        return map_children(node, hoist)

    for step in steps:
        planned = map_children(step, hoist) if len(levels) > 1 else step
        if isinstance(step, Range):
            levels.append([])
        levels[-1].append(planned)
        if not isinstance(step, Assume):
            level_of[step.variable] = len(levels) - 1
    return [step for level in levels for step in level]


def _is_domain_form(node: Expr) -> bool:
    """Whether it is a set that a loop goes through without making it."""
    return isinstance(node, tree.Apply) and node.op in (tree.Op.INTERVAL, tree.Op.SUBSETS)
