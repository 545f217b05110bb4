"""The small imperative language that both tiers compile. It has no choices and no implicit checks.

Its expressions are those of the typed tree that can't fail here: `Literal`, `Ref`, `Apply`,
`Junction`, `If`, `Field`, `WithField`, `Construct`, and the nodes below. For machine code there
are also quantifiers that fit vector instructions, with `Let` inside them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from workbench.language.tree import Expr, ExprNode, Fault, Variable
from workbench.language.types import Constructor, Type, count


@dataclass(frozen=True)
class BagType(Type):
    """The values that something may have under all choices. Unlike a set it needs no room for
    the values that it lacks, has no order, and may hold a value twice."""

    element: Type


@dataclass(eq=False, slots=True)
class Unset(ExprNode):
    """Any value; nothing depends on which."""


@dataclass(eq=False, slots=True)
class IsMadeBy(ExprNode):
    subject: Expr
    constructor: Constructor


@dataclass(eq=False, slots=True)
class Argument(ExprNode):
    subject: Expr
    constructor: Constructor
    index: int


@dataclass(eq=False, slots=True)
class IsEmpty(ExprNode):
    subject: Expr  # a bag


@dataclass(slots=True)
class Whole:
    type: Type  # without conditions of its own


@dataclass(slots=True)
class Between:
    low: Expr
    high: Expr


@dataclass(slots=True)
class Elements:
    collection: Expr  # a set or a bag
    ordered: bool = False


@dataclass(slots=True)
class Subsets:
    whole: Expr
    sizes: tuple[Expr, Expr] | None


Domain = Whole | Between | Elements | Subsets


@dataclass(slots=True)
class Put:
    variable: Variable
    value: Expr


@dataclass(slots=True)
class When:
    condition: Expr
    then: list[Statement]
    otherwise: list[Statement] = field(default_factory=list)


@dataclass(slots=True)
class Each:
    variable: Variable
    domain: Domain
    body: list[Statement]


@dataclass(slots=True)
class Repeat:
    body: list[Statement]


@dataclass(slots=True)
class Stop:
    """Leaves the innermost loop."""


@dataclass(slots=True)
class Abort:
    """Ends the program with an error whose values are kernel expressions, or with a false claim."""

    fault: Fault | None


@dataclass(slots=True)
class Invoke:
    result: Variable
    function: Function
    arguments: tuple[Expr, ...]
    catching: bool = False  # an error makes the result false


@dataclass(slots=True)
class Open:
    """Makes a bag or a set empty, ready for `Add`."""

    variable: Variable


@dataclass(slots=True)
class Add:
    variable: Variable
    value: Expr


@dataclass(slots=True)
class Close:
    """Makes a value of a set that was opened."""

    variable: Variable


@dataclass(slots=True)
class Swap:
    first: Variable
    second: Variable


@dataclass(slots=True)
class Output:
    template: str | None
    values: tuple[Expr, ...]


@dataclass(slots=True)
class Reached:
    """Reports that all inputs from the start of this run to before this position are done."""

    position: Expr


Statement = (
    Put
    | When
    | Each
    | Repeat
    | Stop
    | Abort
    | Invoke
    | Open
    | Add
    | Close
    | Swap
    | Output
    | Reached
)


@dataclass(eq=False)
class Function:
    parameters: tuple[Variable, ...]
    result: Variable  # a bag, if the function makes choices
    body: list[Statement] = field(default_factory=list)
    memoized: bool = False
    recursive: bool = False


@dataclass
class Program:
    main: Function
    functions: list[Function]
    watched: tuple[Variable, ...] = ()
    """Variables of `main` whose values at an `Abort` are reported."""


def statements(block: Sequence[Statement]) -> Iterator[Statement]:
    """All of them, nested ones too."""
    pending = list(block)
    while pending:
        statement = pending.pop()
        yield statement
        if isinstance(statement, When):
            pending += statement.then + statement.otherwise
        elif isinstance(statement, Each | Repeat):
            pending += statement.body


def bags(function: Function) -> list[Variable]:
    """The bags that it opens, or has other functions fill."""
    found: dict[Variable, None] = {}
    for statement in statements(function.body):
        if isinstance(statement, Open | Invoke):
            found[statement.variable if isinstance(statement, Open) else statement.result] = None
    return [variable for variable in found if isinstance(variable.type, BagType)]


def may_take_long(loop: Each | Repeat, quick_rounds: int) -> bool:
    """Whether a loop must look up now and then, to be cancelled in time."""
    if isinstance(loop, Repeat) or count(loop.variable.type) > quick_rounds:
        return True
    return any(isinstance(inner, Each | Repeat | Invoke) for inner in statements(loop.body))
