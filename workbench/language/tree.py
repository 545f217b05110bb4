"""The typed tree that every engine reads. Nodes are never changed once made, and equal only if
identical.

An operand may have a smaller type than its place calls for (an argument and its parameter, a
branch and its `if`, the two sides of `=`): an engine with fixed layouts converts it. Wherever a
value might not fit its declared type, there is a `Cast`.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal as OneOf

from workbench.language.choices import Taking
from workbench.language.source import NOWHERE, Span
from workbench.language.types import Constructor, Type, Value


class Op(Enum):
    """Operators that evaluate all operands, from left to right.

    Those marked partial stop with an error unless `definedness.requirements` hold.
    """

    NOT = "¬"
    IFF = "⇔"
    EQ = "="
    NE = "≠"
    LT = "<"
    LE = "≤"
    GT = ">"
    GE = "≥"
    NEG = "neg"
    ADD = "+"
    SUB = "-"
    MUL = "⋅"
    DIV = "/"  # partial; truncates toward zero
    MOD = "%"  # partial; has the sign of the dividend
    POW = "^"  # partial
    FACTORIAL = "!"  # partial
    RANGE_SUM = "+..+"
    RANGE_PRODUCT = "⋅..⋅"
    MEMBER = "∈"
    SUBSET = "⊆"
    SET = "{}"  # of its operands
    INTERVAL = ".."
    UNION = "∪"
    INTERSECTION = "∩"
    DIFFERENCE = "\\"
    CARTESIAN = "×"  # two or more operands
    BIG_UNION = "⋃"
    BIG_INTERSECTION = "⋂"
    SIZE = "||"
    SUBSETS = "Set"  # of a set; then, optionally, their size or their least and greatest size
    TUPLE = "⟨⟩"  # or record
    FILL = "fill"  # the map of the node's type with the operand in every cell
    INDEX = "[]"  # partial: map, key
    STORE = "[]="  # partial: map, key, cell
    FITS_HEIGHT = "height"  # a term, and a literal: whether its height is at most that
    RETYPE = "as"  # the operand, known to be of the node's type

    __hash__ = object.__hash__  # that of `Enum` is written in Python


class Fold(Enum):
    """How a `Quantified` node combines the values of its body."""

    FORALL = "∀"
    EXISTS = "∃"
    SUM = "∑"  # `#binder` is a sum of ones
    PRODUCT = "∏"
    MIN = "min"  # an error over nothing
    MAX = "max"
    SET = "{|}"


class FaultKind(Enum):
    DIVISOR = auto()
    NEGATIVE = auto()  # base, exponent or factorial
    INDEX = auto()
    TYPE = auto()
    ASSERTION = auto()
    UNASSIGNED = auto()
    UNDEFINED_OPERATION = auto()
    PRECONDITION = auto()
    POSTCONDITION = auto()
    INVARIANT = auto()
    MEASURE = auto()
    ENDLESS = auto()
    FALSE_THEOREM = auto()
    NO_CHOICE = auto()
    NO_CASE = auto()
    NO_EXTREME = auto()


class TreePart:
    """A node, or something inside one that holds nodes, such as a binder. A field whose declared
    type is made of `TreePart`s is gone through by `traversal`, in the order of declaration."""

    __slots__ = ()


@dataclass(eq=False, slots=True)
class Fault(TreePart):
    """An error that evaluation may stop with. `{0}`, `{1}`, … stand for the `shown` values."""

    kind: FaultKind
    span: Span
    message: str
    shown: tuple[Expr, ...] = ()


@dataclass(eq=False, slots=True)
class Variable:
    name: str
    type: Type
    span: Span = NOWHERE
    mutable: bool = False


@dataclass(eq=False, slots=True)
class Range(TreePart):
    """A variable that goes through a set, or through its own type if there is none."""

    variable: Variable
    over: Expr | None = None


@dataclass(eq=False, slots=True)
class Binder(TreePart):
    ranges: tuple[Range, ...]
    filter: Expr | None = None

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(range.variable for range in self.ranges)


@dataclass(eq=False, slots=True)
class ExprNode(TreePart):
    """What every expression has. Annotate with the union `Expr`, not with this class."""

    type: Type
    span: Span


@dataclass(eq=False, slots=True)
class Literal(ExprNode):
    value: Value
    name: str | None = None  # of the constant or model parameter that it stands for


@dataclass(eq=False, slots=True)
class Ref(ExprNode):
    variable: Variable


@dataclass(eq=False, slots=True)
class Apply(ExprNode):
    op: Op
    operands: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Junction(ExprNode):
    """Evaluates only as many operands as it needs. `⇒` has exactly two."""

    connective: OneOf["∧", "∨", "⇒"]
    operands: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Field(ExprNode):
    subject: Expr
    index: int  # from 0


@dataclass(eq=False, slots=True)
class WithField(ExprNode):
    subject: Expr
    index: int
    value: Expr


@dataclass(eq=False, slots=True)
class Construct(ExprNode):
    constructor: Constructor
    arguments: tuple[Expr, ...]


@dataclass(eq=False, slots=True)
class Cast(ExprNode):
    """A checked cast: `value`, or an error if it is not of the node's type."""

    value: Expr
    role: str  # such as "the result of `f`"


