"""The values of expressions under all choices, and the meaning of a call."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import TypeVar, assert_never

from workbench.interpreter import binders
from workbench.interpreter.commands import fitting_case, run_all
from workbench.interpreter.environment import Environment, Measured
from workbench.interpreter.operators import Undefined, applied, need, replaced
from workbench.language import tree
from workbench.language.limits import LimitExceeded
from workbench.language.tree import Expr, Measure, Operation
from workbench.language.types import IntType, MapType, SetType, TermType, TupleType, Type, Value
from workbench.language.values import (
    as_int,
    as_set,
    as_term,
    as_tuple,
    ascending,
    enumerate_values,
    height,
)

_DEEPEST_CALL = 2_000
_Item = TypeVar("_Item")


class Interpreter:
    """Evaluates expressions and calls.

    `watch` is called at every step, and raises to stop. Any method may raise `LimitExceeded`.
    """

    def __init__(self, watch: Callable[[], None] = lambda: None) -> None:
        self.watch = watch
        self._depth = 0

    def values(self, node: Expr, env: Environment) -> set[Value]:
        self.watch()
        match node:
            case tree.Literal():
                return {node.value}
            case tree.Ref():
                return {env.values[node.variable]}
            case tree.Apply():
                return {applied(node, given) for given in self._combined(node.operands, env)}
            case tree.Junction(connective="⇒", operands=(premise, conclusion)):
                premises = self.values(premise, env)
                return _union(self.values(conclusion, env) if p else {True} for p in premises)
            case tree.Junction():
                outcomes = (self.values(operand, env) for operand in node.operands)
                return binders.lazily(outcomes, neutral=node.connective == "∧")
            case tree.Field():
                return {as_tuple(whole)[node.index] for whole in self.values(node.subject, env)}
            case tree.WithField():
                pairs = self._combined([node.subject, node.value], env)
                return {replaced(whole, node.index, part) for whole, part in pairs}
            case tree.Construct():
                each = self._combined(node.arguments, env)
                return {(node.constructor.tag, *given) for given in each}
            case tree.Cast():
                found = self.values(node.value, env)
                need(all(self.is_of(value, node.type) for value in found))
                return found
            case tree.Call():
                each = self._combined(node.arguments, env)
                return _union(self.call(node.operation, given, env, node.direct) for given in each)
            case tree.Quantified():
                return binders.folded(self, node, env)
            case tree.Choose():
                return self._chosen(node, env)
            case tree.Always():
                return {self.holds(node.formula, env)}
            case tree.If():
                tests = self.values(node.condition, env)
                return _union(self.values(node.then if t else node.otherwise, env) for t in tests)
            case tree.Let():
                inner = (env.binding(node.variable, v) for v in self.values(node.value, env))
                return _union(self.values(node.body, each) for each in inner)
            case tree.Match():
                taken = [fitting_case(node.cases, t, env) for t in self.values(node.subject, env)]
                return _union(self.values(case.body, inner) for case, inner in taken)
            case tree.Assert():
                need(self.holds(node.condition, env))
                return self.values(node.body, env)
            case tree.Fail():
                raise Undefined
            case tree.Print():
                self._combined(node.values, env)
                return self.values(node.body, env)
            case tree.Check():
                return self._checked(node, env)
            case tree.Run():
                ends = run_all(self, node.commands, [env])
                return _union(self.values(node.result, end) for end in ends)
        assert_never(node)

    def holds(self, clause: Expr, env: Environment) -> bool:
        """A clause holds only if it is true under all choices."""
        return self.values(clause, env) == {True}

    def _combined(self, nodes: Sequence[Expr], env: Environment) -> Iterator[tuple[Value, ...]]:
        """Each combination of the nodes' values. All nodes are evaluated at once."""
        return self.watched(product(*[self.values(node, env) for node in nodes]))

    def watched(self, items: Iterable[_Item]) -> Iterator[_Item]:
        for item in items:
            self.watch()
            yield item

    def _chosen(self, node: tree.Choose, env: Environment) -> set[Value]:
        fitting, may_be_none = binders.choices(self, node.binder, env, node.taking)
        found = _union(self.values(node.body, inner) for inner in fitting)
        if not may_be_none:
            return found
        if node.otherwise is None:
            raise Undefined
        return found | self.values(node.otherwise, env)

    def call(
        self, operation: Operation, arguments: Sequence[Value], caller: Environment, direct: bool
    ) -> set[Value]:
        """The results of a call. It is under way, and so encloses other calls, from when its
        `requires` and its measures have been checked until its `ensures` have."""
        if self._depth > _DEEPEST_CALL:
            raise LimitExceeded(f"the interpreter nests at most {_DEEPEST_CALL:,} calls")
        self._depth += 1
        try:
            parameters = dict(zip(operation.parameters, arguments, strict=True))
            env = Environment(parameters, caller.enclosing)
            need(direct or all(self.holds(clause, env) for clause in operation.requires))
            now = self.measured(operation.measures, env, caller.enclosing.get(operation))
            env = Environment(parameters, {**caller.enclosing, operation: now})
            results = self.values(operation.body if direct else operation.seen_body, env)
            for result in results:
                ending = env.binding(operation.result, result)
                need(all(self.holds(clause, ending) for clause in operation.ensures))
                need(result is True or operation.kind != "theorem")
            return results
        finally:
            self._depth -= 1

    def measured(
        self, measures: Sequence[Measure], env: Environment, before: Measured | None
    ) -> Measured:
        """The values of the measures, which must not be negative, and smaller than `before`."""
        now = tuple(
            frozenset(tuple(map(as_int, parts)) for parts in self._combined(measure.parts, env))
            for measure in measures
        )
        need(all(min(parts) >= 0 for possible in now for parts in possible))
        need(before is None or all(max(a) < min(b) for a, b in zip(now, before, strict=True)))
        return now

    def _checked(self, node: tree.Check, env: Environment) -> set[Value]:
        (constants,) = self._combined(node.constants, env)
        types = [parameter.type for parameter in node.operation.parameters[len(constants) :]]
        if node.arguments is None:
            return {self._is_valid(node.operation, constants, self._every_combination(types))}
        sets = [as_set(collection) for collection in self.values(node.arguments, env)]
        lists = [[(item,) if len(types) == 1 else as_tuple(item) for item in one] for one in sets]
        return {self._is_valid(node.operation, constants, arguments) for arguments in lists}

    def _every_combination(self, types: Sequence[Type]) -> Iterator[tuple[Value, ...]]:
        if not types:
            yield ()
            return
        for first in self.members(types[0]):
            yield from ((first, *rest) for rest in self._every_combination(types[1:]))

    def _is_valid(
        self, operation: Operation, constants: tuple[Value, ...], inputs: Iterable[Sequence[Value]]
    ) -> bool:
        """No call encloses those that `check` makes."""
        try:
            for given in inputs:
                arguments = (*constants, *given)
                env = Environment(dict(zip(operation.parameters, arguments, strict=True)))
                need(all(self.is_of(value, p.type) for p, value in env.values.items()))
                if all(self.holds(clause, env) for clause in operation.requires):
                    self.call(operation, arguments, env, direct=True)
        except Undefined:
            return False
        return True

    def members(self, type: Type) -> Iterator[Value]:
        """The values of a type, in order. A subtype's condition is evaluated as it is needed."""
        candidates = enumerate_values(type.unconditional(), self.members)
        return (value for value in self.watched(candidates) if self._meets_conditions(value, type))

    def is_of(self, value: Value, type: Type) -> bool:
        return self._is_within_bounds(value, type) and self._meets_conditions(value, type)

    def _is_within_bounds(self, value: Value, type: Type) -> bool:
        match type:
            case IntType():
                return type.low <= as_int(value) <= type.high
            case SetType():
                return all(self.is_of(item, type.element) for item in ascending(as_set(value)))
            case TupleType():
                return all(map(self.is_of, as_tuple(value), type.items))
            case MapType():
                return all(self.is_of(cell, type.cell) for cell in as_tuple(value))
            case TermType():
                if height(value, type) > type.height:
                    return False
                constructor, arguments = as_term(value, type)
                return all(map(self.is_of, arguments, constructor.argument_types(type.height)))
        return True

    def _meets_conditions(self, value: Value, type: Type) -> bool:
        """No call encloses those that a subtype's condition makes."""
        outside = Environment()
        return all(self.call(test, [value], outside, False) == {True} for test in type.conditions)


def _union(sets: Iterable[set[Value]]) -> set[Value]:
    return set[Value]().union(*sets)
