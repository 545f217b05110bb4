"""Entering a call: its arguments, its contract and its body."""

from dataclasses import replace

from workbench.evaluate.explain.commands import CommandTracer
from workbench.evaluate.explain.contracts import (
    clause_entries,
    first_broken,
    measure_entries,
    measured,
)
from workbench.evaluate.explain.entries import TreeEntry
from workbench.evaluate.explain.evaluation import Evaluated, OutOfReach, RunError, agree
from workbench.evaluate.explain.frames import ValueFrame
from workbench.evaluate.explain.terms import Terms, operand_results, with_results
from workbench.evaluate.explain.texts import text_of
from workbench.evaluate.prepare.measures import Measured
from workbench.language.limits import LimitExceeded
from workbench.language.tree import Call, Expr, Operation, Run
from workbench.language.types import UNIT, Value
from workbench.language.values import show_briefly


class Calls:
    def __init__(self, terms: Terms, tracer: CommandTracer) -> None:
        self._terms = terms
        self._tracer = tracer

    def entered(self, frame: ValueFrame, call: Call, result: Evaluated) -> list[TreeEntry]:
        terms, operation = self._terms, call.operation
        values = operand_results(frame, call, call.arguments, result)
        entries = []
        for parameter, argument, value in zip(
            operation.parameters, call.arguments, values, strict=False
        ):
            lead = "" if text_of(argument) == parameter.name else f"{parameter.name} = "
            entries.append(terms.entry(frame, argument, value, lead=lead))
        if values and isinstance(values[-1], RunError):
            return entries
        inner = with_results(replace(frame, values={}), operation.parameters, values)
        if call.direct:
            return self._past_requires(inner, call, result)
        entries += clause_entries(terms, inner, operation.requires, "requires")
        if entries and entries[-1].deciding:
            return entries
        return entries + self._past_requires(inner, call, result)

    def _past_requires(self, frame: ValueFrame, call: Call, result: Evaluated) -> list[TreeEntry]:
        operation = call.operation
        measures: Measured | RunError
        try:
            measures = measured(frame, operation.measures, frame.measures.get(operation))
        except LimitExceeded:
            measures = []  # their own entries say that they are out of reach
        entries = measure_entries(self._terms, frame, operation.measures, measures)
        if isinstance(measures, RunError):
            return entries
        if measures and isinstance(result, RunError | OutOfReach):
            frame = frame.inside_call(operation, measures)
        body = operation.body if call.direct else operation.seen_body
        returned = _returned(frame, operation, body, result)
        if isinstance(body, Run):
            entries += self.procedure_body(frame, body, returned)
        else:
            lead = "" if operation.kind in ("theorem", "pred", "subtype") else "result = "
            decides = _is_cause(returned, result) or operation.kind == "theorem"
            entries.append(self._terms.entry(frame, body, returned, decides, lead))
        if isinstance(returned, RunError) or body is operation.contract:
            return entries
        ending = frame.given({operation.result: returned})
        return entries + clause_entries(self._terms, ending, operation.ensures, "ensures")

    def procedure_body(self, frame: ValueFrame, body: Run, wanted: Evaluated) -> list[TreeEntry]:
        entries, end = self._tracer.trace(frame, body, wanted)
        if end is None or (body.type == UNIT and not isinstance(wanted, RunError)):
            return entries
        returned = end.closest(body.result, wanted)
        return [*entries, self._terms.entry(end, body.result, returned, lead="return ")]


def _is_cause(returned: Evaluated, result: Evaluated) -> bool:
    """Whether a call comes to its result because of its body, and not of its postcondition."""
    if isinstance(result, OutOfReach):
        return isinstance(returned, OutOfReach)
    return agree(returned, result)


def _returned(frame: ValueFrame, operation: Operation, body: Expr, result: Evaluated) -> Evaluated:
    """What the body comes to. For an error that isn't in it, a value that breaks the contract."""
    if not isinstance(result, RunError | OutOfReach):
        return result

    def breaks(value: Value) -> bool:
        ending = frame.given({operation.result: value})
        is_refuted = operation.kind == "theorem" and not value
        return is_refuted or first_broken(ending, operation.ensures) is not None

    options = frame.options(body)
    breaking = [o for o in options if isinstance(o, RunError | OutOfReach) or breaks(o)] or options
    # Of several, take the one that the error's message speaks of.
    message = f"{result.message}," if isinstance(result, RunError) else ""
    named = (option for option in breaking if f"result = {_spelt(option, body)}," in message)
    return next(named, breaking[0])


def _spelt(result: Evaluated, body: Expr) -> str:
    """The result as an error's message has it."""
    return "" if isinstance(result, RunError | OutOfReach) else show_briefly(result, body.type)
