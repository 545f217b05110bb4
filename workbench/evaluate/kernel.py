"""The small imperative language that both tiers compile. It has no choices and no implicit checks.

Its expressions are those of the typed tree that can't fail here: `Literal`, `Ref`, `Apply`,
`Junction` (but no `⇒`), `If`, `Field`, `WithField` and `Construct`. For machine code there are also
*vector loops*: pure `Quantified` nodes, which may have `Let` inside them.

An expression has one value. What may have several is kept in a `Bag`, which is no expression.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import assert_never

from workbench.language.source import NOWHERE, Span
from workbench.language.tree import Expr, Fault, Variable
from workbench.language.types import Constructor, Type, count, interval


@dataclass(eq=False, slots=True)
class Bag:
    """A place for the values that something may have under all choices.

    Unlike a set it needs no room for the values that it lacks, and has no order. It drops most
    duplicates, but may hold a value twice. Only statements can read or change it.
    """

    element: Type


NUMBER = interval(0, 2**32 - 1)
"""The type of the numbers in tables and logs."""


@dataclass(eq=False, slots=True)
class Table:
    """Numbers values from 0 in the order in which they are entered, and keeps an *origin* for each.
    Like a log it outlasts a run of its program, and the host can read it."""

    element: Type


class Log:
    """A list of numbers that only grows."""


@dataclass(slots=True)
class Whole:
    """All values of a type that has no conditions of its own, in order."""

    type: Type


@dataclass(slots=True)
class Between:
    """The integers from `low` to `high`, ascending."""

    low: Expr
    high: Expr


@dataclass(slots=True)
class Elements:
    """The elements of a set: ascending if `ordered`, and otherwise in any order."""

    collection: Expr
    ordered: bool


@dataclass(slots=True)
class Subsets:
    """The subsets of a set, in order; only those from a least to a greatest size, if given."""

    whole: Expr
    sizes: tuple[Expr, Expr] | None


@dataclass(slots=True)
class Contents:
    """The values in a bag, in any order. The loop must not change that bag."""

    bag: Bag


@dataclass(slots=True)
class Entries:
    """The values in a table from the number `first` on, with those that the loop itself enters."""

    table: Table
    first: Expr


Domain = Whole | Between | Elements | Subsets | Contents | Entries


@dataclass(slots=True)
class Assign:
    variable: Variable
    value: Expr


@dataclass(slots=True)
class Havoc:
    """Leaves anything in a variable. It may be copied, but no result may depend on it."""

    variable: Variable


@dataclass(slots=True)
class If:
    condition: Expr
    then: list[Statement]
    otherwise: list[Statement] = field(default_factory=list)


@dataclass(slots=True)
class SwitchCase:
    """Assigns the arguments of a term to the `variables`, if there are any, and runs `body`."""

    constructor: Constructor | None  # only the last case may have none
    variables: tuple[Variable, ...]
    body: list[Statement]


@dataclass(slots=True)
class Switch:
    """Runs the case whose constructor made the subject. The last one is taken without a test."""

    subject: Expr  # a variable or a literal
    cases: list[SwitchCase]


@dataclass(slots=True)
class For:
    """Runs `body` for each value of a domain, which is evaluated once beforehand."""

    variable: Variable
    domain: Domain
    body: list[Statement]


@dataclass(slots=True)
class Loop:
    """Runs `body` again and again, until it breaks."""

    body: list[Statement]
    span: Span = NOWHERE  # of the command that it stands for


@dataclass(slots=True)
class Break:
    """Leaves the innermost `For` or `Loop`."""


@dataclass(slots=True)
class BreakIfEmpty:
    bag: Bag


@dataclass(slots=True)
class Abort:
    """Ends the program with an error whose values are kernel expressions, or with a false claim."""

    fault: Fault | None


@dataclass(slots=True)
class Invoke:
    """Calls a function. `result` is a bag exactly if the function's own result is one. Nothing may
    be added to that bag afterwards, since a memo may hold it."""

    result: Variable | Bag
    function: Function
    arguments: tuple[Expr, ...]
    catching: bool = False  # an `Abort` in the call makes the result, a variable, false


@dataclass(slots=True)
class BeginSet:
    """Starts to collect a set. Sets that are collected at once must end in reverse order."""

    variable: Variable


@dataclass(slots=True)
class AddToSet:
    variable: Variable
    value: Expr


@dataclass(slots=True)
class EndSet:
    """Gives the variable the set that was collected; it can't be read before."""

    variable: Variable


