"""Expressions as a proof sees them: some calls by their contracts only, and no assertions.

Wherever an expression has values, its abstraction has them too, and it may have more. So a clause
holds if its abstraction is true under all choices. The reverse is false: what may be assumed of a
clause that holds is its `hypothesis`.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from workbench.goals.conditions.hypotheses import Hypotheses
from workbench.goals.conditions.path import Bindings, SymbolicPath, as_type
from workbench.goals.formulas import all_hold
from workbench.language import build, tree
from workbench.language.choices import Taking
from workbench.language.copying import with_fresh_variables
from workbench.language.traversal import map_children, walk
from workbench.language.tree import Call, Expr, Operation, Variable


class Abstraction:
    """What the proof of one operation knows of those that it calls."""

    def __init__(self, subject: Operation, path: SymbolicPath) -> None:
        effects = path.effects
        self.cycle = frozenset(effects.cycle(subject))
        """The operations that the subject reaches and that reach it in turn."""
        self._effects = effects
        self._contracts = path.contracts
        self._unfolding: set[Operation] = set()  # those whose clauses are being abstracted
        self._copies: dict[Operation, Operation] = {}
        self._approximations: set[Variable | Operation] = set()
        self._callees: dict[Variable, Operation] = {}  # by the variable for a call's result
        self._hypotheses = Hypotheses(effects, self._approximations)

    def by_contract(self, operation: Operation) -> bool:
        """Whether a call stands for any result that the postcondition allows. Inside an
        operation's own contract it stays a real call, or the unfolding would never end."""
        if operation in self._unfolding:
            return False
        return operation.contract is not None or self._is_hidden(operation)

    def abstract(self, expression: Expr, bindings: Bindings) -> Expr:
        """The expression in the variables of the path, with its calls abstracted. Assertions are
        dropped, because each has a condition of its own."""

        def visit(node: Any) -> Any:
            match node:
                case tree.Ref() if node.variable in bindings:
                    return replace(bindings[node.variable], span=node.span)
                case tree.Assert() | tree.Print():
                    return visit(node.body)
                case Call():
                    return self.call(map_children(node, visit))
            return map_children(node, visit)

        result: Expr = visit(expression)
        return result

    def call(self, call: Call) -> Expr:
        """The abstraction of a call whose arguments are abstract already. A theorem is true
        wherever its call has a value."""
        operation = call.operation
        if operation.kind == "theorem":
            return replace(build.TRUE, span=call.span)
        if not self.by_contract(operation):
            return replace(call, operation=self._by_body(operation))

        def any_result(arguments: list[Expr]) -> Expr:
            result = Variable(result_name(operation), call.type)
            self._callees[result] = operation
            promise = self.postcondition(operation, arguments, build.ref(result))
            # The call of a modular operation really is this choice, unless its filter is inexact.
            taking: Taking = "all"
            if not operation.contract or self._reaches_hidden(operation.ensures):
                self._approximations.add(result)
            elif isinstance(operation.contract, tree.Choose):
                taking = operation.contract.taking
            binder = build.over(result, filter=promise if operation.ensures else None)
            return tree.Choose(call.type, call.span, binder, build.ref(result), None, taking)

        return build.sharing(call.arguments, any_result, "argument")

    def results_in(self, expressions: Sequence[Expr]) -> dict[Variable, Operation]:
        """The results that abstract expressions know by contract only, each with its callee."""
        if not self._callees:
            return {}
        found: dict[Variable, Operation] = {}
        entered: set[Operation] = set()
        pending = list(expressions)
        while pending:
            for node in walk(pending.pop()):
                if isinstance(node, tree.Choose):
                    chosen = node.binder.variables
                    found |= {v: self._callees[v] for v in chosen if v in self._callees}
                elif isinstance(node, Call) and node.operation not in entered:
                    entered.add(node.operation)
                    if node.operation in self._approximations:
                        pending.append(node.operation.body)
        return found

    def precondition(self, operation: Operation, arguments: Sequence[Expr]) -> Expr:
        """A formula to claim: wherever it is true, the real precondition holds."""
        bindings = argument_bindings(operation, arguments)
        return all_hold(self._unfolded(operation, operation.requires, bindings), self._effects)

    def postcondition(self, operation: Operation, arguments: Sequence[Expr], result: Expr) -> Expr:
        """A formula to assume: it is true wherever the real postcondition holds."""
        bindings = argument_bindings(operation, arguments) | {operation.result: result}
        clauses = self._unfolded(operation, operation.ensures, bindings)
        return all_hold(map(self.hypothesis, clauses), self._effects)

    def hypothesis(self, clause: Expr) -> Expr:
        """For an abstract clause, a formula that holds wherever the real clause does."""
        return self._hypotheses.of(clause)

    def _unfolded(
        self, operation: Operation, clauses: Sequence[Expr], bindings: Bindings
    ) -> list[Expr]:
        """The abstract clauses of a callee. The call may be inside these very clauses, with their
        bound variables as its arguments, so each unfolding binds new ones."""
        if any(map(self._effects.may_fail, clauses)):
            self._contracts[operation] = None
        with self._inside_contract(operation):
            return [self.abstract(with_fresh_variables(clause), bindings) for clause in clauses]

    @contextmanager
    def _inside_contract(self, operation: Operation) -> Iterator[None]:
        before = self._unfolding
        self._unfolding = before | {operation}
        yield
        self._unfolding = before

    def _by_body(self, operation: Operation) -> Operation:
        """The function to call. If it uses procedures, that is a copy with an abstract body, so
        that it reveals no more of them than a direct call would."""
        reached = self._effects.reachable(operation)
        # If it leads back to a contract that is being unfolded, its copy may be unfinished, and
        # the effects of an unfinished copy would be remembered wrongly.
        leads_back = not self._unfolding.isdisjoint({operation, *reached})
        if leads_back or not any(map(self._is_hidden, reached)):
            return operation
        if operation not in self._copies:
            copy = self._copies[operation] = replace(operation, ensures=())
            self._approximations.add(copy)
            copy.body = self.abstract(operation.body, {})
        return self._copies[operation]

    def _is_hidden(self, operation: Operation) -> bool:
        """Whether a run evaluates its body, while a proof knows only its contract."""
        return not operation.contract and (operation.kind == "proc" or operation in self.cycle)

    def _reaches_hidden(self, clauses: Sequence[Expr]) -> bool:
        return any(map(self._is_hidden, self._effects.reached_by(*clauses)))


def argument_bindings(operation: Operation, arguments: Sequence[Expr]) -> Bindings:
    """Binds the parameters to the arguments, which must make no choice."""
    return {p: as_type(a, p.type) for p, a in zip(operation.parameters, arguments, strict=True)}


def result_name(operation: Operation) -> str:
    """What counterexamples call the result of a call that is known by its contract."""
    return f"{operation.name}_result"
