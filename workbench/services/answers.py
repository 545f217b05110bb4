"""What the services answer. All text in it is plain, and partly the user's own."""

from typing import Literal, NamedTuple

from workbench.language.source import Span

SymbolKind = Literal[
    "model_parameter", "constant", "type", "constructor", "field",
    "function", "predicate", "procedure", "theorem", "axiom",
    "parameter", "variable", "local", "bound", "implicit",
    "system", "state_variable", "action",
]  # fmt: skip
"""What a name stands for. A `variable` is a `var`, and a `local` is a `val` among commands or a
name of a `let`. The `implicit` names are `result`, `value`, `old_x`, `forSet` and `chooseSet`."""

TokenClass = SymbolKind | Literal[
    "keyword", "builtin_type", "operator", "punctuation", "number", "truth", "string", "comment",
    "unknown",
]  # fmt: skip


class Candidate(NamedTuple):
    """One way to complete a word. Each overload of an operation is a candidate of its own."""

    text: str  # what to insert
    kind: TokenClass
    detail: str = ""  # its type, or its parameters and result
    comment: str = ""
    parameters: tuple[str, ...] | None = None  # if arguments must follow, as in `("x:T", "y:T")`
    word: str = ""  # what one types to get it, if that isn't `text`: `forall` for `∀`


class Completions(NamedTuple):
    span: Span  # the word at the cursor, which a candidate replaces; it may be empty
    candidates: list[Candidate]  # those that fit the word's part before the cursor, the best first


class Description(NamedTuple):
    """What stands at the cursor."""

    span: Span
    kind: SymbolKind | Literal["expression"]
    heading: str  # one line of RISCAL, such as `var i: index` or `fun f(x:T): U`
    contract: tuple[str, ...] = ()  # a line for each clause, such as `requires x > 0;`
    comment: str = ""  # the one above its declaration, or what an implicit name means


class Signature(NamedTuple):
    heading: str
    parameters: tuple[Span, ...]  # where they are in `heading`
    contract: tuple[str, ...] = ()
    comment: str = ""


class CallHelp(NamedTuple):
    """The call whose arguments the cursor is in."""

    signatures: list[Signature]  # one for each overload
    active: int  # the signature that fits the arguments best
    argument: int  # the one at the cursor, from 0


Access = Literal["declaration", "read", "write"]


class Use(NamedTuple):
    span: Span
    access: Access


class OutlineItem(NamedTuple):
    name: str
    kind: SymbolKind | Literal["clause"]  # a system's `init`, `invariant` or `ltl`
    detail: str
    span: Span  # of its name
    extent: Span  # of its whole declaration
    children: tuple["OutlineItem", ...] = ()


class ClassifiedToken(NamedTuple):
    span: Span  # only that of a comment may have several lines
    kind: TokenClass
    is_declaration: bool = False


class RenameRefused(Exception):
    """A name can't be changed so. The message tells the user why."""