@dataclass(eq=False, slots=True)
class Call(ExprNode):
    """Checks `requires` and the measures, evaluates `operation.seen_body`, checks `ensures`, and
    fails if the operation is a theorem and the result false.

    A `direct` call is how an operation itself is checked: it skips `requires`, and evaluates
    `operation.body` even if the operation is modular.
    """

    operation: Operation
    arguments: tuple[Expr, ...]
    direct: bool = False


@dataclass(eq=False, slots=True)
class Quantified(ExprNode):
    fold: Fold
    binder: Binder
    body: Expr


@dataclass(eq=False, slots=True)
class Choose(ExprNode):
    """`body` for any values that fit; if none do, `otherwise`, or an error."""

    binder: Binder
    body: Expr
    otherwise: Expr | None = None
    taking: Taking = "all"


@dataclass(eq=False, slots=True)
class Always(ExprNode):
    """Whether `formula` is true under all choices; an error if any choice leads to one."""

    formula: Expr


@dataclass(eq=False, slots=True)
class If(ExprNode):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False, slots=True)
class Let(ExprNode):
    variable: Variable
    value: Expr
    body: Expr


@dataclass(eq=False, slots=True)
class Pattern:
    constructor: Constructor | None  # None fits everything
    variables: tuple[Variable, ...] = ()


@dataclass(eq=False, slots=True)
class Case(TreePart):
    pattern: Pattern
    body: Expr


@dataclass(eq=False, slots=True)
class Match(ExprNode):
    """The first case that fits, or an error. Each case fits some value of the subject's type."""

    subject: Expr
    cases: tuple[Case, ...]


@dataclass(eq=False, slots=True)
class Assert(ExprNode):
    condition: Expr
    fault: Fault
    body: Expr


@dataclass(eq=False, slots=True)
class Fail(ExprNode):
    fault: Fault


@dataclass(eq=False, slots=True)
class Print(ExprNode):
    template: str | None
    values: tuple[Expr, ...]
    body: Expr


@dataclass(eq=False, slots=True)
class Check(ExprNode):
    """Whether an operation is valid, on the arguments in a set or on all. Errors in it give false.

    `constants` are leading arguments that are the same in every call.
    """

    operation: Operation
    arguments: Expr | None
    constants: tuple[Expr, ...] = ()


@dataclass(eq=False, slots=True)
class Run(ExprNode):
    """The body of a procedure. `result` sees the variables that `commands` declare."""

    commands: tuple[Command, ...]
    result: Expr


