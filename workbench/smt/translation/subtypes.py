"""Whether a value is of a declared type."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.language import tree, types
from workbench.language.traversal import subtype_conditions
from workbench.language.types import MapType, SetType, TermType, Type
from workbench.smt import terms
from workbench.smt.encoding import layout, sets
from workbench.smt.encoding.conversion import fits, retyped
from workbench.smt.encoding.symbolic import Symbolic, constructors, parts
from workbench.smt.terms import FALSE, Term
from workbench.smt.translation.calls import invoke
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.logic import guarded, until
from workbench.smt.translation.partial import Partial, certainly, failure


def cast(frame: CallFrame, node: tree.Cast) -> Partial:
    """The value, with an error if it is outside the type's bounds or fails its conditions."""
    value, ok = frame.evaluate(node.value)
    type = layout.plain(node.type)
    if (ok := terms.and_(ok, fits(value, type))) is FALSE:
        return failure(type)
    value = retyped(value, type)
    return Partial(value, terms.and_(ok, meets_conditions(frame, value, node.type).holds()))


def meets_conditions(frame: CallFrame, value: Symbolic, type: Type) -> Partial:
    """Whether a value within the type's bounds meets the conditions of its parts, and its own."""

    def all_of(values: Sequence[Symbolic], wanted: Sequence[Type]) -> Partial:
        pairs = zip(values, wanted, strict=True)
        return until(False, (meets_conditions(frame, *pair) for pair in pairs))

    def provided(test: Term, values: Sequence[Symbolic], wanted: Sequence[Type]) -> Partial:
        return guarded(False, certainly(test), lambda: all_of(values, wanted))

    def of_parts() -> Iterator[Partial]:
        if isinstance(type, SetType):
            for present, element in sets.entries(value):
                yield provided(present, [element], [type.element])
        elif isinstance(value.type, TermType):
            for constructor, test in constructors(value):
                arguments = constructor.argument_types(value.type.height)
                yield provided(test, parts(value, constructor), arguments)
        elif isinstance(type, MapType):
            yield all_of(parts(value), [type.cell] * len(type.keys))
        else:
            yield all_of(parts(value), types.parts(type))

    def checks() -> Iterator[Partial]:
        if subtype_conditions(type.unconditional()):
            yield from of_parts()
        for condition in type.conditions:
            # A condition starts afresh: whether a value is of a type can't depend on who asks.
            yield invoke(replace(frame, measures={}), condition, [value])

    return until(False, checks())
