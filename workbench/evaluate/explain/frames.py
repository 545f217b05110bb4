"""The values of the variables at one place, and what any expression may come to there."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from workbench.evaluate.explain.evaluation import (
    Evaluated,
    OutOfReach,
    RunError,
    TimedEvaluator,
    Unreachable,
    agree,
    out_of_reach,
)
from workbench.evaluate.explain.texts import shown
from workbench.evaluate.prepare.measures import EnclosingCalls, Measured
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.source import Source
from workbench.language.traversal import free_variables
from workbench.language.tree import Expr, Literal, Operation, Ref, Variable
from workbench.language.types import Value

VariableContent = Value | OutOfReach | None
"""What a variable holds. It is None from its declaration to its first assignment."""
_Compiled = tuple[list[Variable], Callable[..., list[Value]]]
_INTERNAL = re.compile(r"v|chosen|.*_assigned")  # the names of variables that the checker adds


@dataclass(frozen=True)
class ValueFrame:
    """`evaluate`, `results` and `allows` raise `LimitExceeded` for what is out of reach."""

    source: Source
    evaluator: TimedEvaluator
    values: Mapping[Variable, VariableContent] = field(default_factory=dict)
    measures: EnclosingCalls = field(default_factory=dict)
    compiled: dict[Expr, _Compiled] = field(default_factory=dict)

    def given(self, values: Mapping[Variable, VariableContent]) -> "ValueFrame":
        return replace(self, values={**self.values, **values})

    def inside_call(self, operation: Operation, measures: Measured) -> "ValueFrame":
        """The frame in which further calls of `operation` must go below these measures."""
        return replace(self, measures={**self.measures, operation: measures}, compiled={})

    def evaluate(self, expression: Expr) -> list[Value] | RunError:
        """Its values under all choices, ascending; or the error, if any choice leads to one."""
        if isinstance(expression, Literal):
            return [expression.value]
        if isinstance(expression, Ref) and (value := self._read(expression.variable)) is not None:
            return [value]
        try:
            return self.evaluator.one_part(lambda: self._run(expression))
        except EvaluationError as error:
            return RunError(error.span, error.message)

    def results(self, expression: Expr) -> Sequence[Value | RunError]:
        """What `evaluate` gives, as a list in which an error stands alone."""
        found = self.evaluate(expression)
        return [found] if isinstance(found, RunError) else found

    def options(self, expression: Expr) -> Sequence[Evaluated]:
        """The `results`, or else alone why they are out of reach."""
        try:
            return self.results(expression)
        except LimitExceeded as limit:
            return [out_of_reach(limit)]

    def allows(self, expression: Expr, wanted: Evaluated) -> bool:
        return any(agree(result, wanted) for result in self.results(expression))

    def closest(self, expression: Expr, *wanted: Evaluated) -> Evaluated:
        """The first of the wanted results that it may have, or else any of its `options`."""
        options = self.options(expression)
        return next((found for w in wanted for found in options if agree(found, w)), options[0])

    def known(self, expression: Expr, result: Evaluated) -> Evaluated:
        """The result of a part that passes its own on to a whole which comes to `result`."""
        return self.closest(expression) if isinstance(result, OutOfReach) else result

    def show(self, variables: Iterable[Variable]) -> str:
        """Those of the variables that have a value, each with it."""
        held = ((variable, self.values.get(variable)) for variable in variables)
        return ", ".join(f"{v.name} = {shown(h, v.type)}" for v, h in held if h is not None)

    def is_written(self, variable: Variable) -> bool:
        """Whether the text declares it, unlike `old_x` and others that the checker adds."""
        return self.source.text[variable.span.start : variable.span.end] == variable.name

    def named_values(self) -> dict[Variable, Value]:
        """The variables that have a value, without the checker's own, such as its flags."""
        return {
            variable: held
            for variable, held in self.values.items()
            if held is not None and not isinstance(held, OutOfReach)
            if self.is_written(variable) or not _INTERNAL.fullmatch(variable.name)
        }

    def _read(self, variable: Variable) -> Value | None:
        held = self.values.get(variable)
        if isinstance(held, OutOfReach):
            raise Unreachable(held)
        return held

    def _run(self, expression: Expr) -> list[Value]:
        if expression not in self.compiled:
            variables = free_variables(expression)
            function = self.evaluator.compile(expression, variables, self.measures)
            self.compiled[expression] = variables, function
        variables, function = self.compiled[expression]
        return function(*map(self._read, variables))
