"""Entering a call: its arguments, its contract and its body."""

from dataclasses import replace

from workbench.evaluate.explain.contracts import (
    clause_nodes,
    first_broken,
    measure_nodes,
    measured,
)
from workbench.evaluate.explain.execution import Execution
from workbench.evaluate.explain.frames import Frame, Result, Stop, agree, shown, text_of
from workbench.evaluate.explain.nodes import Node
from workbench.evaluate.explain.terms import Terms
from workbench.language.tree import Call, Expr, Operation, Run
from workbench.language.types import UNIT, Value


class Calls:
    def __init__(self, terms: Terms, execution: Execution) -> None:
        self._terms = terms
        self._execution = execution

    def entered(self, frame: Frame, call: Call, result: Result) -> list[Node]:
        terms, operation = self._terms, call.operation
        values = terms.operands(frame, call, call.arguments, result)
        nodes = []
        for parameter, argument, value in zip(
            operation.parameters, call.arguments, values, strict=False
        ):
            lead = "" if text_of(argument) == parameter.name else f"{parameter.name} = "
            nodes.append(terms.node(frame, argument, value, lead=lead))
        if values and isinstance(values[-1], Stop):
            return nodes
        inner = replace(frame, values=dict(zip(operation.parameters, values, strict=True)))
        if call.direct:
            return self._past_requires(inner, call, result)
        nodes += clause_nodes(terms, inner, operation.requires, "requires")
        if first_broken(inner, operation.requires):
            return nodes
        return nodes + self._past_requires(inner, call, result)

    def _past_requires(self, frame: Frame, call: Call, result: Result) -> list[Node]:
        operation = call.operation
        measures = measured(frame, operation.measures, frame.measures.get(operation))
        nodes = measure_nodes(self._terms, frame, operation.measures, measures)
        if isinstance(measures, Stop):
            return nodes
        if measures and isinstance(result, Stop):
            frame = frame.measured(operation, measures)
        body = operation.body if call.direct else operation.seen_body
        returned = _returned(frame, operation, body, result)
        if isinstance(body, Run):
            nodes += self._trace(frame, body, returned)
        else:
            decides = agree(returned, result) or operation.kind == "theorem"
            lead = "" if operation.kind in ("theorem", "pred", "subtype") else "result = "
            nodes.append(self._terms.node(frame, body, returned, decides, lead))
        if isinstance(returned, Stop) or body is operation.contract:
            return nodes
        ending = frame.given({operation.result: returned})
        return nodes + clause_nodes(self._terms, ending, operation.ensures, "ensures")

    def _trace(self, frame: Frame, body: Run, wanted: Result) -> list[Node]:
        nodes, end = self._execution.trace(frame, body, wanted)
        if end is None or (body.type == UNIT and not isinstance(wanted, Stop)):
            return nodes
        value = self._terms.node(end, body.result, end.closest(body.result, wanted), lead="return ")
        return [*nodes, value]


def _returned(frame: Frame, operation: Operation, body: Expr, result: Result) -> Result:
    """What the body comes to. For an error that isn't in it, a value that breaks the contract."""
    if not isinstance(result, Stop):
        return result

    def breaks(value: Value) -> bool:
        ending = frame.given({operation.result: value})
        is_refuted = operation.kind == "theorem" and not value
        return is_refuted or first_broken(ending, operation.ensures) is not None

    results = frame.results(body)
    breaking = [r for r in results if isinstance(r, Stop) or breaks(r)] or results
    # Of several, take the one that the error's message speaks of.
    named = (r for r in breaking if f"result = {shown(r, body.type)}," in f"{result.message},")
    return next(named, breaking[0])
