"""Names the false guard behind an error that the values of parameters cause.

A *guard* is a theorem without parameters that says which values the model is meant for, such as
`theorem some ⇔ N ≥ 1;`. A rejected model has no results, so its guards would go unseen just when
they explain the most.
"""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace

from workbench.language.chosen import under_all_constants
from workbench.language.diagnostics import Diagnostic
from workbench.language.limits import LimitExceeded
from workbench.language.model import Calculator, Declaration, EvaluationError, Model
from workbench.language.tree import Operation

_SECONDS = 0.25  # of processor time, for all guards together; a costly theorem is hardly a guard


def name_false_guards(
    model: Model, errors: Mapping[Diagnostic, Declaration], calculator: Calculator
) -> None:
    """Add to each of these errors the first false guard on a parameter that it depends on."""
    suspects = {error: model.parameters_of(declaration) for error, declaration in errors.items()}
    if not any(suspects.values()):
        return
    with _time_limit(calculator):
        # Short theorems come first, so that a long one doesn't use up the time of a guard.
        for guard in sorted(_guards(model), key=lambda g: g.body.span.end - g.body.span.start):
            calculator.watch()
            guarded = model.parameters_of(model.operations[guard])
            explained = [error for error, names in suspects.items() if set(names) & set(guarded)]
            if not explained or not _is_false(guard, model, calculator):
                continue
            line, _ = model.source.position(guard.span.start)
            values = ", ".join(f"{name}={model.parameters[name]}" for name in guarded)
            remark = f"; the theorem `{guard.name}` in line {line} is false for {values}"
            for error in explained:
                index = model.diagnostics.index(error)
                model.diagnostics[index] = replace(error, message=error.message + remark)
                del suspects[error]


def _guards(model: Model) -> Iterator[Operation]:
    for operation in model.operations:
        is_closed = not operation.parameters and not operation.requires
        if operation.kind == "theorem" and is_closed and operation.name not in model.names.broken:
            yield operation


def _is_false(guard: Operation, model: Model, calculator: Calculator) -> bool:
    try:
        return False in calculator.values(under_all_constants(guard.body, model.chosen))
    except EvaluationError:
        return False


@contextmanager
def _time_limit(calculator: Calculator) -> Iterator[None]:
    """Quietly ends the work inside when its time is up, or when it meets another limit."""
    usual_watch, deadline = calculator.watch, time.thread_time() + _SECONDS

    def watch() -> None:
        usual_watch()
        if time.thread_time() > deadline:
            raise LimitExceeded("the guards take too long")

    calculator.watch = watch
    try:
        with suppress(LimitExceeded, MemoryError):
            yield
    finally:
        calculator.watch = usual_watch
