"""The conditions of one operation: its contract, its body and its recursion."""

from collections.abc import Callable
from dataclasses import dataclass

from workbench.goals.conditions.abstraction import Abstraction, argument_bindings
from workbench.goals.conditions.commands import CommandConditions
from workbench.goals.conditions.expressions import ExpressionConditions
from workbench.goals.conditions.obligations import goals_on, path_through, state_subtypes_defined
from workbench.goals.conditions.path import Bindings, SymbolicPath
from workbench.goals.conditions.termination import is_known_to_end
from workbench.goals.conditions.topics import Topic
from workbench.goals.formulas import smaller
from workbench.goals.goal import Goal
from workbench.language import build
from workbench.language.model import Model
from workbench.language.tree import (
    Binder,
    Call,
    Choose,
    Expr,
    Operation,
    Range,
    Variable,
)

# The ways through a cycle of mutual recursion grow with the factorial of its size. In a larger
# one, each call must make the measure smaller than its caller's.
_LARGEST_FOLLOWED_CYCLE = 4

_Measures = list[list[Expr]]


@dataclass
class _OpenCall:
    """A call that symbolic execution is inside of."""

    operation: Operation
    measures: _Measures
    """The values of its measures. They are in force only after its `requires` and the measures
    themselves have been evaluated, and until then the list is empty."""


def conditions(operation: Operation, name: str, model: Model) -> list[Goal]:
    """The conditions of an operation, in the order of the text and numbered within each topic."""
    return _goals(operation, name, model, _Verifier.state_conditions)


def theorem_conditions(theorem: Operation, name: str, model: Model) -> list[Goal]:
    """The conditions of a theorem, and one more: that its formula is true, whatever results the
    contracts of the procedures in it allow."""
    return _goals(theorem, name, model, _Verifier.state_conditions_and_truth)


def contract_conditions(operation: Operation, name: str, model: Model) -> list[Goal]:
    """Only the conditions that its `requires` and `ensures` have a value."""
    return _goals(operation, f"{name}.contract", model, _Verifier.state_contract_conditions)


def _goals(
    operation: Operation, name: str, model: Model, state: Callable[["_Verifier"], None]
) -> list[Goal]:
    path = path_through(operation, model)
    abstraction = Abstraction(operation, path)
    state(_Verifier(operation, path, abstraction))
    return goals_on(path, abstraction, name, model)


