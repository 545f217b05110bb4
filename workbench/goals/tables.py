"""The goals behind an operation's table of values. What it lists are their counterexamples."""

from dataclasses import replace
from typing import Literal

from workbench.goals.goal import Goal, closed, input_steps
from workbench.language import build
from workbench.language.checker.operations import by_contract
from workbench.language.model import Model
from workbench.language.traversal import walk
from workbench.language.tree import Call, Expr, Let, Operation, Ref

ResultSource = Literal["body", "specification"]
Selected = Literal["inputs", "admitted", "matching", "failing"]
"""All inputs, those that meet the precondition, and of these the ones that pass the filter or that
stop with an error."""


def result_sources(operation: Operation) -> tuple[ResultSource, ...]:
    """Where the results in its table may come from. The first is what a caller sees."""
    if operation.contract is operation.body:
        return ("specification",)
    if operation.contract:
        return "specification", "body"
    return ("body", "specification") if operation.ensures else ("body",)


class TableGoals:
    """The goals for one table. Their inputs are the chosen constants read, and the parameters."""

    def __init__(
        self, operation: Operation, model: Model, source: ResultSource, where: Expr = build.TRUE
    ) -> None:
        """The filter `where` may use the operation's parameters and its `result`."""
        steps = input_steps(operation)
        claim = Let(
            where.type, operation.span, operation.result, _run(operation, model, source), where
        )
        goal = Goal(operation.name, "operation", operation.span, tuple(steps), claim, "", "")
        self._goal = closed(goal, model)
        self._requirements = len(operation.requires)
        assert isinstance(self._goal.claim, Let)
        self._filtered = self._goal.claim

    @property
    def results(self) -> Goal:
        """Its claim is no formula, but the expression that has a row's results as its values."""
        return replace(self._goal, claim=self._filtered.value, shows_value=True)

    def selecting(self, selected: Selected) -> Goal:
        """The goal whose counterexamples are those inputs. An error never hides an input."""
        goal, filtered = self._goal, self._filtered
        if selected == "inputs":
            steps = goal.steps[: len(goal.steps) - self._requirements]
            return replace(goal, steps=steps, claim=build.FALSE)
        if selected == "admitted":
            return replace(goal, claim=build.FALSE)
        if selected == "failing":
            return replace(goal, claim=replace(filtered, body=build.TRUE))
        rejected = build.negation(filtered.body)
        read = {node.variable for node in walk(rejected) if isinstance(node, Ref)}
        needs_run = filtered.variable in read
        return replace(goal, claim=replace(filtered, body=rejected) if needs_run else rejected)


def _run(operation: Operation, model: Model, source: ResultSource) -> Expr:
    if source == "specification":
        return by_contract(operation, model.choices)
    if operation.kind == "theorem":  # a call would make an error of `false`
        return operation.body
    arguments = tuple(map(build.ref, operation.parameters))
    return Call(operation.result.type, operation.span, operation, arguments, direct=True)
