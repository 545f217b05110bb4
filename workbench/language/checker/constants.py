"""Computes constants and bounds, turning what goes wrong into diagnostics."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice

from workbench.language import build, limits
from workbench.language.checker.provisional import rely_on
from workbench.language.checker.scope import Scope
from workbench.language.chosen import ChosenConstant, Lifting, under_all_constants
from workbench.language.definedness import membership
from workbench.language.diagnostics import Rejection, ValueRejection
from workbench.language.effects import Effects
from workbench.language.intervals import bounds
from workbench.language.limits import LimitExceeded
from workbench.language.model import Calculator, EvaluationError
from workbench.language.source import Span
from workbench.language.traversal import free_variables, walk
from workbench.language.tree import (
    Apply,
    Choose,
    Expr,
    Literal,
    Op,
    Variable,
)
from workbench.language.types import IntType, Type, Value, interval
from workbench.language.values import as_int, as_set, as_tuple


class Constants:
    """Computes what one declaration needs while it is checked."""

    def __init__(self, scope: Scope, calculator: Calculator) -> None:
        self._scope = scope
        self._calculator = calculator

    def bound(self, expression: Expr) -> int:
        """The one value of an integer expression."""
        if isinstance(expression, Literal) and bounds(expression).bounded:
            return as_int(expression.value)
        self.refuse_chosen(expression, "a bound")
        if variables := free_variables(expression):
            message = f"a bound must be constant, but `{variables[0].name}` has no fixed value"
            raise Rejection(expression.span, message)
        values = self._values(expression, "this bound")
        if len(values) > 1:
            raise Rejection(expression.span, "a bound must have one value, but this has several")
        bound = as_int(values[0])
        if abs(bound) > 2**limits.BOUND_BITS:
            message = f"this bound is past the limit of 2^{limits.BOUND_BITS}"
            raise ValueRejection(expression.span, message)
        return bound

    def refuse_chosen(self, expression: Expr, what: str) -> None:
        """Reject the expression, which stands for `what`, if it reads a chosen constant."""
        if read := Lifting(self._scope.model.chosen).read_by([expression]):
            name = read[0].variable.name
            message = f"{what} can't depend on `{name}`, which is chosen among several values"
            raise Rejection(expression.span, message)

    def define(self, name: str, span: Span, expression: Expr) -> Expr:
        """What the constant's name stands for: a literal, or a variable if it is chosen."""
        chosen = self._scope.model.chosen
        earlier = tuple(constant.variable for constant in Lifting(chosen).needed_by([expression]))
        together = build.apply(Op.TUPLE, *map(build.ref, earlier), expression, span=span)

        def compute() -> list[Value]:
            closed = under_all_constants(together if earlier else expression, chosen)
            found = self._values(closed, f"`{name}`")
            return found if earlier else [(value,) for value in found]

        found = self._lasting(compute, expression.type, span, f"the value of `{name}`")
        valuations = frozenset(map(as_tuple, found))
        values = list({valuation[-1] for valuation in valuations})
        type = expression.type
        if isinstance(type, IntType):
            type = interval(min(map(as_int, values)), max(map(as_int, values)))
        if len(values) == 1:
            return Literal(type, span, values[0], name)
        if len(valuations) > limits.CHOSEN_VALUES:
            message = f"`{name}` may take more values than the limit of {limits.CHOSEN_VALUES:,}"
            raise ValueRejection(span, message)
        variable = Variable(name, type, span)
        chosen.append(ChosenConstant(variable, earlier, valuations))
        return build.ref(variable)

    def always_holds(self, formula: Expr, what: str) -> bool:
        """Whether a formula, which stands for `what`, is true under all choices and constants."""
        return self._values(under_all_constants(formula, self._scope.model.chosen), what) == [True]

    def some_member(self, type: Type, span: Span) -> Value | None:
        """A value of a subtype, or None if it has none."""
        value = Variable("value", type.unconditional())  # engines take any type to have values
        binder = build.over(value, filter=membership(build.ref(value), type))
        found = build.apply(Op.SET, build.ref(value))
        nothing = Literal(found.type, span, frozenset())
        first = Choose(found.type, span, binder, found, nothing, taking="first")
        (members,) = self._values(first, "this type")
        return next(iter(as_set(members)), None)

    def first_members(self, type: Type, how_many: int, span: Span) -> list[Value]:
        """The keys of a map, or as many of them as it takes to see that they are too many."""

        def compute() -> list[Value]:
            with _reporting(span, "this type"):
                return list(islice(self._calculator.members(type), how_many))

        return self._lasting(compute, type, span, "the keys of this map")

    def _lasting(
        self, compute: Callable[[], list[Value]], type: Type, span: Span, what: str
    ) -> list[Value]:
        """What `compute` gives. A definition that changes it by changing `type` is rejected."""
        values = compute()

        def confirm() -> None:
            if compute() != values:
                raise Rejection(span, f"{what} would change")

        rely_on(self._scope.model, type, confirm)
        return values

    def _values(self, expression: Expr, what: str) -> list[Value]:
        """The values of a closed expression under all choices. `what` names it in an error."""
        type = expression.type
        if (
            isinstance(type, IntType)
            and type.low == type.high
            and all(isinstance(node, Literal | Apply) for node in walk(expression))
            and Effects().is_pure(expression)
        ):
            return [type.low]  # interval analysis has done the work
        with _reporting(expression.span, what):
            return self._calculator.values(expression)


@contextmanager
def _reporting(span: Span, what: str) -> Iterator[None]:
    try:
        yield
    except EvaluationError as error:
        raise ValueRejection(span, f"{what} can't be computed: {error.message}") from None
    except LimitExceeded as error:
        raise ValueRejection(span, f"{what} can't be computed: {error}") from None
    except MemoryError:
        raise ValueRejection(span, f"{what} can't be computed within the memory limit") from None
