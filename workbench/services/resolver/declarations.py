"""Resolves the names in one declaration."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from workbench.language.lexer import Token
from workbench.language.syntax import Syntax
from workbench.language.types import (
    BOOL,
    Constructor,
    Datatype,
    TermType,
)
from workbench.services.answers import SymbolKind
from workbench.services.resolver import shapes
from workbench.services.resolver.commands import CommandResolver
from workbench.services.resolver.expressions import ExpressionResolver
from workbench.services.resolver.scope import NameScope, implicit
from workbench.services.resolver.systems import resolve_system
from workbench.services.symbols import Resolution, Symbol, written_parameters

_OPERATIONS: dict[str, SymbolKind] = {
    "fun": "function", "pred": "predicate", "proc": "procedure", "theorem": "theorem",
}  # fmt: skip


def resolve(tree: Syntax | None, tokens: Sequence[Token], above: Iterable[Symbol]) -> Resolution:
    """`above` has at least what the declarations above declare under the names in `tokens`."""
    scope = NameScope(tokens, above)
    if tree:
        with suppress(RecursionError):  # what is nested too deeply for a front stays unresolved
            _declaration(ExpressionResolver(scope), tree)
    scope.resolution.occurrences.sort(key=lambda occurrence: occurrence.span)
    return scope.resolution


def _declaration(resolver: ExpressionResolver, node: Syntax) -> None:
    match node.kind:
        case "model_parameter" | "constant":
            _constant(resolver, node)
        case "constant_predicate" | "closed_theorem":
            _closed_formula(resolver, node)
        case "type_definition":
            _type(resolver, node)
        case "enumeration" | "recursive_types":
            _datatypes(resolver, node)
        case "axiom":
            resolver.expression(formula := node.parts[1])
            name, contract = node.parts[0].word, (resolver.scope.written(formula),)
            axiom = Symbol(name, "axiom", "value", BOOL, f"axiom {name}", contract=contract)
            resolver.scope.declare(node, axiom)
        case "system" | "distributed_system":
            resolve_system(resolver, node)
        case "multiple":
            _operation(resolver, node.parts[0])
        case "operation":
            _operation(resolver, node)


def _constant(resolver: ExpressionResolver, node: Syntax) -> None:
    name, *rest = node.parts
    declared = [resolver.type(rest.pop(0))] if rest[0].kind == "type" else []
    type, *_ = declared + resolver.expressions(rest)
    value = "".join(f" = {resolver.scope.written(part)}" for part in rest)
    kind: SymbolKind = "constant" if rest else "model_parameter"
    heading = f"val {name.word}: {type}{value}"
    resolver.scope.declare(node, Symbol(name.word, kind, "value", type, heading))


def _closed_formula(resolver: ExpressionResolver, node: Syntax) -> None:
    name, formula = node.parts
    resolver.expression(formula)
    heading = f"{node.word} {name.word}"
    resolver.scope.declare(node, Symbol(name.word, _OPERATIONS[node.word], "value", BOOL, heading))


def _type(resolver: ExpressionResolver, node: Syntax) -> None:
    scope, (name, definition, *condition) = resolver.scope, node.parts
    type = resolver.type(definition)
    with scope.nested([implicit("value", type, name, "The value that the condition is about.")]):
        resolver.expressions(condition)
    heading = f"type {name.word} = {type}"
    contract = tuple(f"with {scope.written(formula)}" for formula in condition)
    named = replace(type, name=name.word)
    scope.declare(node, Symbol(name.word, "type", "type", named, heading, contract=contract))


def _datatypes(resolver: ExpressionResolver, node: Syntax) -> None:
    scope = resolver.scope
    heights = [part for part in node.parts if part.kind != "datatype"]
    resolver.expressions(heights)
    keyword = node.word + "".join(f"({scope.written(height)})" for height in heights)
    family = {
        part: TermType(Datatype(part.parts[0].word), 0) for part in node.parts[len(heights) :]
    }
    for definition, type in family.items():
        heading = f"{keyword} {scope.written(definition)}"
        scope.declare(definition, Symbol(type.datatype.name, "type", "type", type, heading))
    for definition, type in family.items():
        alternatives = definition.parts[1:]
        scope.expect_distinct(alternatives)
        type.datatype.constructors = tuple(
            Constructor(name.word, tag, type.datatype, tuple(map(resolver.type, arguments)))
            for tag, (name, *arguments) in enumerate(a.parts for a in alternatives)
        )
        constructors = shapes.members(type)
        for alternative in alternatives:
            scope.introduce(alternative, constructors[alternative.parts[0].word])


def _operation(resolver: ExpressionResolver, node: Syntax) -> None:
    scope, (name, parameter_list, *rest) = resolver.scope, node.parts
    parameters = resolver.parameters(parameter_list)
    heading = f"{node.word} {name.word}({', '.join(written_parameters(parameters))})"
    result = resolver.type(rest.pop(0)) if (has_result := rest[0].kind == "type") else BOOL
    clauses, bodies = rest[0].parts, rest[1:]
    operation = Symbol(
        name.word,
        _OPERATIONS[node.word],
        "operation",
        result,
        f"{heading}: {result}" if has_result else heading,
        parameters,
        tuple(map(scope.written, clauses)),
        is_forward=not (clauses or bodies),
    )
    scope.declare(node, _completing(scope, name, operation))
    resolver.bind_parameters(parameter_list, parameters)
    returned = implicit("result", result, name, f"The result of {name.word}.")
    for clause in clauses:
        with scope.nested([returned] if clause.word == "ensures" else []):
            resolver.expressions(clause.parts)
    if node.word == "proc":
        CommandResolver(resolver).enclosed(*bodies)
    else:
        resolver.expressions(bodies)


def _completing(scope: NameScope, name: Syntax, operation: Symbol) -> Symbol:
    """The operation, tied to its forward declaration if it has one."""
    for earlier in scope.globals("operation", name.word):
        if shapes.takes(earlier, operation.parameter_types):
            if earlier.is_forward and not operation.is_forward:
                return replace(operation, origin=earlier)
            scope.clash(name)
    return operation
