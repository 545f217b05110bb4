"""What the rules of lowering share while they lower one program.

The rules for values, choices and commands need each other. They call each other through a
`Lowering`, so that their modules don't have to import each other.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from workbench.evaluate import kernel
from workbench.evaluate.facts import Facts
from workbench.evaluate.kernel import Bag, Function
from workbench.evaluate.lower.emitter import Action, Emitter, Use
from workbench.evaluate.lower.target import Target
from workbench.evaluate.prepare.simplify import Preparer
from workbench.language import build, tree
from workbench.language.tree import Expr, Operation, Variable
from workbench.language.types import Type

_DEEPEST_EXPRESSION = 30  # Python's parser has a limit


class Rules(NamedTuple):
    """The functions behind the methods of `Lowering` that have the same names."""

    value: Callable[[Lowering, Expr], Expr]
    each: Callable[[Lowering, Expr, Use], None]
    into: Callable[[Lowering, Expr, Use], None]
    run: Callable[[Lowering, tree.Run, Action], None]


class Lowering:
    """Turns prepared trees, in which every check is written out, into one kernel program."""

    def __init__(
        self,
        rules: Rules,
        preparer: Preparer,
        target: Target,
        facts: Facts | None = None,
        finished: dict[Operation, Function] | None = None,
    ) -> None:
        """`finished` has functions that other programs for this target have lowered already."""
        self.code = Emitter()
        self.facts = facts or Facts()
        self.preparer = preparer
        self.target = target
        self.subtype_tests: dict[Type, Operation] = {}
        self._rules = rules
        self._finished = {} if finished is None else finished
        self._functions: dict[Operation, Function] = {}
        self._unfinished: list[Operation] = []
        self._depth = 0

    def value(self, node: Expr) -> Expr:
        """Emit what a choice-free expression needs, and give the kernel expression that is left."""
        if type(node) is tree.Ref or type(node) is tree.Literal:
            return node
        self._depth += 1
        result = self._rules.value(self, node)
        is_deep = self._depth % _DEEPEST_EXPRESSION == 0
        self._depth -= 1
        return self.code.named(result) if is_deep else result

    def each(self, node: Expr, use: Use) -> None:
        """Emit `use`, once, so that it runs for each value that the expression may have."""
        self._rules.each(self, node, use)

    def into(self, node: Expr, use: Use) -> None:
        """Like `each`, for a `use` that is short enough to be emitted several times."""
        self._rules.into(self, node, use)

    def run(self, node: tree.Run, then: Action) -> None:
        """Emit the commands, and `then` once, so that it runs in each state they may end in."""
        self._rules.run(self, node, then)

    def bind_at_random(self, binder: tree.Binder, found: Variable) -> None:
        """Emit what gives the variables random values that fit, and sets `found` if any do."""
        raise AssertionError("only the search for random counterexamples makes random choices")

    def each_of(self, nodes: Sequence[Expr], use: Callable[[list[Expr]], None]) -> None:
        """Like `each`, for every combination of the values of several expressions."""
        values: list[Expr] = []

        def go_on() -> None:
            while len(values) < len(nodes) and not self.facts.chooses(nodes[len(values)]):
                values.append(self.value(nodes[len(values)]))
            if len(values) == len(nodes):
                use(values)
            else:
                self.each(nodes[len(values)], take)

        def take(value: Expr) -> None:
            values.append(value)
            go_on()

        go_on()

    def collected(self, node: Expr) -> Bag:
        """Emit what fills a new bag with the values that the expression may have."""
        bag = self.code.new_bag(node.type)
        self.into(node, self.code.adding_to(bag))
        return bag

    def invoke(
        self, operation: Operation, arguments: Sequence[Expr], catching: bool = False
    ) -> Variable | Bag:
        """Emit a call. Its result is a bag if the operation makes choices."""
        function = self._finished.get(operation) or self._function(operation)
        own = function.result
        result = Bag(own.element) if isinstance(own, Bag) else self.code.temporary(own.type)
        self.code.emit(kernel.Invoke(result, function, tuple(arguments), catching))
        return result

    def _function(self, operation: Operation) -> Function:
        if operation not in self._functions:
            facts, call = self.facts, build.call(operation, ())
            # The cycle through a subtype's test is not in the prepared trees, so facts miss it.
            is_subtype_test = operation in self.subtype_tests.values()
            is_costly = self.target.is_worth_memoizing(operation, facts.cost(call))
            self._functions[operation] = Function(
                operation.parameters,
                Bag(call.type) if facts.chooses(call) else Variable("result", call.type),
                memoized=is_costly and not facts.prints(call),
                recursive=facts.is_recursive(operation) or is_subtype_test,
                span=operation.span,
            )
            self._unfinished.append(operation)
        return self._functions[operation]

    def define(self, function: Function, body: Expr) -> None:
        with self.code.block(function.body):
            if isinstance(function.result, Bag):
                self.code.emit(kernel.ClearBag(function.result))
                self.into(body, self.code.adding_to(function.result))
            else:
                self.code.assign(function.result, self.value(body))

    def finish(self, main: Function, watched: tuple[Variable, ...] = ()) -> kernel.Program:
        """Lower the functions that `main` calls, however indirectly."""
        while self._unfinished:
            operation = self._unfinished.pop()
            self.define(self._functions[operation], operation.body)
        self._finished.update(self._functions)
        return kernel.Program(main, _called_from(main), watched)


def _called_from(main: Function) -> list[Function]:
    found: dict[Function, None] = {}
    pending = [main]
    while pending:
        for call in kernel.calls(pending.pop()):
            if call.function not in found:
                found[call.function] = None
                pending.append(call.function)
    return list(found)
