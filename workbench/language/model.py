"""A checked model, for one setting of its parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from workbench.language.choices import Choices
from workbench.language.chosen import ChosenConstant
from workbench.language.diagnostics import Diagnostic
from workbench.language.source import Source, Span
from workbench.language.systems import System
from workbench.language.tree import Expr, Operation
from workbench.language.types import Type, Value


class EvaluationError(Exception):
    """Evaluation stopped with one of the language's errors."""

    def __init__(self, span: Span, message: str) -> None:
        super().__init__(span, message)
        self.span = span
        self.message = message


class Calculator(Protocol):
    """Computes constants and bounds for the checker; may raise `LimitExceeded` too."""

    watch: Callable[[], None]
    """It is called every so often during a computation, and raises to stop it."""

    def values(self, expression: Expr) -> list[Value]:
        """The values of a closed expression under all choices, or `EvaluationError`."""

    def members(self, type: Type) -> Iterable[Value]:
        """The values of a type, in order."""

    def forget(self) -> None:
        """Drop what is remembered of subtypes, because an operation's definition has changed."""


class Finding(NamedTuple):
    """Something that the checker found out about a type, and that a later definition may undo."""

    type: Type
    confirm: Callable[[], None]  # raises `Rejection` if it no longer holds


@dataclass(eq=False)
class Declaration:
    """One declaration of the top level, and how it is tied to the others."""

    span: Span
    name_span: Span
    own_digest: bytes  # of its tokens, and of its value if it is a model parameter
    uses: dict[Declaration, None] = field(default_factory=dict)  # a set that keeps its order
    definition: Declaration | None = None  # its definition, if it is a forward declaration
    digest: bytes = b""
    """It changes whenever the result of one of its goals may: see `checker.digests`."""

    def direct_dependencies(self) -> list[Declaration]:
        """The declarations whose names it uses, and its definition if it is a forward one."""
        return [*self.uses, self.definition] if self.definition else list(self.uses)


def with_dependencies(declarations: Iterable[Declaration]) -> set[Declaration]:
    """These declarations, and all that they depend on, directly or not."""
    reached = set(declarations)
    pending = list(reached)
    while pending:
        fresh = set(pending.pop().direct_dependencies()) - reached
        reached |= fresh
        pending += fresh
    return reached


@dataclass
class NameSpaces:
    """The name spaces of the top level, each name with where it was declared."""

    types: dict[str, tuple[Type, Declaration]] = field(default_factory=dict)
    values: dict[str, tuple[Expr, Declaration]] = field(default_factory=dict)
    operations: dict[str, list[tuple[Operation, Declaration]]] = field(default_factory=dict)
    systems: dict[str, tuple[System, Declaration]] = field(default_factory=dict)
    broken: set[str] = field(default_factory=set)  # names whose declarations have errors
    later: set[str] = field(default_factory=set)  # declared below the declaration being checked


@dataclass
class Model:
    source: Source
    choices: Choices = "all"
    diagnostics: list[Diagnostic] = field(default_factory=list)
    parameters: dict[str, int] = field(default_factory=dict)
    declarations: list[Declaration] = field(default_factory=list)
    operations: dict[Operation, Declaration] = field(default_factory=dict)
    """The operations and theorems that are defined, in the order of their definitions."""
    chosen: list[ChosenConstant] = field(default_factory=list)  # in the order of the text
    undefined: set[Operation] = field(default_factory=set)
    """The operations that have a forward declaration, and no complete definition yet."""
    provisional: list[Finding] = field(default_factory=list)
    """The findings about subtypes whose conditions reach an `undefined` operation."""
    names: NameSpaces = field(default_factory=NameSpaces)

    def parameters_of(self, declaration: Declaration) -> dict[str, int]:
        """The model parameters that a declaration depends on, with their values."""
        reached, declared = with_dependencies([declaration]), self.names.values
        return {name: v for name, v in self.parameters.items() if declared[name][1] in reached}

    @property
    def rejected(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)
