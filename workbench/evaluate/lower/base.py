"""The state of lowering one program, and what its three layers ask of each other."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from workbench.evaluate import kernel
from workbench.evaluate.facts import Facts
from workbench.evaluate.kernel import BagType, Function, Statement
from workbench.evaluate.prepare.simplify import Preparer
from workbench.language import build, tree
from workbench.language.tree import Expr, Operation, Variable
from workbench.language.types import Type

Use = Callable[[Expr], None]
"""Emits the statements that go on with a value."""

_WORTH_MEMOIZING = 100


class Target:
    """What a tier wants done differently. These answers are those for Python."""

    def expansion(self, node: tree.Apply) -> Expr | None:
        """What to evaluate in place of an operator that the tier doesn't have."""
        return None

    def fits_vectors(self, node: tree.Quantified) -> bool:
        """Whether the tier takes this pure quantifier as an expression."""
        return False


class Lowering(ABC):
    def __init__(self, preparer: Preparer, target: Target) -> None:
        self.preparer = preparer
        self.target = target
        self.facts = Facts()
        self.functions: dict[Operation, Function] = {}
        self._unfinished: list[Operation] = []
        self._block: list[Statement] = []

    @abstractmethod
    def value(self, node: Expr) -> Expr:
        """Emit what a choice-free expression needs, and give the kernel expression that is left."""

    @abstractmethod
    def each(self, node: Expr, use: Use) -> None:
        """Emit `use`, once, so that it runs for each value that the expression may have."""

    @abstractmethod
    def into(self, node: Expr, use: Use) -> None:
        """Like `each`, for a `use` that is short enough to be emitted several times."""

    @abstractmethod
    def run(self, node: tree.Run, use: Callable[[], None]) -> None:
        """Emit the commands, and `use` once, so that it runs in each state they may end in."""

    def emit(self, *statements: Statement) -> None:
        self._block += statements

    @contextmanager
    def block(self, statements: list[Statement] | None = None) -> Iterator[list[Statement]]:
        """Emit into a list of its own."""
        outer, self._block = self._block, [] if statements is None else statements
        try:
            yield self._block
        finally:
            self._block = outer

    @contextmanager
    def when(self, condition: Expr) -> Iterator[kernel.When]:
        statement = kernel.When(condition, [])
        self.emit(statement)
        with self.block(statement.then):
            yield statement

    @contextmanager
    def loop(self, variable: Variable, domain: kernel.Domain) -> Iterator[None]:
        statement = kernel.Each(variable, domain, [])
        self.emit(statement)
        with self.block(statement.body):
            yield

    def temporary(self, type: Type, initial: Expr | None = None) -> Variable:
        variable = Variable("t", type)
        if initial:
            self.emit(kernel.Put(variable, initial))
        return variable

    def named(self, value: Expr) -> Expr:
        """A kernel expression that is cheap to repeat."""
        if isinstance(value, tree.Ref | tree.Literal):
            return value
        return build.ref(self.temporary(value.type, value))

    def new_bag(self, element: Type) -> Variable:
        bag = Variable("bag", BagType(element))
        self.emit(kernel.Open(bag))
        return bag

    def adding_to(self, bag: Variable) -> Use:
        return lambda value: self.emit(kernel.Add(bag, value))

    def each_in(self, bag: Variable, use: Use) -> None:
        assert isinstance(bag.type, BagType)
        item = self.temporary(bag.type.element)
        with self.loop(item, kernel.Elements(build.ref(bag))):
            use(build.ref(item))

    def invoke(
        self, operation: Operation, arguments: list[Expr], catching: bool = False
    ) -> Variable:
        if operation not in self.functions:
            call = build.call(operation, ())
            type = BagType(call.type) if self.facts.chooses(call) else call.type
            self.functions[operation] = Function(
                operation.parameters,
                Variable("result", type),
                memoized=self.facts.cost(call) >= _WORTH_MEMOIZING and not self.facts.prints(call),
                recursive=self.facts.is_recursive(operation),
            )
            self._unfinished.append(operation)
        function = self.functions[operation]
        result = self.temporary(function.result.type)
        self.emit(kernel.Invoke(result, function, tuple(arguments), catching))
        return result

    def define(self, function: Function, body: Expr) -> None:
        with self.block(function.body):
            if isinstance(function.result.type, BagType):
                self.emit(kernel.Open(function.result))
                self.into(body, self.adding_to(function.result))
            else:
                self.emit(kernel.Put(function.result, self.value(body)))

    def finish(self, main: Function, watched: tuple[Variable, ...] = ()) -> kernel.Program:
        while self._unfinished:
            operation = self._unfinished.pop()
            self.define(self.functions[operation], operation.body)
        return kernel.Program(main, list(self.functions.values()), watched)
