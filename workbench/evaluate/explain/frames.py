"""The values of the variables at one place, and what any expression may come to there."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from workbench.evaluate.calculator import Evaluator
from workbench.evaluate.prepare.measures import checked_measure
from workbench.language import build
from workbench.language.model import EvaluationError
from workbench.language.printer import Printer
from workbench.language.source import Source, Span
from workbench.language.traversal import free_variables, map_children, substitute
from workbench.language.tree import (
    Assert,
    Call,
    Expr,
    FaultKind,
    Literal,
    Measure,
    Operation,
    Ref,
    Variable,
)
from workbench.language.types import Type, Value
from workbench.language.values import show_briefly


@dataclass(frozen=True)
class Stop:
    """Evaluation stops with an error."""

    span: Span
    message: str


Result: TypeAlias = Value
"""A value or a `Stop`."""
ERROR = "error"


def agree(found: Result, wanted: Result) -> bool:
    """Any error will do for another."""
    return isinstance(found, Stop) if isinstance(wanted, Stop) else bool(found == wanted)


def shown(result: Result, type: Type) -> str:
    return ERROR if isinstance(result, Stop) else show_briefly(result, type)


class _AsWritten(Printer):
    """A part is shown out of its context, so a renamed variable would be a stranger."""

    def name(self, variable: Variable) -> str:
        return variable.name


def text_of(expression: Expr) -> str:
    return _AsWritten().text(_without_flags(expression))


def _without_flags(node: Any) -> Any:
    is_flag = isinstance(node, Assert) and node.fault.kind is FaultKind.UNASSIGNED
    return node.body if is_flag else map_children(node, _without_flags)


@dataclass(frozen=True)
class Frame:
    source: Source
    evaluator: Evaluator
    watch: Callable[[], None]
    values: Mapping[Variable, Value] = field(default_factory=dict)
    measures: Mapping[Operation, list[list[int]]] = field(default_factory=dict)
    """Of the calls that are under way."""
    compiled: dict[Expr, tuple[list[Variable], Callable[..., list[Value]]]] = field(
        default_factory=dict
    )

    def given(self, values: Mapping[Variable, Value]) -> "Frame":
        return replace(self, values={**self.values, **values})

    def measured(self, operation: Operation, measures: list[list[int]]) -> "Frame":
        return replace(self, measures={**self.measures, operation: measures}, compiled={})

    def results(self, expression: Expr) -> list[Result]:
        """Its values under all choices; or just the error, if any choice leads to one."""
        if isinstance(expression, Literal):
            return [expression.value]
        if isinstance(expression, Ref):
            return [self.values.get(expression.variable)]
        if expression not in self.compiled:
            checked = self._with_measure_checks(expression) if self.measures else expression
            variables = free_variables(checked)
            self.compiled[expression] = variables, self.evaluator.compile(checked, variables)
        self.watch()
        variables, function = self.compiled[expression]
        try:
            return function(*map(self.values.get, variables))
        except EvaluationError as error:
            return [Stop(error.span, error.message)]

    def allows(self, expression: Expr, wanted: Result) -> bool:
        return any(agree(result, wanted) for result in self.results(expression))

    def closest(self, expression: Expr, *wanted: Result) -> Result:
        """The first of the wanted results that it may have, or else any."""
        results = self.results(expression)
        return next((r for w in wanted for r in results if agree(r, w)), results[0])

    def show(self, variables: Iterable[Variable]) -> str:
        """Those that have a value."""
        valued = (v for v in variables if self.values.get(v) is not None)
        return ", ".join(f"{v.name} = {shown(self.values[v], v.type)}" for v in valued)

    def is_written(self, variable: Variable) -> bool:
        """Whether the text declares it, unlike `old_x` and others that the checker adds."""
        return self.source.text[variable.span.start : variable.span.end] == variable.name

    def _with_measure_checks(self, node: Any) -> Any:
        """On its own, an expression doesn't know of the calls that enclose it."""
        node = map_children(node, self._with_measure_checks)
        if isinstance(node, Call) and node.operation in self.measures:
            return build.sharing(node.arguments, lambda arguments: self._compared(node, arguments))
        return node

    def _compared(self, call: Call, arguments: list[Expr]) -> Expr:
        operation = call.operation
        named = zip(operation.parameters, arguments, strict=True)
        bindings = {parameter: build.retype(value, parameter.type) for parameter, value in named}
        checked: Expr = replace(call, arguments=tuple(arguments))
        for measure, outer in zip(operation.measures, self.measures[operation], strict=True):
            checked = _below(substitute(measure, bindings), outer, checked)
        return checked


def _below(measure: Measure, outer: list[int], body: Expr) -> Expr:
    before = [build.number(part) for part in outer]
    return build.sharing(
        measure.parts, lambda now: checked_measure(measure, now, before, build.TRUE, body)
    )
