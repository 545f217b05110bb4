"""Evaluates an expression for `run` or the calculator, which may see an explanation's variables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from workbench.evaluate.calculator import Evaluator
from workbench.language.checker import check_expression
from workbench.language.chosen import ChosenConstant, under_all_constants
from workbench.language.diagnostics import Diagnostic, Rejection
from workbench.language.model import EvaluationError
from workbench.language.source import Span
from workbench.language.tree import Variable
from workbench.language.types import Type, Value
from workbench.language.values import show, show_briefly
from workbench.runner import protocol
from workbench.runner.results import Computed
from workbench.runner.worker.evaluating import PrintedLines
from workbench.runner.worker.link import Link
from workbench.runner.worker.loaded import LoadedModel


def compute(loaded: LoadedModel, task: protocol.Compute, link: Link, seconds: float) -> Computed:
    model, lines = loaded.model, PrintedLines()
    evaluator = Evaluator(link.watch, lines.write)
    known = _variables(loaded, task.at, link, seconds) if task.at else {}
    constants = {constant.variable for constant in model.chosen}
    bindings = {variable: known[variable] for variable in known if variable not in constants}
    try:
        expression = check_expression(model, task.expression, evaluator, list(bindings))
        closed = under_all_constants(expression, [_settled(c, known) for c in model.chosen])
        values = evaluator.values(closed, bindings)
    except Rejection as rejection:
        error, was_run = rejection.diagnostic, False
    except EvaluationError as stop:
        error, was_run = Diagnostic("error", stop.span, stop.message), True
    else:
        if task.briefly:
            return _for_a_reader(values, expression.type, list(lines))
        return Computed([show(value, expression.type) for value in values], list(lines), None)
    base = len(loaded.version.text) + 1
    if in_expression := error.span.start >= base:
        error = replace(error, span=Span(error.span.start - base, error.span.end - base))
    return Computed([], list(lines), error, in_expression, was_run)


def _variables(
    loaded: LoadedModel, at: protocol.Inspect, link: Link, seconds: float
) -> dict[Variable, Value]:
    from workbench.evaluate.explain import variables_at

    goal, inputs = loaded.explained(at.goal, at.inputs)
    return variables_at(loaded.model, goal, inputs, at.path, link.watch, seconds)


def _settled(constant: ChosenConstant, known: Mapping[Variable, Value]) -> ChosenConstant:
    """The constant with only the value that it has in the counterexample, if it has one there."""
    if constant.variable not in known:
        return constant
    value = known[constant.variable]
    return replace(constant, valuations=frozenset(v for v in constant.valuations if v[-1] == value))


def _for_a_reader(values: Sequence[Value], type: Type, output: list[str]) -> Computed:
    from workbench.evaluate.explain.excerpts import Excerpt
    from workbench.evaluate.explain.grids import grid_of

    grid = grid_of(Excerpt(values[0], type)) if len(values) == 1 else None
    return Computed([show_briefly(value, type) for value in values], output, None, grid=grid)
