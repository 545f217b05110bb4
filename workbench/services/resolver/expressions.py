"""Resolves the names in expressions and in types."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from workbench.language.syntax import Syntax
from workbench.language.types import ANY_INT, BOOL, UNIT, MapType, SetType, TupleType, Type
from workbench.services.resolver import shapes
from workbench.services.resolver.scope import NameScope, span_of
from workbench.services.resolver.shapes import UNKNOWN
from workbench.services.symbols import CallSite, Parameters, Symbol

_Body = TypeVar("_Body")
_OF_TRUTH = ("truth", "quantifier", "state_formula")
_OF_NUMBER = ("number", "factorial", "size", "fold", "count")


class ExpressionResolver:
    def __init__(self, scope: NameScope) -> None:
        self.scope = scope

    def expression(self, node: Syntax) -> Type:
        type = self._form(node)
        self.scope.resolution.types.append((span_of(node), type))
        return type

    def expressions(self, nodes: Sequence[Syntax]) -> list[Type]:
        return [self.expression(node) for node in nodes if node.kind != "string"]

    def type(self, node: Syntax) -> Type:
        """The type, named as it is written."""
        return replace(self._shape(node), name=self.scope.written(node) or UNKNOWN.name)

    def binder(self, node: Syntax) -> list[Symbol]:
        """The binder's variables, which are added to the current scope."""
        variables = []
        for part in node.parts:
            if part.kind != "range":
                self.expression(part)
            elif (domain := part.parts[1]).kind == "type":
                variables.append(self.scope.bind(part, "bound", self.type(domain)))
            else:
                element = shapes.element(self.expression(domain))
                variables.append(self.scope.bind(part, "bound", element))
        return variables

    def parameters(self, node: Syntax) -> Parameters:
        return tuple((part.parts[0].word, self.type(part.parts[1])) for part in node.parts)

    def bind_parameters(self, node: Syntax, parameters: Parameters) -> None:
        self.scope.expect_distinct(node.parts)
        for part, (_, type) in zip(node.parts, parameters, strict=True):
            self.scope.bind(part, "parameter", type)

    def selection(self, subject: Type, selector: Syntax) -> Type:
        if selector.word == "[":
            self.expression(selector.parts[0])
            return subject.cell if isinstance(subject, MapType) else UNKNOWN
        record = subject if isinstance(subject, TupleType) else UNKNOWN
        field = self.scope.use_member(selector.parts[0], record)
        return field.type if field else UNKNOWN

    def cases(self, node: Syntax, resolve_body: Callable[[Syntax], _Body]) -> list[_Body]:
        subject, bodies = self.expression(node.parts[0]), []
        for case in node.parts[1:]:
            with self.scope.nested():
                self._pattern(case.parts[0], subject)
                bodies.append(resolve_body(case.parts[1]))
        return bodies

    def checking(self, node: Syntax) -> None:
        """`check op` or `check op with S`."""
        name, *sets = node.parts
        overloads = self.scope.globals("operation", name.word)
        given = [shapes.element(type) for type in self.expressions(sets)]
        together = {
            replace(o, parameters=(("", shapes.bundle(o.parameter_types)),)): o for o in overloads
        }
        chosen = together[shapes.best_overload(list(together), given)] if overloads else None
        self.scope.record(name, "operation", chosen)

    def _form(self, node: Syntax) -> Type:
        parts = node.parts
        match node.kind:
            case "name":
                symbol = self.scope.use(node, "value")
                return symbol.type if symbol else UNKNOWN
            case "unary" | "binary":
                return shapes.of_operator(node.word, self.expressions(parts))
            case "selection":
                return self.selection(self.expression(parts[0]), parts[1])
            case "update":
                subject = self.expression(parts[0])
                self.selection(subject, parts[1])
                self.expression(parts[2])
                is_checked = isinstance(subject, MapType | TupleType) and subject.declared
                return subject if is_checked else shapes.unnamed(subject)
            case "call":
                return self._call(node)
            case "construct":
                return self._construct(node)
            case "check":
                self.checking(node)
                return BOOL
            case "record":
                return self._record(parts, self.expression)
            case "empty_set":
                return SetType(self.type(parts[0]))
            case "fill":
                self.expression(parts[1])
                return self.type(parts[0])
            case "match":
                return shapes.joined(self.cases(node, self.expression))
            case "let":
                return self._let(node)
            case "quantifier" | "fold" | "count" | "set_builder" | "choose":
                return self._binding(node)
        return _of_plain_form(node.kind, self.expressions(parts))

    def _binding(self, node: Syntax) -> Type:
        binder, *rest = node.parts[::-1] if node.kind == "set_builder" else node.parts
        with self.scope.nested():
            variables = self.binder(binder)
            bodies = self.expressions(rest[:1])
        bodies += self.expressions(rest[1:])
        if node.kind == "choose":
            return shapes.joined(bodies) if bodies else shapes.bundle([v.type for v in variables])
        return _of_plain_form(node.kind, bodies)

    def _let(self, node: Syntax) -> Type:
        *definitions, body = node.parts
        at_once = []
        if node.word == "letpar":
            self.scope.expect_distinct(definitions)
            at_once = self.expressions([definition.parts[1] for definition in definitions])
        with self.scope.nested():
            for index, definition in enumerate(definitions):
                type = at_once[index] if at_once else self.expression(definition.parts[1])
                self.scope.bind(definition, "local", type)
            return self.expression(body)

    def _call(self, node: Syntax) -> Type:
        name, *arguments = node.parts
        overloads = tuple(self.scope.globals("operation", name.word))
        given = self.expressions(arguments)
        chosen = shapes.best_overload(overloads, given) if overloads else None
        self.scope.record(name, "operation", chosen)
        if chosen is None:
            return UNKNOWN
        is_guessed = len(overloads) > 1 and not shapes.takes(chosen, given)
        call = CallSite(span_of(node), name, tuple(arguments), overloads, chosen, is_guessed)
        self.scope.resolution.calls.append(call)
        return chosen.type

    def _construct(self, node: Syntax) -> Type:
        owner_name, name, *arguments = node.parts
        owner = self.scope.use(owner_name, "type")
        type = owner.type if owner else UNKNOWN
        self.expressions(arguments)
        self._constructor(node, name, arguments, type)
        return shapes.unnamed(type)

    def _pattern(self, node: Syntax, subject: Type) -> None:
        if node.parts:
            name, *variables = node.parts
            self._constructor(node, name, variables, subject)
            self.scope.expect_distinct(variables)
            for variable in variables:
                self.scope.bind(variable, "bound", self.type(variable.parts[1]))

    def _constructor(self, node: Syntax, name: Syntax, given: list[Syntax], type: Type) -> None:
        symbol = self.scope.use_member(name, UNKNOWN if isinstance(type, TupleType) else type)
        if symbol and given:
            call = CallSite(span_of(node), name, tuple(given), (symbol,), symbol)
            self.scope.resolution.calls.append(call)

    def _record(self, fields: Sequence[Syntax], type_of: Callable[[Syntax], Type]) -> Type:
        """A record or a record type. Only the latter declares its fields."""
        self.scope.expect_distinct(fields)
        items = tuple(type_of(field.parts[1]) for field in fields)
        is_type = fields[0].kind == "typed_name"
        record = TupleType(items, tuple(field.parts[0].word for field in fields), is_type)
        for field in fields:
            if is_type:
                self.scope.introduce(field, shapes.members(record)[field.parts[0].word])
            else:
                self.scope.use_member(field.parts[0], record)
        return record

    def _shape(self, node: Syntax) -> Type:
        parts = node.parts
        match node.word:
            case "Bool":
                return BOOL
            case "Unit" | "(":
                return UNIT
            case "ℕ" | "ℤ":
                self.expressions(parts)
                return ANY_INT
            case "Set":
                return SetType(self.type(parts[0]))
            case "Tuple":
                return TupleType(tuple(map(self.type, parts)), declared=True)
            case "Record":
                return self._record(parts, self.type)
            case "Array":
                self.expression(parts[0])
                return MapType(ANY_INT, self.type(parts[1]), (), declared=True)
            case "Map":
                return MapType(self.type(parts[0]), self.type(parts[1]), (), declared=True)
        symbol = self.scope.use(parts[0], "type")
        return symbol.type if symbol else UNKNOWN


def _of_plain_form(kind: str, parts: Sequence[Type]) -> Type:
    """The type of a form, given those of the expressions in it."""
    match kind:
        case "unit":
            return UNIT
        case "set" | "set_builder":
            return SetType(shapes.joined(parts))
        case "subsets":
            return SetType(parts[0])
        case "tuple":
            return TupleType(tuple(parts))
        case "conditional":
            return shapes.joined(parts[1:])
        case "group" | "assertion" | "print_value" | "print_in":
            return parts[-1]
    return BOOL if kind in _OF_TRUTH else ANY_INT if kind in _OF_NUMBER else UNKNOWN