@dataclass(slots=True)
class ClearBag:
    """Makes a bag empty. This or an `Invoke` comes before any other use of a bag."""

    bag: Bag


@dataclass(slots=True)
class AddToBag:
    bag: Bag
    value: Expr


@dataclass(slots=True)
class SwapBags:
    """Exchanges the contents of two bags with the same type of element."""

    first: Bag
    second: Bag


@dataclass(slots=True)
class Enter:
    """Gives the variable a value's number in a table. The origin counts only if it is new there."""

    variable: Variable
    table: Table
    value: Expr
    origin: Expr


@dataclass(slots=True)
class Append:
    log: Log
    number: Expr


@dataclass(slots=True)
class Output:
    """Prints a line."""

    template: str | None
    values: tuple[Expr, ...]


@dataclass(slots=True)
class Reached:
    """Reports that all inputs from the start of this run to before this position are done."""

    position: Expr


@dataclass(slots=True)
class Reseed:
    """Starts the program's random numbers afresh, from a natural number of at most 62 bits."""

    seed: Expr


@dataclass(slots=True)
class Draw:
    """Gives the variable the next random number, of `DRAWN_BITS` bits. It is that of `splitmix`."""

    variable: Variable


DRAWN_BITS = 62

Compound = If | Switch | For | Loop
Simple = (
    Assign
    | Havoc
    | Break
    | BreakIfEmpty
    | Abort
    | Invoke
    | BeginSet
    | AddToSet
    | EndSet
    | ClearBag
    | AddToBag
    | SwapBags
    | Enter
    | Append
    | Output
    | Reached
    | Reseed
    | Draw
)
Statement = Simple | Compound


@dataclass(eq=False)
class Function:
    """Gives what `result` holds when `body` ends: a bag if it makes choices, else one value."""

    parameters: tuple[Variable, ...]
    result: Variable | Bag
    body: list[Statement] = field(default_factory=list)
    memoized: bool = False
    """Whether results may be remembered by their arguments. That is sound because a function reads
    nothing else, provided that it prints nothing and that a call which aborts is not remembered."""
    recursive: bool = False
    """True of at least one function in each cycle of calls. These poll, and count the depth."""
    span: Span = NOWHERE  # of the name of the operation that it stands for


@dataclass
class Program:
    main: Function
    functions: list[Function]
    watched: tuple[Variable, ...] = ()
    """The variables of `main` whose values are reported with an `Abort`."""
    tables: tuple[Table, ...] = ()
    logs: tuple[Log, ...] = ()


def blocks(statement: Compound) -> list[list[Statement]]:
    """The lists of statements directly inside a statement."""
    match statement:
        case If():
            return [statement.then, statement.otherwise]
        case For() | Loop():
            return [statement.body]
        case Switch():
            return [case.body for case in statement.cases]
    assert_never(statement)


def statements(block: Sequence[Statement]) -> Iterator[Statement]:
    """All statements of a block, nested ones too, in no particular order."""
    pending = list(block)
    while pending:
        statement = pending.pop()
        yield statement
        if isinstance(statement, Compound):
            for inner in blocks(statement):
                pending += inner


def calls(function: Function) -> list[Invoke]:
    return [statement for statement in statements(function.body) if isinstance(statement, Invoke)]


def bags(function: Function) -> list[Bag]:
    """The bags that a function clears, or has other functions fill."""
    found: dict[Bag, None] = {}
    for statement in statements(function.body):
        if isinstance(statement, ClearBag):
            found[statement.bag] = None
        elif isinstance(statement, Invoke) and isinstance(statement.result, Bag):
            found[statement.result] = None
    return list(found)


def may_take_long(loop: For | Loop, quick_rounds: int) -> bool:
    """Whether a loop must poll now and then, to be cancelled in time."""
    if isinstance(loop, Loop) or count(loop.variable.type) > quick_rounds:
        return True
    return any(isinstance(inner, For | Loop | Invoke) for inner in statements(loop.body))
