"""The values of expressions and the members of subtypes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import prod

from workbench.evaluate.control import Aborted, Host
from workbench.evaluate.lower.programs import lower_expression
from workbench.evaluate.lower.target import Target
from workbench.evaluate.prepare.measures import NO_CALLS, EnclosingCalls
from workbench.evaluate.python.compiler import compile_program
from workbench.language import build
from workbench.language.definedness import membership
from workbench.language.limits import LimitExceeded
from workbench.language.model import EvaluationError
from workbench.language.traversal import subtype_conditions
from workbench.language.tree import Expr, Variable
from workbench.language.types import (
    HUGE,
    MapType,
    SetType,
    TupleType,
    Type,
    Value,
    capped_power,
    count,
    parts,
)
from workbench.language.values import ascending, enumerate_values

_KEPT_MEMBERS = 2**14
_COUNTED_MEMBERS = 2**12
_TESTS_PER_WATCH = 64
Bindings = Mapping[Variable, Value]
NO_BINDINGS: Bindings = {}


class Evaluator:
    """Computes values in Python, outside any goal. `watch` is called every so often, and raises to
    stop. `output` gets what `print` writes."""

    def __init__(
        self, watch: Callable[[], None] | None = None, output: Callable[[str], None] | None = None
    ) -> None:
        self.watch = watch or (lambda: None)
        self._host = Host(lambda _: self.watch(), output or (lambda _: None), self.members)
        self._members: dict[Type, tuple[Value, ...]] = {}
        self._tests: dict[Type, Callable[..., list[Value]]] = {}

    def compile(
        self, expression: Expr, variables: Sequence[Variable], enclosing: EnclosingCalls = NO_CALLS
    ) -> Callable[..., list[Value]]:
        """A function from the variables' values to all that the expression may have, ascending.
        The measures of the calls that it makes must go below those of the `enclosing` ones."""
        program = lower_expression(expression, variables, Target(), enclosing)
        main = compile_program(program, self._host)

        def values(*arguments: Value) -> list[Value]:
            try:
                return ascending(main(*arguments))
            except Aborted as aborted:
                assert aborted.fault is not None
                raise EvaluationError(aborted.fault.span, aborted.message()) from None

        return values

    def values(self, expression: Expr, bindings: Bindings = NO_BINDINGS) -> list[Value]:
        return self.compile(expression, list(bindings))(*bindings.values())

    def members(self, type: Type) -> Iterable[Value]:
        """The values of a type, in order. A subtype's error is raised where it is reached."""
        if not type.conditions:
            return enumerate_values(type, self.members)
        if count(type) > _KEPT_MEMBERS:
            return self._filtered(type)
        if type not in self._members:
            try:
                self._members[type] = tuple(self._filtered(type))
            except (EvaluationError, LimitExceeded):
                return self._filtered(type)  # the error waits for a caller that gets that far
        return self._members[type]

    def forget(self) -> None:
        """Drop what is remembered of subtypes, because an operation's definition has changed."""
        self._members.clear()
        self._tests.clear()

    def exact_count(self, type: Type) -> int:
        """The number of values, or `HUGE` where subtypes make counting them costly."""
        if not subtype_conditions(type):
            return count(type)
        if count(type) <= _COUNTED_MEMBERS and (type.conditions or not parts(type)):
            return sum(1 for _ in self.members(type))
        match type:
            case SetType(conditions=()):
                return capped_power(2, self.exact_count(type.element))
            case MapType(conditions=()):
                return capped_power(self.exact_count(type.cell), len(type.keys))
            case TupleType(conditions=()):
                return prod(map(self.exact_count, type.items))
        return HUGE

    def _filtered(self, type: Type) -> Iterator[Value]:
        base = type.unconditional()
        if type not in self._tests:
            value = Variable("value", base)
            self._tests[type] = self.compile(membership(build.ref(value), type), [value])
        test = self._tests[type]
        for number, candidate in enumerate(self.members(base)):
            if number % _TESTS_PER_WATCH == 0:
                self.watch()
            if test(candidate) == [True]:
                yield candidate
