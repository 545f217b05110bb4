"""Subtypes whose conditions reach an operation that so far has only a forward declaration.

The checker relies on a subtype at once: it has a value, makes no choice, and has just the members
that became the keys of a map or the value of a constant. The definition that comes later may undo
any of that, so each such finding is confirmed then.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from workbench.language.checker.scope import AlreadyReported
from workbench.language.diagnostics import Rejection
from workbench.language.effects import Effects
from workbench.language.model import Calculator, Finding, Model
from workbench.language.source import Span
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Operation
from workbench.language.types import Type


def rely_on(model: Model, type: Type, confirm: Callable[[], None]) -> None:
    """Have `confirm` called after each definition that may change what `type` holds."""
    if _is_provisional(model, type):
        model.provisional.append(Finding(type, confirm))


@contextmanager
def completing(
    model: Model, calculator: Calculator, operation: Operation, span: Span
) -> Iterator[None]:
    """Surrounds the definition of a forward-declared operation, whose name is at `span`.

    A definition with an error is taken back, so that no later constant is computed with it.
    """
    undefined = replace(operation)
    calculator.forget()
    try:
        yield
        model.undefined.discard(operation)
        calculator.forget()
        _confirm_findings(model, operation, span)
    except (Rejection, AlreadyReported):
        vars(operation).update(vars(undefined))
        calculator.forget()
        raise


def _confirm_findings(model: Model, operation: Operation, span: Span) -> None:
    for finding in model.provisional:
        try:
            finding.confirm()
        except Rejection as rejection:
            line, _ = model.source.position(rejection.diagnostic.span.start)
            message = (
                f"a subtype depends on `{operation.name}`, and with this definition "
                f"line {line} has an error: {rejection.diagnostic.message}"
            )
            raise Rejection(span, message) from None
    model.provisional[:] = [f for f in model.provisional if _is_provisional(model, f.type)]


def _is_provisional(model: Model, type: Type) -> bool:
    if not model.undefined:
        return False
    effects = Effects()
    reached = (effects.reachable(condition) for condition in subtype_conditions(type))
    return any(not model.undefined.isdisjoint(operations) for operations in reached)
