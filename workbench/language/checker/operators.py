"""The typing rules of operators, selections and updates, on operands that are already checked."""

from collections.abc import Sequence
from typing import TypeVar

from workbench.language import build, types
from workbench.language.build import apply
from workbench.language.diagnostics import Rejection, suggestion
from workbench.language.intervals import element
from workbench.language.source import Span
from workbench.language.tree import (
    Apply,
    Cast,
    Expr,
    Fail,
    Fault,
    FaultKind,
    Junction,
    Literal,
    Op,
    WithField,
)
from workbench.language.types import (
    BOOL,
    BoolType,
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
    describe,
)

_Kind = TypeVar("_Kind", bound=Type)
_KIND_NAMES: dict[type[Type], str] = {
    BoolType: "a truth value",
    IntType: "an integer",
    SetType: "a set",
    MapType: "an array or a map",
    TupleType: "a tuple or a record",
    TermType: "a value of an `enumtype` or `rectype`",
}
_ORDERINGS = (Op.LT, Op.LE, Op.GT, Op.GE)


def expect(value: Expr, kind: type[_Kind], hint: str = "") -> _Kind:
    if isinstance(value.type, kind):
        return value.type
    message = f"expected {_KIND_NAMES[kind]}, but this is {describe(value.type)}{hint}"
    raise Rejection(value.span, message)


def expect_like(value: Expr, type: Type) -> None:
    if not types.compatible(value.type, type):
        message = f"expected {describe(type)}, but this is {describe(value.type)}"
        raise Rejection(value.span, message)


def expect_alike(value: Expr, type: Type) -> None:
    """Compatible, and fit to be held in one place."""
    expect_like(value, type)
    if not types.same_keys(value.type, type):
        message = f"`{value.type}` and `{type}` have different indices; mixing them isn't supported"
        raise Rejection(value.span, message)


def common_type(values: Sequence[Expr]) -> Type:
    type = values[0].type
    for value in values[1:]:
        expect_alike(value, type)
        type = types.join(type, value.type)
    return type


def cast_to(value: Expr, type: Type, role: str) -> Expr:
    """`value` where it meets a declared type."""
    expect_like(value, type)
    if not types.same_keys(value.type, type):
        value = _with_other_indices(value, type, role)
    expect_alike(value, type)
    return value if types.contains(type, value.type) else Cast(type, value.span, value, role)


def _with_other_indices(value: Expr, type: Type, role: str) -> Expr:
    """An array never fits a type of another length, and so a set of them only if it is empty."""
    message = f"{role} is of type {value.type}, whose indices are not those of {type}"
    failure = Fail(type, value.span, Fault(FaultKind.TYPE, value.span, message))
    if _never_equal(value.type, type):
        return build.sharing([value], lambda _: failure)
    if isinstance(type, SetType) and _never_equal(element(value), type.element):
        empty = Literal(SetType(type.element), value.span, frozenset())
        is_empty = apply(Op.EQ, apply(Op.SIZE, value), build.number(0))
        return build.conditional(is_empty, empty, failure, value.span)
    return value


def _never_equal(first: Type, second: Type) -> bool:
    if isinstance(first, MapType) and isinstance(second, MapType):
        return first.keys != second.keys or (
            bool(first.keys) and _never_equal(first.cell, second.cell)
        )
    if isinstance(first, TupleType) and isinstance(second, TupleType):
        return any(map(_never_equal, first.items, second.items))
    return False


def unary(symbol: str, operand: Expr, span: Span) -> Expr:
    if symbol == "¬":
        expect(operand, BoolType)
    elif symbol in "-!":
        expect(operand, IntType)
    elif not isinstance(expect(operand, SetType).element, SetType):
        message = f"expected a set of sets, but this is {describe(operand.type)}"
        raise Rejection(operand.span, message)
    return apply(Op.NEG if symbol == "-" else Op(symbol), operand, span=span)


def binary(symbol: str, operands: Sequence[Expr], span: Span) -> Expr:
    left, right = operands[0], operands[-1]
    if symbol in ("∧", "∨", "⇒", "⇔"):
        for operand in operands:
            expect(operand, BoolType)
        if symbol != "⇔":
            return Junction(BOOL, span, symbol, tuple(operands))  # type: ignore[arg-type]
        return apply(Op.IFF, left, right, span=span)
    if symbol == "∉":
        return apply(Op.NOT, binary("∈", operands, span), span=span)
    op = Op(symbol)
    if op in (Op.EQ, Op.NE, Op.MEMBER):
        value, like = (
            (left, expect(right, SetType).element) if symbol == "∈" else (right, left.type)
        )
        expect_like(value, like)
        if _never_equal(value.type, like):
            return build.sharing(operands, lambda _: build.TRUE if op is Op.NE else build.FALSE)
        expect_alike(value, like)
    elif op is Op.CARTESIAN:
        for operand in operands:
            expect(operand, SetType)
    elif op in (Op.SUBSET, Op.UNION, Op.INTERSECTION, Op.DIFFERENCE):
        expect_alike(right, expect(left, SetType))
    else:
        if op in _ORDERINGS and any(map(_is_comparison, operands)):
            message = "comparisons can't be chained: write `a < b ∧ b < c` for `a < b < c`"
            raise Rejection(span, message)
        expect(left, IntType)
        expect(right, IntType)
    return apply(op, *operands, span=span)


def _is_comparison(value: Expr) -> bool:
    return isinstance(value, Apply) and value.op in (*_ORDERINGS, Op.EQ, Op.NE)


def select(subject: Expr, selector: Expr | str, span: Span) -> Expr:
    """A selector is a key, or the text after a dot."""
    if isinstance(selector, str):
        return build.field(subject, _field_index(subject, selector, span), span)
    expect_alike(selector, expect(subject, MapType).key)
    return apply(Op.INDEX, subject, selector, span=span)


def update(subject: Expr, selector: Expr | str, value: Expr, span: Span) -> Expr:
    old = select(subject, selector, span).type
    type = subject.type
    assert isinstance(type, MapType | TupleType)
    if type.declared:
        value = cast_to(value, old, "the new component")
    expect_alike(value, old)
    if isinstance(selector, Expr):
        return apply(Op.STORE, subject, selector, value, span=span)
    assert isinstance(type, TupleType)
    index = _field_index(subject, selector, span)
    items = (*type.items[:index], old if type.declared else value.type, *type.items[index + 1 :])
    return WithField(TupleType(items, type.fields, type.declared), span, subject, index, value)


def _field_index(subject: Expr, name: str, span: Span) -> int:
    hint = f"; if the dot before `{name}` is to end a binder, put a space after it"
    type = expect(subject, TupleType, hint)
    names = type.fields or tuple(str(number + 1) for number in range(len(type.items)))
    if name in names:
        return names.index(name)
    hint = suggestion(name, names) if type.fields else f"; it has {len(names)}, counted from 1"
    raise Rejection(span, f"{describe(type)} has no component `{name}`{hint}")


def set_of_arguments(arguments: Expr, parameters: Sequence[Type]) -> bool:
    """Whether `arguments` is a set of what `check … with` passes for these parameters."""
    wanted = parameters[0] if len(parameters) == 1 else TupleType(tuple(parameters))
    return types.compatible(element(arguments), wanted) and types.same_keys(
        element(arguments), wanted
    )
