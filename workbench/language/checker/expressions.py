"""Turns untyped expressions into typed ones."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from workbench.language import build, tree, types
from workbench.language.checker import operators, slips
from workbench.language.checker.chains import refuse_chained_comparison
from workbench.language.checker.constants import Constants
from workbench.language.checker.operators import Component, cast_to, common_type, expect
from workbench.language.checker.scope import Scope
from workbench.language.checker.type_syntax import TypeResolver, distinct_names
from workbench.language.diagnostics import misspelling
from workbench.language.model import Calculator
from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.tree import Binder, Expr, Fault, FaultKind, Fold, Op, Pattern, Variable
from workbench.language.types import (
    BOOL,
    UNIT,
    BoolType,
    Constructor,
    Datatype,
    IntType,
    MapType,
    SetType,
    TermType,
    TupleType,
    Type,
)

_Body = TypeVar("_Body")


class ExpressionChecker:
    """Has a method `_check_KIND` for each kind of expression in the grammar."""

    def __init__(self, scope: Scope, calculator: Calculator) -> None:
        self.scope = scope
        self.calculator = calculator
        self.constants = Constants(scope, calculator)
        self.types = TypeResolver(scope, self.constants, self.integer)

    def check(self, node: Syntax) -> Expr:
        checked: Expr = getattr(self, "_check_" + node.kind)(node, self.scope.span(node))
        return checked

    def formula(self, node: Syntax) -> Expr:
        return self._of_kind(node, BoolType)

    def integer(self, node: Syntax) -> Expr:
        return self._of_kind(node, IntType)

    def measure(self, clause: Syntax) -> tree.Measure:
        parts = tuple(map(self.integer, clause.parts))
        return tree.Measure(Span(parts[0].span.start, parts[-1].span.end), parts)

    def binder(self, node: Syntax) -> Binder:
        """The typed binder. Its variables are added to the current scope."""
        ranges: list[tree.Range] = []
        for part in node.parts:
            if part.kind != "range":
                return Binder(tuple(ranges), self.formula(part))
            name, domain = part.parts
            if domain.kind == "type":
                ranges.append(tree.Range(self.scope.bind(name, self.types.resolve(domain))))
            else:
                over = self.check(domain)
                element = expect(over, SetType).element
                ranges.append(tree.Range(self.scope.bind(name, element), over))
        return Binder(tuple(ranges))

    def selector(self, node: Syntax) -> Expr | Component:
        part = node.parts[0]
        return self.check(part) if node.word == "[" else Component(part.word, self.scope.span(part))

    def cases(
        self, subject: Expr, nodes: Sequence[Syntax], check_body: Callable[[Syntax], _Body]
    ) -> tuple[list[tuple[Pattern, _Body]], list[_Body]]:
        """The cases that can be reached, and the bodies of all."""
        type = expect(subject, TermType)
        uncovered = set(type.constructors())
        reachable, bodies = [], []
        for node in nodes:
            with self.scope.nested():
                pattern = self._pattern(node.parts[0], type)
                bodies.append(check_body(node.parts[1]))
            named = {pattern.constructor} if pattern.constructor else set(uncovered)
            if named & uncovered:
                reachable.append((pattern, bodies[-1]))
                uncovered -= named
        return reachable, bodies

    def asserting(self, condition: Expr, body: Expr, span: Span) -> Expr:
        fault = Fault(FaultKind.ASSERTION, condition.span, "the assertion is false")
        return tree.Assert(body.type, span, condition, fault, body)

    def printing(self, nodes: Sequence[Syntax], body: Callable[[], Expr], span: Span) -> Expr:
        """A `print` of `nodes`, the first of which may be a string, before `body`."""
        template = None
        if nodes[0].kind == "string":
            template, nodes = nodes[0].word[1:-1], nodes[1:]
        values = tuple(map(self.check, nodes))
        result = body()
        return tree.Print(result.type, span, template, values, result)

    def checking(self, node: Syntax, span: Span) -> Expr:
        """`check op` or `check op with S`."""
        name = node.parts[0]
        candidates = self.scope.overloads(name)
        arguments = self._of_kind(node.parts[1], SetType) if len(node.parts) > 1 else None
        if arguments:
            candidates = [
                (operation, declaration)
                for operation, declaration in candidates
                if operators.set_of_arguments(arguments, [p.type for p in operation.parameters])
            ]
        if len(candidates) != 1:
            self.scope.stop_if_broken(name)
            if arguments:
                self.scope.reject(node, f"`{name.word}` doesn't take the elements of this set")
            self.scope.reject(
                node, f"`{name.word}` is overloaded: say which with a set of arguments"
            )
        self.scope.use(name, candidates[0][1])
        return tree.Check(BOOL, span, candidates[0][0], arguments)

    def _of_kind(self, node: Syntax, kind: type[Type]) -> Expr:
        value = self.check(node)
        expect(value, kind)
        return value

    def _all(self, nodes: Sequence[Syntax]) -> list[Expr]:
        return [self.check(node) for node in nodes]

    def _check_name(self, node: Syntax, span: Span) -> Expr:
        return self.scope.value(node)

    def _check_number(self, node: Syntax, span: Span) -> Expr:
        return build.number(int(node.word), span)

    def _check_truth(self, node: Syntax, span: Span) -> Expr:
        return tree.Literal(BOOL, span, node.word == "⊤")

    def _check_unit(self, node: Syntax, span: Span) -> Expr:
        return tree.Literal(UNIT, span, ())

    def _check_group(self, node: Syntax, span: Span) -> Expr:
        return self.check(node.parts[0])

    def _check_unary(self, node: Syntax, span: Span) -> Expr:
        return operators.unary(node.word, self.check(node.parts[0]), span)

    def _check_factorial(self, node: Syntax, span: Span) -> Expr:
        return operators.unary("!", self.check(node.parts[0]), span)

    def _check_binary(self, node: Syntax, span: Span) -> Expr:
        slips.warn_of_chained_equivalence(self.scope, node)
        operands = self._all(node.parts)
        refuse_chained_comparison(self.scope, node)
        return operators.binary(node.word, operands, span)

    def _check_selection(self, node: Syntax, span: Span) -> Expr:
        return operators.select(self.check(node.parts[0]), self.selector(node.parts[1]), span)

    def _check_update(self, node: Syntax, span: Span) -> Expr:
        subject, selector, value = node.parts
        return operators.update(
            self.check(subject), self.selector(selector), self.check(value), span
        )

    def _check_empty_set(self, node: Syntax, span: Span) -> Expr:
        return tree.Literal(SetType(self.types.resolve(node.parts[0])), span, frozenset())

    def _check_set(self, node: Syntax, span: Span) -> Expr:
        return operators.operator(Op.SET, self._all(node.parts), span)

    def _check_size(self, node: Syntax, span: Span) -> Expr:
        return operators.operator(Op.SIZE, self._all(node.parts), span)

    def _check_subsets(self, node: Syntax, span: Span) -> Expr:
        if len(node.parts) > 3:
            self.scope.reject(node, "`Set` takes a set and at most two sizes")
        return operators.operator(Op.SUBSETS, self._all(node.parts), span)

    def _check_tuple(self, node: Syntax, span: Span) -> Expr:
        return operators.operator(Op.TUPLE, self._all(node.parts), span)

    def _check_record(self, node: Syntax, span: Span) -> Expr:
        names = distinct_names(self.scope, node.parts, "field")
        values = tuple(self.check(part.parts[1]) for part in node.parts)
        return tree.Apply(TupleType(tuple(v.type for v in values), names), span, Op.TUPLE, values)

    def _check_fill(self, node: Syntax, span: Span) -> Expr:
        type = self.types.resolve(node.parts[0])
        assert isinstance(type, MapType)
        cell = cast_to(self.check(node.parts[1]), type.cell, "the value for each cell")
        return tree.Apply(type, span, Op.FILL, (cell,))

    def _check_call(self, node: Syntax, span: Span) -> Expr:
        name = node.parts[0]
        candidates = self.scope.overloads(name)
        arguments = self._all(node.parts[1:])
        given = TupleType(tuple(argument.type for argument in arguments))
        fitting = [
            (operation, declaration)
            for operation, declaration in candidates
            if types.compatible(given, TupleType(tuple(p.type for p in operation.parameters)))
        ]
        if not fitting:
            self.scope.stop_if_broken(name)
            if len(candidates) > 1:
                self.scope.reject(node, f"no `{name.word}` takes arguments of these types")
        operation, declaration = (fitting or candidates)[0]
        self.scope.use(name, declaration)
        self._count_arguments(node, name.word, len(operation.parameters), len(arguments))
        checked = (
            cast_to(argument, parameter.type, f"the argument `{parameter.name}` of `{name.word}`")
            for argument, parameter in zip(arguments, operation.parameters, strict=True)
        )
        return build.call(operation, checked, span)

    def _count_arguments(self, node: Syntax, name: str, wanted: int, given: int) -> None:
        if wanted != given:
            plural = "" if wanted == 1 else "s"
            self.scope.reject(node, f"`{name}` takes {wanted} argument{plural}, but gets {given}")

    def _constructor(self, type: TermType, name: Syntax) -> Constructor:
        by_name = {constructor.name: constructor for constructor in type.datatype.constructors}
        if name.word not in by_name:
            problem = f"`{type.datatype.name}` has no constructor `{name.word}`"
            hint = misspelling(name.word, self.scope.span(name), by_name)
            self.scope.reject(name, problem + hint.text, hint.fixes)
        return by_name[name.word]

    def _check_construct(self, node: Syntax, span: Span) -> Expr:
        owner = self.scope.type(node.parts[0])
        if not isinstance(owner, TermType):
            self.scope.reject(node, f"`{node.parts[0].word}` is not an `enumtype` or `rectype`")
        constructor = self._constructor(owner, node.parts[1])
        given = self._all(node.parts[2:])
        self._count_arguments(node, constructor.name, len(constructor.arguments), len(given))
        arguments = []
        height = 1 if given else 0
        for value, wanted in zip(given, constructor.arguments, strict=True):
            if isinstance(wanted, Datatype):
                operators.expect_like(value, TermType(wanted, 0))
                height = max(height, 1 + expect(value, TermType).height)
                arguments.append(value)
            else:
                arguments.append(cast_to(value, wanted, f"an argument of `{constructor.name}`"))
        type = TermType(owner.datatype, height)
        return tree.Construct(type, span, constructor, tuple(arguments))

    def _pattern(self, node: Syntax, type: TermType) -> Pattern:
        if not node.parts:
            return Pattern(None)
        constructor, names = self._constructor(type, node.parts[0]), node.parts[1:]
        self._count_arguments(node, constructor.name, len(constructor.arguments), len(names))
        distinct_names(self.scope, names, "variable")
        variables = []
        for name, actual in zip(
            names, constructor.argument_types(max(type.height, 1)), strict=True
        ):
            if not types.compatible(self.types.resolve(name.parts[1]), actual):
                message = f"this argument of `{constructor.name}` is {types.describe(actual)}"
                self.scope.reject(name.parts[1], message)
            variables.append(self.scope.bind(name.parts[0], actual))
        return Pattern(constructor, tuple(variables))

    def _check_match(self, node: Syntax, span: Span) -> Expr:
        subject = self.check(node.parts[0])
        reachable, bodies = self.cases(subject, node.parts[1:], self.check)
        cases = tuple(tree.Case(pattern, body) for pattern, body in reachable)
        return tree.Match(common_type(bodies), span, subject, cases)

    def _fold(
        self, fold: Fold, binder: Syntax, body: Callable[[], Expr], span: Span
    ) -> tree.Quantified:
        with self.scope.nested():
            return build.quantified(fold, self.binder(binder), body(), span)

    def _check_quantifier(self, node: Syntax, span: Span) -> Expr:
        slips.warn_of_weak_witness(self.scope, node)
        binder, body = node.parts
        checked = self._fold(Fold(node.word), binder, lambda: self.formula(body), span)
        slips.warn_of_unused_ranges(self.scope, node, checked.binder.variables)
        return checked

    def _check_fold(self, node: Syntax, span: Span) -> Expr:
        binder, body = node.parts
        checked = self._fold(Fold(node.word), binder, lambda: self.integer(body), span)
        if checked.fold in (Fold.MIN, Fold.MAX):  # `∏i∈1..n. x` is a fine way to write a power
            slips.warn_of_unused_ranges(self.scope, node, checked.binder.variables)
        return checked

    def _check_count(self, node: Syntax, span: Span) -> Expr:
        return self._fold(Fold.SUM, node.parts[0], lambda: build.number(1), span)

    def _check_set_builder(self, node: Syntax, span: Span) -> Expr:
        checked = self._fold(Fold.SET, node.parts[1], lambda: self.check(node.parts[0]), span)
        slips.warn_of_unused_ranges(self.scope, node, checked.binder.variables)
        return checked

    def _check_choose(self, node: Syntax, span: Span) -> Expr:
        with self.scope.nested():
            binder = self.binder(node.parts[0])
            has_body = len(node.parts) > 1
            body = self.check(node.parts[1]) if has_body else build.bundle(binder.variables)
        taking = self.scope.model.choices
        if len(node.parts) == 2:
            slips.warn_of_unused_ranges(self.scope, node, binder.variables)
        if len(node.parts) < 3:
            return tree.Choose(body.type, span, binder, body, None, taking)
        otherwise = self.check(node.parts[2])
        return tree.Choose(common_type([body, otherwise]), span, binder, body, otherwise, taking)

    def _check_conditional(self, node: Syntax, span: Span) -> Expr:
        condition, branches = self.formula(node.parts[0]), self._all(node.parts[1:])
        return tree.If(common_type(branches), span, condition, *branches)

    def _check_let(self, node: Syntax, span: Span) -> Expr:
        definitions = node.parts[:-1]
        at_once = node.word == "letpar"
        values: list[Expr] = []
        if at_once:
            distinct_names(self.scope, definitions, "variable")
            values = [self.check(definition.parts[1]) for definition in definitions]
        variables: list[Variable] = []
        with self.scope.nested():
            for index, definition in enumerate(definitions):
                if not at_once:
                    values.append(self.check(definition.parts[1]))
                variables.append(self.scope.bind(definition.parts[0], values[index].type))
            result = self.check(node.parts[-1])
        slips.warn_of_unused_definitions(self.scope, node, variables)
        for variable, value in zip(reversed(variables), reversed(values), strict=True):
            result = build.let(variable, value, result, Span(variable.span.start, span.end))
        return replace(result, span=span)

    def _check_assertion(self, node: Syntax, span: Span) -> Expr:
        return self.asserting(self.formula(node.parts[0]), self.check(node.parts[1]), span)

    def _check_print_value(self, node: Syntax, span: Span) -> Expr:
        return build.sharing(
            [self.check(node.parts[0])],
            lambda values: tree.Print(values[0].type, span, None, (values[0],), values[0]),
        )

    def _check_print_in(self, node: Syntax, span: Span) -> Expr:
        return self.printing(node.parts[:-1], lambda: self.check(node.parts[-1]), span)

    _check_check = checking