@dataclass(eq=False, slots=True)
class CommandNode(TreePart):
    """What every command has. Annotate with the union `Command`, not with this class."""

    span: Span


@dataclass(eq=False, slots=True)
class Block(CommandNode):
    commands: tuple[Command, ...]


@dataclass(eq=False, slots=True)
class Declare(CommandNode):
    """Declares a variable. Without a value it may hold anything, so an `Assert` guards each read
    that might come before an assignment. That tests a flag whose name ends in `_assigned`."""

    variable: Variable
    value: Expr | None


@dataclass(eq=False, slots=True)
class Assign(CommandNode):
    """Assigning to a part is assigning an updated copy to the whole."""

    variable: Variable
    value: Expr


@dataclass(eq=False, slots=True)
class Evaluate(CommandNode):
    """An expression as a command. The commands `assert`, `print` and `check` are such too."""

    expression: Expr


@dataclass(eq=False, slots=True)
class Branch(CommandNode):
    condition: Expr
    then: Command
    otherwise: Command


@dataclass(eq=False, slots=True)
class CommandCase(TreePart):
    pattern: Pattern
    body: Command


@dataclass(eq=False, slots=True)
class Switch(CommandNode):
    subject: Expr
    cases: tuple[CommandCase, ...]


@dataclass(eq=False, slots=True)
class Pick(CommandNode):
    """`choose binder then … else …`. Plain `choose binder;` declares with a `Choose`."""

    binder: Binder
    then: Command
    otherwise: Command
    taking: Taking = "all"


@dataclass(eq=False, slots=True)
class Measure(TreePart):
    span: Span
    parts: tuple[Expr, ...]  # lexicographic


@dataclass(eq=False, slots=True)
class LoopNode(CommandNode):
    """What every loop has. Each `old_x` is an ordinary `Declare` just before the loop."""

    invariants: tuple[Expr, ...]
    measures: tuple[Measure, ...]  # each must decrease
    body: Command


@dataclass(eq=False, slots=True)
class While(LoopNode):
    condition: Expr


@dataclass(eq=False, slots=True)
class BinderLoop(LoopNode):
    """`for binder do`, whose binder is evaluated on `entry_only`, or `choose binder do`."""

    binder: Binder
    done: Variable  # `forSet` or `chooseSet`: empty on entry, and grown after each round
    entry_only: bool
    taking: Taking = "all"


# The unions are closed: a dispatch over one ends in `assert_never`, so that mypy names every
# place that a new kind of node has to be added to.
Expr = (
    Literal
    | Ref
    | Apply
    | Junction
    | Field
    | WithField
    | Construct
    | Cast
    | Call
    | Quantified
    | Choose
    | Always
    | If
    | Let
    | Match
    | Assert
    | Fail
    | Print
    | Check
    | Run
)
Loop = While | BinderLoop
Choice = Choose | Pick | BinderLoop
Command = Block | Declare | Assign | Evaluate | Branch | Switch | Pick | Loop


@dataclass(eq=False, repr=False)
class Operation:
    """A function, predicate, procedure or theorem, or a subtype's condition.

    It is filled in after it is made, because its body may call it.
    """

    name: str
    kind: OneOf["fun", "pred", "proc", "theorem", "subtype"]
    span: Span  # of its name
    parameters: tuple[Variable, ...]
    result: Variable  # what `ensures` calls `result`
    body: Expr
    requires: tuple[Expr, ...] = ()
    ensures: tuple[Expr, ...] = ()
    measures: tuple[Measure, ...] = ()
    contract: Expr | None = None
    """`choose result with` the postcondition, if it is modular or has no body of its own. In the
    second case this is `body` too."""
    bare: bool = False  # a theorem that is declared and used without parentheses
    example: Value | None = None  # for a subtype's condition: a value of that subtype

    @property
    def seen_body(self) -> Expr:
        """What a caller evaluates."""
        return self.contract or self.body

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name}>"
