"""Checks a lone expression, in which values may be written as they are shown: `[2,3,1]`, `{}`.

Such a value is *open*: it doesn't spell out its type. The context supplies only what is missing,
which is the keys of a map and the type of what is empty. Bounds are checked as for any value.
"""

from collections.abc import Sequence

from workbench.language import build, types
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.checker.operators import common_type, expect_like
from workbench.language.checker.scope import Scope
from workbench.language.diagnostics import Rejection
from workbench.language.model import Calculator
from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.traversal import free_variables
from workbench.language.tree import Apply, Construct, Expr, Literal, Op
from workbench.language.types import IntType, MapType, SetType, TermType, TupleType, Type, Value
from workbench.language.values import as_int, show_briefly

_OPEN = ("no_elements", "cells", "keyed_cells")
_SET_OPERATORS = ("∪", "∩", "\\")


class _NoContext(Rejection):
    """An open value has met no type. One of its neighbours may still supply it."""


class WrittenChecker(ExpressionChecker):
    """Checks the parts of a form with the types that it wants, and then the form as usual."""

    def __init__(self, scope: Scope, calculator: Calculator) -> None:
        super().__init__(scope, calculator)
        self._checked: dict[Syntax, Expr] = {}
        self._openness: dict[Syntax, bool] = {}

    def check(self, node: Syntax) -> Expr:
        return self._checked.get(node) or self._check_as(node, None)

    def _is_open(self, node: Syntax) -> bool:
        """Whether its type may depend on the context."""
        if node not in self._openness:
            is_joining = node.kind == "binary" and node.word in _SET_OPERATORS
            passes_on = node.kind in ("group", "set", "tuple", "record", "field", "conditional")
            self._openness[node] = node.kind in _OPEN or (
                (is_joining or passes_on) and any(map(self._is_open, node.parts))
            )
        return self._openness[node]

    def _check_as(self, node: Syntax, wanted: Type | None) -> Expr:
        if self._is_open(node):
            self._checked[node] = self._form(node, wanted)
        elif node not in self._checked:
            try:
                self._checked[node] = self._form(node, None)
            except _NoContext as lack:  # nothing further out can help
                raise Rejection(lack.diagnostic.span, lack.diagnostic.message) from None
        return self._checked[node]

    def _form(self, node: Syntax, wanted: Type | None) -> Expr:
        span = self.scope.span(node)
        if node.kind == "no_elements":
            return _empty_set(wanted, span)
        if node.kind in _OPEN:
            return self._map(node, wanted, span)
        self._check_parts(node, wanted)
        return super().check(node)

    def _check_parts(self, node: Syntax, wanted: Type | None) -> None:
        parts = node.parts
        match node.kind:
            case "group":
                self._alike(parts, wanted)
            case "conditional":
                self._alike(parts[1:], wanted)
            case "set":
                self._alike(parts, wanted.element if isinstance(wanted, SetType) else None)
            case "tuple" | "record":
                values = [part.parts[1] for part in parts] if node.kind == "record" else parts
                self._each(values, wanted.items if isinstance(wanted, TupleType) else ())
            case "binary" if node.word in ("=", "≠", "⊆", *_SET_OPERATORS):
                self._alike(parts, wanted)
            case "binary" if node.word in ("∈", "∉"):
                self._membership(*parts)
            case "selection" | "update":
                self._selected(*parts)
            case "fill" if self._is_open(parts[1]):
                self._each(parts[1:], types.parts(self.types.resolve(parts[0]))[1:])
            case "construct" if isinstance(owner := self.scope.type(parts[0]), TermType):
                self._each(parts[2:], self._constructor(owner, parts[1]).argument_types(1))
            case "call" if any(map(self._is_open, parts[1:])):
                self._arguments(node)

    def _each(self, nodes: Sequence[Syntax], wanted: Sequence[Type]) -> list[Expr]:
        return [
            self._check_as(node, wanted[index] if index < len(wanted) else None)
            for index, node in enumerate(nodes)
        ]

    def _alike(self, nodes: Sequence[Syntax], wanted: Type | None) -> list[Expr]:
        """Values of one type: the wanted one, or else that of the first which has its own."""
        if wanted or not nodes:
            return [self._check_as(node, wanted) for node in nodes]
        lacks = []
        for candidate in sorted(nodes, key=self._is_open):
            try:
                typed = self._check_as(candidate, None)
            except _NoContext as lack:
                lacks.append(lack)
            else:
                return [typed if n is candidate else self._check_as(n, typed.type) for n in nodes]
        raise lacks[0]

    def _membership(self, element: Syntax, collection: Syntax) -> None:
        if self._is_open(collection) and not self._is_open(element):
            self._check_as(collection, SetType(self.check(element).type))
            return
        try:
            self._each([element], types.parts(self.check(collection).type))
        except _NoContext:
            self._check_as(collection, SetType(self._check_as(element, None).type))

    def _selected(self, subject: Syntax, selector: Syntax, *new: Syntax) -> None:
        """Checks the key of a selection or an update, and the latter's new value."""
        type = self.check(subject).type
        if isinstance(type, MapType) and selector.word == "[":
            self._each([selector.parts[0], *new], [type.key, type.cell])
        elif isinstance(type, TupleType) and selector.word != "[":
            named = zip(type.component_names, type.items, strict=True)
            self._each(new, [item for name, item in named if name == selector.parts[0].word])

    def _arguments(self, call: Syntax) -> None:
        """Checks the arguments with the parameters' types of the one overload that they fit."""
        name, *arguments = call.parts
        overloads = [
            tuple(parameter.type for parameter in operation.parameters)
            for operation, _ in self.scope.overloads(name)
        ]
        self._all([argument for argument in arguments if not self._is_open(argument)])
        if len(overloads) == 1:
            self._count_arguments(call, name.word, len(overloads[0]), len(arguments))
        else:
            overloads = [wanted for wanted in overloads if self._fit(arguments, wanted)]
        if not overloads:
            self.scope.reject(call, f"no `{name.word}` takes arguments of these types")
        if len(overloads) > 1:
            problem = f"several `{name.word}` take these arguments; give a type, as in `∅[T]`"
            self.scope.reject(call, problem)
        self._each(arguments, overloads[0])

    def _fit(self, arguments: Sequence[Syntax], wanted: tuple[Type, ...]) -> bool:
        try:
            given = tuple(argument.type for argument in self._each(arguments, wanted))
        except Rejection:
            return False
        return types.compatible(TupleType(given), TupleType(wanted))

    def _map(self, node: Syntax, wanted: Type | None, span: Span) -> Expr:
        if wanted and not isinstance(wanted, MapType):
            raise Rejection(
                span, f"expected {types.describe(wanted)}, but this is an array or a map"
            )
        assert wanted is None or isinstance(wanted, MapType)
        nodes = node.parts
        if wanted is None and (node.kind == "keyed_cells" or not nodes):
            raise _no_context("this map" if nodes else "`[]`", "Map[K,T](…)", span)
        if wanted and node.kind == "keyed_cells":
            nodes = self._in_order_of_keys(node, wanted)
        elif wanted and wanted.keys != range(len(wanted.keys)):
            first = show_briefly(wanted.keys[0], wanted.key)
            raise Rejection(span, f"`{wanted}` is written with its keys, as in `[{first}→…]`")
        elif wanted and len(wanted.keys) != len(nodes):
            problem = f"expected an array of length {len(wanted.keys)}, but this has {len(nodes)}"
            raise Rejection(span, problem)
        cells = self._alike(nodes, wanted.cell if wanted else None)
        if wanted is None:
            indices = IntType(0, len(cells) - 1)
            return _map_of(MapType(indices, common_type(cells), range(len(cells))), cells, span)
        for cell in cells:
            expect_like(cell, wanted.cell)
        cell_type = common_type(cells) if cells else wanted.cell
        return _map_of(MapType(wanted.key, cell_type, wanted.keys), cells, span)

    def _in_order_of_keys(self, node: Syntax, type: MapType) -> list[Syntax]:
        """The cells of `[key→cell,…]`, which must name each key of the type once."""
        keys, cells = set(type.keys), dict[Value, Syntax]()
        for written, cell in (pair.parts for pair in node.parts):
            key = self._key(written, type.key)
            if key not in keys:
                self.scope.reject(written, f"this is not a key of `{type}`")
            if key in cells:
                self.scope.reject(written, "this key has a value already")
            cells[key] = cell
        for key in type.keys:
            if key not in cells:
                self.scope.reject(node, f"the key {show_briefly(key, type.key)} has no value")
        return [cells[key] for key in type.keys]

    def _key(self, node: Syntax, type: Type) -> Value:
        key = self._check_as(node, type)
        expect_like(key, type)
        if (plain := _plain_value(key)) is not None:
            return plain
        values = [] if free_variables(key) else self.calculator.values(key)
        if len(values) != 1:
            self.scope.reject(node, "a key must be a constant")
        return values[0]


