"""The typing rules of operators, selections and updates, on operands that are already checked."""

from collections.abc import Sequence
from typing import Literal as OneOf
from typing import NamedTuple, TypeVar, assert_never

from workbench.language import build, types
from workbench.language.build import apply
from workbench.language.diagnostics import Hint, Rejection, misspelling
from workbench.language.edits import Fix, TextEdit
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
_NO_HINT = Hint("")
_CONNECTIVES: dict[str, OneOf["∧", "∨", "⇒"]] = {"∧": "∧", "∨": "∨", "⇒": "⇒"}


class Component(NamedTuple):
    """The name or number after a dot."""

    name: str
    span: Span


def expect(value: Expr, kind: type[_Kind], hint: Hint = _NO_HINT) -> _Kind:
    """The value's type, which must be of this kind. `hint` is added to the error."""
    if isinstance(value.type, kind):
        return value.type
    message = f"expected {_KIND_NAMES[kind]}, but this is {describe(value.type)}{hint.text}"
    raise Rejection(value.span, message, hint.fixes)


def expect_like(value: Expr, type: Type) -> None:
    """Reject a value whose type differs from `type` in more than bounds and subtypes."""
    if not types.compatible(value.type, type):
        message = f"expected {describe(type)}, but this is {describe(value.type)}"
        raise Rejection(value.span, message)


def expect_alike(value: Expr, type: Type) -> None:
    """Like `expect_like`, and the maps in both types must have the same keys too."""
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
    """`value` as one of a declared type: in a cast, unless its own type proves that it fits."""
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
    """Whether every value of each type has a map whose keys differ from those in the other."""
    if isinstance(first, MapType) and isinstance(second, MapType):
        return first.keys != second.keys or (
            bool(first.keys) and _never_equal(first.cell, second.cell)
        )
    if isinstance(first, TupleType) and isinstance(second, TupleType):
        return any(map(_never_equal, first.items, second.items))
    return False


def unary(symbol: str, operand: Expr, span: Span) -> Expr:
    return operator(Op.NEG if symbol == "-" else Op(symbol), [operand], span)


def binary(symbol: str, operands: Sequence[Expr], span: Span) -> Expr:
    """An infix form. `∧`, `∨` and `×` may have more than two operands."""
    if connective := _CONNECTIVES.get(symbol):
        _expect_all(operands, BoolType)
        return Junction(BOOL, span, connective, tuple(operands))
    if symbol == "∉":
        return apply(Op.NOT, operator(Op.MEMBER, operands, span), span=span)
    return operator(Op(symbol), operands, span)


def operator(op: Op, operands: Sequence[Expr], span: Span) -> Expr:
    """The operator applied to the operands, which are rejected if it doesn't take their types."""
    first, last = operands[0], operands[-1]
    match op:
        case Op.NOT | Op.IFF:
            _expect_all(operands, BoolType)
        case Op.EQ | Op.NE:
            return _comparison(op, operands, last, first.type, span)
        case Op.MEMBER:
            return _comparison(op, operands, first, expect(last, SetType).element, span)
        case (
            Op.NEG | Op.ADD | Op.SUB | Op.MUL | Op.DIV | Op.MOD | Op.POW | Op.FACTORIAL
            | Op.RANGE_SUM | Op.RANGE_PRODUCT | Op.INTERVAL | Op.LT | Op.LE | Op.GT | Op.GE
        ):  # fmt: skip
            _expect_all(operands, IntType)
        case Op.SUBSET | Op.UNION | Op.INTERSECTION | Op.DIFFERENCE:
            expect_alike(last, expect(first, SetType))
        case Op.CARTESIAN | Op.SIZE:
            _expect_all(operands, SetType)
        case Op.BIG_UNION | Op.BIG_INTERSECTION:
            if not isinstance(expect(first, SetType).element, SetType):
                message = f"expected a set of sets, but this is {describe(first.type)}"
                raise Rejection(first.span, message)
        case Op.SUBSETS:
            expect(first, SetType)
            _expect_all(operands[1:], IntType)
        case Op.SET:
            return Apply(SetType(common_type(operands)), span, op, tuple(operands))
        case Op.TUPLE:
            pass  # its components may be of any types
        case Op.FILL | Op.INDEX | Op.STORE | Op.FITS_HEIGHT | Op.RETYPE:
            raise ValueError(f"{op} has a rule of its own, or can't be written")
        case _:
            assert_never(op)
    return apply(op, *operands, span=span)


def _expect_all(operands: Sequence[Expr], kind: type[Type]) -> None:
    for operand in operands:
        expect(operand, kind)


def _comparison(op: Op, operands: Sequence[Expr], value: Expr, like: Type, span: Span) -> Expr:
    """`=`, `≠` or `∈`, where the operand `value` is compared with values of the type `like`."""
    expect_like(value, like)
    if _never_equal(value.type, like):
        return build.sharing(operands, lambda _: build.TRUE if op is Op.NE else build.FALSE)
    expect_alike(value, like)
    return apply(op, *operands, span=span)


def select(subject: Expr, selector: Expr | Component, span: Span) -> Expr:
    """A cell or a component of `subject`. A selector that is an expression is a key."""
    if isinstance(selector, Component):
        return build.field(subject, _field_index(subject, selector, span), span)
    expect_alike(selector, expect(subject, MapType).key)
    return apply(Op.INDEX, subject, selector, span=span)


def update(subject: Expr, selector: Expr | Component, value: Expr, span: Span) -> Expr:
    """`subject` with `value` in place of the part that `select` gives."""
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


def _field_index(subject: Expr, component: Component, span: Span) -> int:
    name, place = component
    spacing = Fix("Put a space after the dot", (TextEdit.insertion(place.start, " "),))
    remedy = f"; if the dot before `{name}` is to end a binder, put a space after it"
    type = expect(subject, TupleType, Hint(remedy, (spacing,)))
    names = type.component_names
    if name in names:
        return names.index(name)
    counted = Hint(f"; it has {len(names)}, counted from 1")
    hint = misspelling(name, place, names) if type.fields else counted
    raise Rejection(span, f"{describe(type)} has no component `{name}`{hint.text}", hint.fixes)


def set_of_arguments(arguments: Expr, parameters: Sequence[Type]) -> bool:
    """Whether `arguments` is a set of what `check … with` passes for these parameters."""
    wanted = parameters[0] if len(parameters) == 1 else TupleType(tuple(parameters))
    return types.compatible(element(arguments), wanted) and types.same_keys(
        element(arguments), wanted
    )
