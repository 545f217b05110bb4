"""The condition of a subtype that stops with an error, when a value is tested or listed."""

from collections.abc import Iterable, Iterator

from workbench.evaluate.explain.entries import Role, TreeEntry
from workbench.evaluate.explain.evaluation import RunError
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.terms import Terms
from workbench.evaluate.explain.texts import ERROR
from workbench.language.model import EvaluationError
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Operation
from workbench.language.types import MapType, SetType, TermType, TupleType, Type, Value
from workbench.language.values import as_set, as_term, as_tuple, ascending


def failing_condition(terms: Terms, frame: ValueFrame, type: Type, value: Value) -> list[TreeEntry]:
    """The condition that fails while `value` is tested for being of `type`, if one does."""
    return _first_failure(terms, frame, _tests(type, value))


def failing_listing(terms: Terms, frame: ValueFrame, type: Type) -> list[TreeEntry]:
    """The condition that fails while the values of `type` are gone through, if one does."""
    for condition in subtype_conditions(type):
        candidates = frame.evaluator.members(condition.parameters[0].type)
        try:
            if found := _first_failure(terms, frame, ((condition, value) for value in candidates)):
                return found
        except EvaluationError:
            continue  # a subtype further in is to blame, and gets its own turn
    return []


def _tests(type: Type, value: Value) -> Iterator[tuple[Operation, Value]]:
    """Each condition with the part of `value` that it is asked about, the innermost first."""
    parts: Iterable[tuple[Type, Value]] = ()
    if isinstance(type, SetType):
        parts = ((type.element, element) for element in ascending(as_set(value)))
    elif isinstance(type, MapType):
        parts = ((type.cell, cell) for cell in as_tuple(value))
    elif isinstance(type, TupleType):
        parts = zip(type.items, as_tuple(value), strict=True)
    elif isinstance(type, TermType):
        constructor, arguments = as_term(value, type)
        parts = zip(constructor.argument_types(type.height), arguments, strict=True)
    for part_type, part in parts:
        yield from _tests(part_type, part)
    yield from ((condition, value) for condition in type.conditions)


def _first_failure(
    terms: Terms, frame: ValueFrame, tests: Iterable[tuple[Operation, Value]]
) -> list[TreeEntry]:
    outside = ValueFrame(frame.source, frame.evaluator)  # no call encloses a condition
    for condition, value in tests:
        inner = outside.given({condition.parameters[0]: value})
        error = inner.evaluate(condition.body)
        if isinstance(error, RunError):
            text = f"the condition of {condition.name}, for {inner.show(condition.parameters)}"
            body = [terms.entry(inner, condition.body, error)]
            return [TreeEntry(text, ERROR, condition.body.span, True, body.copy, Role.CONNECTIVE)]
    return []
