"""What names mean at one place in one declaration."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NoReturn, TypeVar

from workbench.language import build
from workbench.language.diagnostics import (
    Diagnostic,
    Hint,
    Rejection,
    ValueRejection,
    did_you_mean,
    misspelling,
)
from workbench.language.edits import Fix
from workbench.language.model import Declaration, Model
from workbench.language.references import Reference
from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.tree import Assert, Expr, Fault, FaultKind, Operation, Variable
from workbench.language.types import BOOL, TermType, Type

_Meaning = TypeVar("_Meaning")


class AlreadyReported(Exception):
    """The declaration uses a name whose own declaration has an error."""


class Scope:
    """The variables in scope, and the diagnostics and references of the declaration so far."""

    def __init__(self, model: Model, declaration: Declaration, tree: Syntax) -> None:
        self.model = model
        self.declaration = declaration
        self._tree = tree
        self.diagnostics: list[Diagnostic] = []
        self.references: list[Reference] = []
        self.variables: dict[str, Variable] = {}
        self.unassigned: dict[Variable, Variable] = {}
        """The variables that may have no value yet, each with the flag that says if it has."""
        self.withheld: dict[str, str] = {}
        """Names that a user may expect here, with why they aren't available."""
        self.read: set[Variable] = set()
        """The variables that have been used so far."""

    def span(self, node: Syntax) -> Span:
        base = self.declaration.span.start
        return Span(base + node.start, base + node.end)

    def around(self, node: Syntax) -> list[Syntax]:
        """The nodes that enclose one, the outermost first."""
        found, parts = [], [self._tree]
        while parts and parts[0] is not node:
            found.append(parts[0])
            parts = [p for p in parts[0].parts if p.start <= node.start and node.end <= p.end]
        return found

    def reject(self, node: Syntax, message: str, fixes: Iterable[Fix] = ()) -> NoReturn:
        raise Rejection(self.span(node), message, fixes)

    def reject_value(self, node: Syntax, message: str) -> NoReturn:
        """Reject for a reason that depends on a computed value, such as an empty interval."""
        raise ValueRejection(self.span(node), message)

    def warn(self, span: Span, message: str, fixes: Iterable[Fix] = ()) -> None:
        warning = Diagnostic("warning", span, message, tuple(fixes))
        if warning not in self.diagnostics:  # the body of a `do` loop is checked twice
            self.diagnostics.append(warning)

    @contextmanager
    def nested(self, variables: Iterable[Variable] = ()) -> Iterator[None]:
        outer = self.variables
        self.variables = outer | {variable.name: variable for variable in variables}
        try:
            yield
        finally:
            self.variables = outer

    def bind(self, name: Syntax, type: Type, mutable: bool = False) -> Variable:
        variable = Variable(name.word, type, self.span(name), mutable)
        self.variables[name.word] = variable
        return variable

    def add(
        self, space: dict[str, tuple[_Meaning, Declaration]], name: Syntax, meaning: _Meaning
    ) -> None:
        """Declare a type or a value at the top level."""
        if name.word in space:
            line, _ = self.model.source.position(space[name.word][1].span.start)
            self.reject(name, f"`{name.word}` is already declared, in line {line}")
        space[name.word] = meaning, self.declaration

    def new_flag(self, variable: Variable) -> Variable:
        """A variable that will say at run time whether this one has been assigned."""
        flag = Variable(f"{variable.name}_assigned", BOOL, variable.span, mutable=True)
        self.unassigned[variable] = flag
        return flag

    def value(self, name: Syntax) -> Expr:
        span = self.span(name)
        if variable := self.variables.get(name.word):
            self.references.append((span, variable.span))
            self.read.add(variable)
            if flag := self.unassigned.get(variable):
                message = f"`{variable.name}` is used before it has a value"
                fault = Fault(FaultKind.UNASSIGNED, span, message)
                return Assert(
                    variable.type, span, build.ref(flag), fault, build.ref(variable, span)
                )
            return build.ref(variable, span)
        names = self.model.names
        if name.word not in names.values:
            self._unknown(name, "name", [*self.variables, *names.values])
        meaning, declaration = names.values[name.word]
        self.use(name, declaration)
        return replace(meaning, span=span)

    def type(self, name: Syntax) -> Type:
        if name.word not in self.model.names.types:
            self._unknown(name, "type", [*self.model.names.types, "Bool"])
        type, declaration = self.model.names.types[name.word]
        self.use(name, declaration)
        return type

    def overloads(self, name: Syntax) -> list[tuple[Operation, Declaration]]:
        if name.word not in self.model.names.operations:
            self._unknown(name, "name", self.model.names.operations)
        return self.model.names.operations[name.word]

    def use(self, name: Syntax, declaration: Declaration) -> None:
        """Record that a name refers to a declaration. Digests rely on every use being recorded."""
        self.references.append((self.span(name), declaration.name_span))
        if declaration is not self.declaration:
            self.declaration.uses[declaration] = None

    def stop_if_broken(self, name: Syntax) -> None:
        """Give up silently if the name's declaration has an error, which may well be the cause."""
        if name.word in self.model.names.broken:
            raise AlreadyReported

    def _unknown(self, name: Syntax, what: str, known: Iterable[str]) -> NoReturn:
        self.stop_if_broken(name)
        hint = self._hint(name, what, known)
        self.reject(name, f"unknown {what} `{name.word}`{hint.text}", hint.fixes)

    def _hint(self, name: Syntax, what: str, known: Iterable[str]) -> Hint:
        word, names, span = name.word, self.model.names, self.span(name)
        if what == "name":
            if word in self.withheld:
                return Hint(f"; {self.withheld[word]}")
            for type, _ in names.types.values():
                if isinstance(type, TermType) and any(
                    constructor.name == word for constructor in type.datatype.constructors
                ):
                    return did_you_mean(f"{type.datatype.name}!{word}", span)
            if word in names.operations:
                takes_none = any(not overload.parameters for overload, _ in names.operations[word])
                fixes = (Fix.inserting(span.end, "()"),) if takes_none else ()
                return Hint(f"; the operation is called with parentheses, as `{word}(…)`", fixes)
            if word in names.values or word in self.variables:
                return Hint("; it is a value, and takes no arguments")
            if word == "not":
                return Hint("; negation is `¬` or `~`", (Fix.replacing(span, "¬"),))
            if word == "result":
                return Hint("; it has a meaning only in `ensures`")
        if word in names.later:
            return Hint("; it is declared further down, and must come before its use")
        return misspelling(word, span, known)