class _Verifier:
    """Executes one operation symbolically, which leaves its conditions on the path."""

    def __init__(self, operation: Operation, path: SymbolicPath, abstraction: Abstraction) -> None:
        self._operation = operation
        self._path = path
        self._abstraction = abstraction
        self._expressions = ExpressionConditions(path, self._abstraction, self._recursive_call)
        self._commands = CommandConditions(path, self._expressions)
        self._cycle_is_large = len(self._abstraction.cycle) > _LARGEST_FOLLOWED_CYCLE
        self._open_calls: list[_OpenCall] = []  # the first is that of `operation`
        self._claims_truth = False

    def state_conditions(self) -> None:
        """States that the subtypes can be gone through, and then the conditions of any call."""
        state_subtypes_defined(self._operation, self._path)
        self._path.steps += map(Range, self._operation.parameters)
        self._verify(self._operation, {})

    def state_conditions_and_truth(self) -> None:
        self._claims_truth = True
        self.state_conditions()

    def state_contract_conditions(self) -> None:
        self._path.steps += map(Range, self._operation.parameters)
        self._open_calls.append(_OpenCall(self._operation, []))
        for clause in self._operation.requires:
            self._expressions.assume(clause, {})
        self._postcondition_has_a_value(self._operation, {})

    def _verify(self, operation: Operation, arguments: Bindings) -> None:
        """States the conditions of one call: of its clauses, and of its body if it has one."""
        open_call = _OpenCall(operation, [])
        self._open_calls.append(open_call)
        open_call.measures = self._enter(operation, arguments)
        if self._cycle_is_large:
            # No caller follows the calls in these clauses, so they must decrease this measure.
            with self._path.scope(), self._path.stating_only({Topic.CALL_DECREASES}):
                self._enter(operation, arguments)
        # The body of a recursive call is under its own measure, so the first call stands for it.
        if operation is not self._operation or open_call is self._open_calls[0]:
            self._postcondition_has_a_value(operation, arguments)
            if isinstance(operation.contract, Choose) and not self._body_gives_a_result(operation):
                self._contract_can_be_met(operation, operation.contract.binder, arguments)
            if operation.body is not operation.contract:
                self._body_meets_contract(operation, arguments)
        self._open_calls.pop()

    def _enter(self, operation: Operation, arguments: Bindings) -> _Measures:
        """Assumes the precondition, and gives the values of the measures."""
        for clause in operation.requires:
            self._expressions.assume(clause, arguments)
        return self._expressions.non_negative_measures(operation.measures, arguments)

    def _postcondition_has_a_value(self, operation: Operation, arguments: Bindings) -> None:
        """Callers try every result against the postcondition, so it must have a value for each."""
        with self._path.scope():
            result = self._path.havoc(Variable("result", operation.result.type))
            for clause in operation.ensures:
                self._expressions.assume(clause, arguments | {operation.result: result})

    def _body_gives_a_result(self, operation: Operation) -> bool:
        """Whether the other conditions show that some result satisfies the postcondition. They
        don't if the body may never end, or if it relies on that very contract by recursion."""
        if operation.body is operation.contract or operation in self._abstraction.cycle:
            return False
        return is_known_to_end(operation)

    def _contract_can_be_met(
        self, operation: Operation, results: Binder, arguments: Bindings
    ) -> None:
        """Callers that see only the contract must have a result to choose."""
        with self._path.scope():
            with self._path.stated_elsewhere():
                possible = self._expressions.inhabited(results, arguments, operation.span)
            self._path.claim(Topic.CHOICE_POSSIBLE, operation.span, possible)

    def _body_meets_contract(self, operation: Operation, arguments: Bindings) -> None:
        """States the conditions of the body, and that its result satisfies each `ensures`."""
        path = self._path
        value = self._commands.result(operation.body, arguments)
        if self._claims_truth:
            path.claim(Topic.FOLLOWS_FROM_CONTRACTS, operation.span, value)
        result = path.define("result", operation.result.type, value)
        for clause in operation.ensures:
            with path.scope():
                with path.stated_elsewhere():
                    claim = self._expressions.clause(clause, arguments | {operation.result: result})
                path.claim(Topic.RESULT_CORRECT, clause.span, claim)

    def _recursive_call(self, call: Call) -> None:
        """Claims that wherever this call leads back to the operation, its measure is smaller."""
        path, callee, bound = self._path, call.operation, self._open_calls[0].measures
        if not bound or not path.wants(Topic.CALL_DECREASES):
            return
        arguments = argument_bindings(callee, call.arguments)
        with path.scope(), path.stating_only({Topic.CALL_DECREASES}):
            if callee is self._operation or self._cycle_is_large:
                claim = self._descends(callee, arguments, bound)
                path.claim(Topic.CALL_DECREASES, call.span, claim)
            if not self._cycle_is_large:
                self._follow(callee, arguments)

    def _follow(self, callee: Operation, arguments: Bindings) -> None:
        """Goes into a call, to find the calls of the operation that it makes in turn.

        The second nested call of one callee gets any arguments that a run could give it there. It
        then stands for all the deeper ones, which need not be followed.
        """
        nested = [open_call for open_call in self._open_calls[1:] if open_call.operation is callee]
        if len(nested) > 1:
            return
        if nested:
            arguments = self._any_arguments(callee)
        self._verify(callee, arguments)

    def _any_arguments(self, callee: Operation) -> Bindings:
        """Arguments that meet the precondition and decrease the measures that are in force. Other
        conditions claim both of each real call."""
        arguments = {parameter: self._path.havoc(parameter) for parameter in callee.parameters}
        with self._path.stated_elsewhere():
            for clause in callee.requires:
                self._expressions.assume(clause, arguments)
        for open_call in self._open_calls:
            if open_call.operation is callee and open_call.measures:
                self._path.assume(self._descends(callee, arguments, open_call.measures))
        return arguments

    def _descends(self, callee: Operation, arguments: Bindings, outer: _Measures) -> Expr:
        """The formula that says that each measure of a call is smaller than the `outer` one."""
        if len(callee.measures) != len(outer):
            return build.FALSE
        with self._path.stated_elsewhere():
            inner = [self._expressions.measure(measure, arguments) for measure in callee.measures]
        return build.conjunction(map(smaller, inner, outer))
