"""Makes typed nodes, working out their types. Operands must already be well-typed."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal as OneOf

from workbench.language import intervals, types
from workbench.language.source import NOWHERE, Span
from workbench.language.tree import (
    Apply,
    Binder,
    Call,
    Expr,
    Field,
    Fold,
    If,
    Junction,
    Let,
    Literal,
    Op,
    Operation,
    Quantified,
    Range,
    Ref,
    Variable,
)
from workbench.language.types import BOOL, UNIT, TupleType, Type

TRUE = Literal(BOOL, NOWHERE, True)
FALSE = Literal(BOOL, NOWHERE, False)
NOTHING = Literal(UNIT, NOWHERE, ())


def number(value: int, span: Span = NOWHERE) -> Literal:
    return Literal(types.interval(value, value), span, value)


def ref(variable: Variable, span: Span = NOWHERE) -> Ref:
    return Ref(variable.type, span, variable)


def apply(op: Op, *operands: Expr, span: Span = NOWHERE) -> Apply:
    return Apply(intervals.result_type(op, operands), span, op, operands)


def retype(value: Expr, type: Type) -> Expr:
    return value if value.type is type else Apply(type, value.span, Op.RETYPE, (value,))


def call(operation: Operation, arguments: Iterable[Expr], span: Span = NOWHERE) -> Call:
    return Call(operation.result.type, span, operation, tuple(arguments))


def field(subject: Expr, index: int, span: Span = NOWHERE) -> Field:
    assert isinstance(subject.type, TupleType)
    return Field(subject.type.items[index], span, subject, index)


def is_literal(expression: Expr, value: bool) -> bool:
    return isinstance(expression, Literal) and expression.value is value


def negation(formula: Expr) -> Expr:
    if isinstance(formula, Literal):
        return FALSE if formula.value else TRUE
    if isinstance(formula, Apply) and formula.op is Op.NOT:
        return formula.operands[0]
    return apply(Op.NOT, formula, span=formula.span)


def conjunction(formulas: Iterable[Expr], span: Span = NOWHERE) -> Expr:
    return _junction("∧", formulas, span)


def disjunction(formulas: Iterable[Expr], span: Span = NOWHERE) -> Expr:
    return _junction("∨", formulas, span)


def _junction(connective: OneOf["∧", "∨"], formulas: Iterable[Expr], span: Span) -> Expr:
    neutral = TRUE if connective == "∧" else FALSE
    operands = [
        operand
        for formula in formulas
        for operand in junction_operands(formula, connective)
        if not is_literal(operand, neutral is TRUE)
    ]
    if len(operands) < 2:
        return operands[0] if operands else neutral
    return Junction(BOOL, span, connective, tuple(operands))


def junction_operands(formula: Expr, connective: str) -> list[Expr]:
    """The conjuncts or the disjuncts of a formula, which may be just itself."""
    if isinstance(formula, Junction) and formula.connective == connective:
        return [leaf for part in formula.operands for leaf in junction_operands(part, connective)]
    return [formula]


def implication(premise: Expr, conclusion: Expr, span: Span = NOWHERE) -> Expr:
    if is_literal(premise, True):
        return conclusion
    return Junction(BOOL, span, "⇒", (premise, conclusion))


def conditional(condition: Expr, then: Expr, otherwise: Expr, span: Span = NOWHERE) -> If:
    return If(types.join(then.type, otherwise.type), span, condition, then, otherwise)


def let(variable: Variable, value: Expr, body: Expr, span: Span = NOWHERE) -> Let:
    return Let(body.type, span, variable, value, body)


def sharing(values: Sequence[Expr], use: Callable[[list[Expr]], Expr], name: str = "v") -> Expr:
    """What `use` makes of the values, each of which is evaluated once, beforehand and in order."""
    named = [None if isinstance(v, Ref | Literal) else Variable(name, v.type) for v in values]
    pairs = list(zip(named, values, strict=True))
    result = use([ref(variable, value.span) if variable else value for variable, value in pairs])
    for variable, value in reversed(pairs):
        if variable:
            result = let(variable, value, result, result.span)
    return result


def quantified(fold: Fold, binder: Binder, body: Expr, span: Span = NOWHERE) -> Quantified:
    return Quantified(intervals.fold_type(fold, binder, body), span, fold, binder, body)


def over(variable: Variable, collection: Expr | None = None, filter: Expr | None = None) -> Binder:
    return Binder((Range(variable, collection),), filter)


def bundle(variables: Sequence[Variable], span: Span = NOWHERE) -> Expr:
    """What `choose` gives and `forSet` holds: the one variable, or a tuple of several."""
    refs = [ref(variable, span) for variable in variables]
    return refs[0] if len(refs) == 1 else apply(Op.TUPLE, *refs, span=span)


def unbundle(value: Expr, how_many: int) -> list[Expr]:
    return [value] if how_many == 1 else [field(value, index) for index in range(how_many)]
