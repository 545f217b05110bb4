"""The entry for an expression: its text, its result, and whether there is more to it."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import assert_never

from workbench.evaluate.explain.entries import Role, TreeEntry
from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.texts import excerpt_of, shown, text_of
from workbench.language import build, tree
from workbench.language.traversal import children, map_children
from workbench.language.tree import Expr, FaultKind, Fold, Op, Variable
from workbench.language.types import BoolType

Unfolder = Callable[[ValueFrame, Expr, Evaluated], list[TreeEntry]]
"""Gives the entries for the parts of an expression, with choices made that lead to its result."""


class Terms:
    """The unfolder is passed in, because the modules that make it up need entries for terms."""

    def __init__(self, unfolder: Unfolder) -> None:
        self._unfolder = unfolder

    def entry(
        self,
        frame: ValueFrame,
        expression: Expr,
        result: Evaluated,
        deciding: bool = False,
        lead: str = "",
    ) -> TreeEntry:
        expression = _visible(expression, result)
        is_open = isinstance(result, RunError | OutOfReach) or _has_parts(expression)

        def unfold() -> list[TreeEntry]:
            return self.parts(frame, expression, result)

        return TreeEntry(
            text_of(expression),
            shown(result, expression.type),
            expression.span,
            deciding or isinstance(result, RunError),
            unfold if is_open else None,
            role_of(expression),
            lead,
            is_missing=isinstance(result, OutOfReach),
            frame=frame,
            excerpt=excerpt_of(result, expression.type),
            is_selection=is_open and _is_selection(expression),
        )

    def parts(self, frame: ValueFrame, expression: Expr, result: Evaluated) -> list[TreeEntry]:
        return with_reason(self._unfolder(frame, _visible(expression, result), result), result)

    def clause(self, frame: ValueFrame, formula: Expr, lead: str) -> TreeEntry:
        """A formula that must be true under all choices. It is deciding if it is seen not to be."""
        result = frame.closest(formula, False)
        return self.entry(frame, formula, result, result is False, lead)


def operand_results(
    frame: ValueFrame, expression: Expr, operands: Sequence[Expr], result: Evaluated
) -> list[Evaluated]:
    """What the operands of a form that evaluates them all come to, up to the first error."""
    options: list[Sequence[Evaluated]] = []
    for operand in operands:
        options.append(frame.options(operand))
        if isinstance(options[-1][0], RunError):
            break
    firsts = [results[0] for results in options]
    is_settled = all(len(results) == 1 for results in options)
    if is_settled or any(isinstance(first, RunError | OutOfReach) for first in firsts):
        return firsts
    holes = [Variable("operand", operand.type) for operand in operands]
    fillers = iter(holes)
    shape = map_children(expression, lambda _: build.ref(next(fillers)))
    for values in product(*options):
        if with_results(frame, holes, values).allows(shape, result):
            return list(values)
    return firsts


def with_results(
    frame: ValueFrame, variables: Sequence[Variable], results: Sequence[Evaluated]
) -> ValueFrame:
    """The frame in which the variables hold these results. An error is no value to hold."""
    pairs = zip(variables, results, strict=True)
    return frame.given({v: result for v, result in pairs if not isinstance(result, RunError)})


def with_reason(entries: list[TreeEntry], result: Evaluated) -> list[TreeEntry]:
    """The entries for the parts, and why the whole has no value if none of them tells."""
    if isinstance(result, RunError) and not any(entry.deciding for entry in entries):
        return [*entries, reason(result)]
    if isinstance(result, OutOfReach) and not any(entry.is_missing for entry in entries):
        return [*entries, TreeEntry(result.reason, is_missing=True)]
    return entries


def reason(error: RunError) -> TreeEntry:
    return TreeEntry(error.message, span=error.span, deciding=True)


def is_plain(expression: Expr) -> bool:
    """Whether its text is its value."""
    if isinstance(expression, tree.Cast):
        return False
    visible = _visible(expression, True)
    if isinstance(visible, tree.Apply) and visible.op in (Op.NEG, Op.SET, Op.TUPLE):
        return all(map(is_plain, visible.operands))
    if isinstance(visible, tree.Construct):
        return all(map(is_plain, visible.arguments))
    return isinstance(visible, tree.Literal) and visible.name is None


def _visible(expression: Expr, result: Evaluated) -> Expr:
    """The expression without the wrappers that have no part in its result."""
    if isinstance(expression, tree.Always):
        return _visible(expression.formula, result)
    if isinstance(expression, tree.Apply) and expression.op is Op.RETYPE:
        return _visible(expression.operands[0], result)
    if isinstance(result, RunError):
        return expression
    if isinstance(expression, tree.Cast):
        return _visible(expression.value, result)
    is_flag = isinstance(expression, tree.Assert) and expression.fault.kind is FaultKind.UNASSIGNED
    if isinstance(expression, tree.Print) or (isinstance(expression, tree.Assert) and is_flag):
        return _visible(expression.body, result)
    return expression


def _has_parts(expression: Expr) -> bool:
    if isinstance(expression, tree.Apply | tree.Construct | tree.Field | tree.WithField):
        return not all(is_plain(part) for part in children(expression) if isinstance(part, Expr))
    return not isinstance(expression, tree.Ref | tree.Literal | tree.Check)


def _is_selection(expression: Expr) -> bool:
    is_cell = isinstance(expression, tree.Apply) and expression.op is Op.INDEX
    return is_cell or isinstance(expression, tree.Field)


def role_of(expression: Expr) -> Role:
    match expression:
        case tree.Ref() | tree.Literal():
            return Role.VARIABLE
        case tree.Call():
            return Role.CALL
        case tree.Junction() | tree.Assert():
            return Role.CONNECTIVE
        case tree.If() | tree.Let() | tree.Match() | tree.Choose():
            return Role.CONNECTIVE if isinstance(expression.type, BoolType) else Role.TERM
        case tree.Apply():
            return Role.CONNECTIVE if expression.op in (Op.NOT, Op.IFF) else Role.TERM
        case tree.Quantified():
            return Role.CONNECTIVE if expression.fold in (Fold.FORALL, Fold.EXISTS) else Role.TERM
        case (
            tree.Field() | tree.WithField() | tree.Construct() | tree.Cast() | tree.Always()
            | tree.Fail() | tree.Print() | tree.Check() | tree.Run()
        ):  # fmt: skip
            return Role.TERM
    assert_never(expression)