def _no_context(what: str, spelt_out: str, span: Span) -> _NoContext:
    remedy = f"compare it, pass it as an argument, or write `{spelt_out}`"
    return _NoContext(span, f"nothing here tells the type of {what}: {remedy}")


def _empty_set(wanted: Type | None, span: Span) -> Expr:
    if wanted is None:
        raise _no_context("`{}`", "∅[T]", span)
    if not isinstance(wanted, SetType):
        raise Rejection(span, f"expected {types.describe(wanted)}, but this is a set")
    return Literal(SetType(wanted.element), span, frozenset())


def _map_of(type: MapType, cells: Sequence[Expr], span: Span) -> Expr:
    """The map with these cells, which are evaluated in the order of their keys."""
    if (values := _plain_values(cells)) is not None:
        return Literal(type, span, values)
    made = Apply(type, span, Op.FILL, (cells[0],))
    for key, cell in zip(type.keys[1:], cells[1:], strict=True):
        made = build.apply(Op.STORE, made, Literal(type.key, span, key), cell, span=span)
    return made


def _plain_values(expressions: Sequence[Expr]) -> tuple[Value, ...] | None:
    values = tuple(v for v in map(_plain_value, expressions) if v is not None)
    return values if len(values) == len(expressions) else None


def _plain_value(expression: Expr) -> Value | None:
    """The value of an expression that only spells one out."""
    match expression:
        case Literal():
            return expression.value
        case Apply(op=Op.NEG, operands=[Literal(value=number)]):
            return -as_int(number)
        case Apply(op=Op.TUPLE):
            return _plain_values(expression.operands)
        case Apply(op=Op.SET) if elements := _plain_values(expression.operands):
            return frozenset(elements)
        case Construct() if (arguments := _plain_values(expression.arguments)) is not None:
            return (expression.constructor.tag, *arguments)
    return None
