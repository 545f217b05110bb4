"""Types without bounds, of which parts may be unknown."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.language.types import (
    ANY_INT,
    BOOL,
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
    compatible,
    parts,
)
from workbench.services.symbols import Symbol, written_parameters

UNKNOWN = Type(name="?")


def is_unknown(type: Type) -> bool:
    return type.__class__ is Type


def is_complete(type: Type) -> bool:
    return not is_unknown(type) and all(map(is_complete, parts(type)))


def element(type: Type) -> Type:
    return type.element if isinstance(type, SetType) else UNKNOWN


def bundle(types: Sequence[Type]) -> Type:
    """The type of several variables together."""
    return types[0] if len(types) == 1 else TupleType(tuple(types))


def joined(types: Sequence[Type]) -> Type:
    """The type of a value that may have any of these. It keeps a name only if they all have it."""
    known = [type for type in types if not is_unknown(type)]
    if not known:
        return UNKNOWN
    return known[0] if len(set(map(str, known))) == 1 else unnamed(known[0])


def unnamed(type: Type) -> Type:
    """The type without the names that would promise bounds."""
    match type:
        case IntType():
            return ANY_INT
        case SetType():
            return SetType(unnamed(type.element))
        case TupleType():
            return TupleType(tuple(map(unnamed, type.items)), type.fields)
        case MapType():
            return MapType(type.key, unnamed(type.cell), ())
    return type if is_unknown(type) else replace(type, name=None)


def members(type: Type) -> dict[str, Symbol]:
    """The fields of a record, the numbered components of a tuple, or a datatype's constructors."""
    if isinstance(type, TupleType):
        return {
            name: Symbol(name, "field", "member", item, f"{name}: {item}", owner=type)
            for name, item in zip(type.component_names, type.items, strict=True)
        }
    found = {}
    for constructor in type.datatype.constructors if isinstance(type, TermType) else ():
        name, made = constructor.name, unnamed(type)
        parameters = tuple(("", argument) for argument in constructor.argument_types(1))
        arguments = f"({', '.join(written_parameters(parameters))})" if parameters else ""
        heading = f"{made}!{name}{arguments}"
        found[name] = Symbol(
            name, "constructor", "member", made, heading, parameters or None, owner=made
        )
    return found


def takes(operation: Symbol, given: Sequence[Type]) -> bool:
    return compatible(TupleType(tuple(given)), TupleType(operation.parameter_types))


def best_overload(overloads: Sequence[Symbol], given: Sequence[Type]) -> Symbol:
    """The first that takes these arguments, or else the one that they come closest to."""

    def closeness(overload: Symbol) -> tuple[bool, bool, int]:
        wanted = overload.parameter_types
        fits = [is_unknown(a) or compatible(a, b) for a, b in zip(given, wanted, strict=False)]
        return all(fits) and len(given) <= len(wanted), len(given) == len(wanted), sum(fits)

    return max(overloads, key=closeness)


def of_operator(symbol: str, operands: Sequence[Type]) -> Type:
    """The type of an infix or prefix form."""
    match symbol:
        case "∧" | "∨" | "⇒" | "⇔" | "¬" | "=" | "≠" | "<" | "≤" | ">" | "≥" | "∈" | "∉" | "⊆":
            return BOOL
        case "□" | "◇" | "○" | "U" | "W":
            return BOOL
        case "..":
            return SetType(ANY_INT)
        case "∪" | "∩" | "\\":
            return joined(operands)
        case "×":
            return SetType(TupleType(tuple(map(element, operands))))
        case "⋂" | "⋃":
            return element(operands[0])
    return ANY_INT
