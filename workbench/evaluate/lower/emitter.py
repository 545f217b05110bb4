"""Writes kernel statements, one after another, into the block that is open."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Bag, Statement
from workbench.language import build, tree
from workbench.language.source import NOWHERE, Span
from workbench.language.tree import Expr, Variable
from workbench.language.types import Type

Use = Callable[[Expr], None]
"""Emits the statements that go on with a value, which it is given as a kernel expression."""

Action = Callable[[], None]
"""Emits some statements."""


class Emitter:
    """Its context managers open a nested block, and go back to the outer one afterwards."""

    def __init__(self) -> None:
        self._block: list[Statement] = []

    def emit(self, *statements: Statement) -> None:
        self._block += statements

    def assign(self, variable: Variable, value: Expr) -> None:
        self._block.append(kernel.Assign(variable, value))

    @contextmanager
    def block(self, statements: list[Statement] | None = None) -> Iterator[list[Statement]]:
        """Emit into the given list for a while, or into a new one."""
        outer, self._block = self._block, [] if statements is None else statements
        try:
            yield self._block
        finally:
            self._block = outer

    @contextmanager
    def when(self, condition: Expr) -> Iterator[kernel.If]:
        """Emit into the first branch of an `If`. Its other branch can be filled afterwards."""
        statement = kernel.If(condition, [])
        self.emit(statement)
        with self.block(statement.then):
            yield statement

    def only_if(self, condition: Expr, action: Action) -> None:
        with self.when(condition):
            action()

    def either(self, condition: Expr, then: Action, otherwise: Action) -> None:
        """Emit an `If`, or only the branch that a literal condition takes."""
        if isinstance(condition, tree.Literal):
            (then if condition.value else otherwise)()
            return
        with self.when(condition) as statement:
            then()
        with self.block(statement.otherwise):
            otherwise()

    def unless(self, condition: Expr, action: Action) -> None:
        self.only_if(build.negation(condition), action)

    def break_unless(self, condition: Expr) -> None:
        self.emit(kernel.If(build.negation(condition), [kernel.Break()]))

    @contextmanager
    def for_each(self, variable: Variable, domain: kernel.Domain) -> Iterator[None]:
        statement = kernel.For(variable, domain, [])
        self.emit(statement)
        with self.block(statement.body):
            yield

    @contextmanager
    def loop(self, span: Span = NOWHERE) -> Iterator[None]:
        statement = kernel.Loop([], span)
        self.emit(statement)
        with self.block(statement.body):
            yield

    def temporary(self, type: Type, initial: Expr | None = None) -> Variable:
        variable = Variable("t", type)
        if initial:
            self.assign(variable, initial)
        return variable

    def named(self, value: Expr) -> Expr:
        """The same value as a kernel expression that is cheap to repeat."""
        if isinstance(value, tree.Ref | tree.Literal):
            return value
        return build.ref(self.temporary(value.type, value))

    def new_bag(self, element: Type) -> Bag:
        bag = Bag(element)
        self.emit(kernel.ClearBag(bag))
        return bag

    def adding_to(self, bag: Bag) -> Use:
        return lambda value: self.emit(kernel.AddToBag(bag, value))

    def each_in(self, bag: Bag, use: Use) -> None:
        """Emit a loop that runs `use` for each value in the bag."""
        item = self.temporary(bag.element)
        with self.for_each(item, kernel.Contents(bag)):
            use(build.ref(item))
