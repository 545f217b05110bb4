"""What the names in one declaration stand for. Offsets count from the declaration's start."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.types import Type, compatible
from workbench.services.answers import Access, SymbolKind

Space = Literal["value", "type", "operation", "member", "system", "action", "fairness"]
"""Where a name is looked up. A member is a field or a constructor, and belongs to a type."""

Parameters = tuple[tuple[str, Type], ...]  # those of a constructor have no names

OLD = "old_"
_LOCAL_KINDS = ("parameter", "variable", "local", "bound", "implicit", "state_variable", "action")


@dataclass(frozen=True, eq=False)
class Symbol:
    """A declared thing that names can stand for."""

    name: str
    kind: SymbolKind
    space: Space
    type: Type  # of an operation, that of its result
    heading: str
    parameters: Parameters | None = None
    contract: tuple[str, ...] = ()
    is_forward: bool = False
    owner: Type | None = None  # of a member
    origin: Symbol | None = None  # the `x` of `old_x`, or the forward declaration of a definition
    meaning: str = ""  # of an implicit name
    home: Span | None = None  # what declares an implicit name

    @property
    def is_local(self) -> bool:
        """Whether it is known only within one declaration."""
        return self.kind in _LOCAL_KINDS

    @property
    def is_assignable(self) -> bool:
        return self.kind in ("variable", "state_variable")

    @property
    def root(self) -> Symbol:
        return self.origin or self

    @property
    def detail(self) -> str:
        """What its heading adds to its name: a type, or parameters and a result."""
        if self.parameters is not None:
            return self.heading[self.heading.index("(") :]
        if self.kind in ("system", "axiom", "theorem"):
            return ""
        return self.heading.partition("=")[2].strip() if self.kind == "type" else str(self.type)

    @property
    def parameter_types(self) -> tuple[Type, ...]:
        return tuple(type for _, type in self.parameters or ())

    @property
    def written_parameters(self) -> tuple[str, ...]:
        return written_parameters(self.parameters or ())

    def is_same(self, other: Symbol) -> bool:
        """Whether one can't be renamed without the other. Records have no names of their own, so a
        field is the same in all records that static typing takes for one type."""
        if self.owner and other.owner:
            return self.name == other.name and compatible(self.owner, other.owner)
        return self.root is other.root


class Occurrence(NamedTuple):
    """A name in the text."""

    span: Span
    space: Space
    symbol: Symbol | None  # none if the name is unknown
    access: Access
    variables: dict[str, Symbol]  # those in scope
    owner: Type | None = None  # in which a member is looked up
    extent: Span | None = None  # of all that declares the name


class CallSite(NamedTuple):
    """A call of an operation or a constructor, or a constructor's pattern."""

    span: Span
    name: Syntax
    arguments: tuple[Syntax, ...]
    overloads: tuple[Symbol, ...]
    chosen: Symbol
    is_guessed: bool = False  # if an error in the arguments leaves the overload open


@dataclass
class Resolution:
    """All that the resolver has found in one declaration."""

    occurrences: list[Occurrence] = field(default_factory=list)  # in the order of the text
    declared: dict[Symbol, Occurrence] = field(default_factory=dict)  # for the rest of the model
    types: list[tuple[Span, Type]] = field(default_factory=list)  # an expression's after its parts'
    calls: list[CallSite] = field(default_factory=list)
    clashes: list[Span] = field(default_factory=list)  # names that may not be declared again


def written_parameters(parameters: Parameters) -> tuple[str, ...]:
    return tuple(f"{name}:{type}" if name else str(type) for name, type in parameters)
