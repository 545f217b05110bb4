"""Resolves the names in a transition system."""

from workbench.language.syntax import Syntax
from workbench.language.types import UNIT
from workbench.services.resolver.commands import CommandResolver
from workbench.services.resolver.expressions import ExpressionResolver
from workbench.services.symbols import Symbol, written_parameters


def resolve_system(resolver: ExpressionResolver, node: Syntax) -> None:
    scope, (name, *parts) = resolver.scope, node.parts
    scope.declare(
        node, Symbol(name.word, "system", "system", UNIT, f"{node.word} system {name.word}")
    )
    for kind in ("state_variable", "action"):
        scope.expect_distinct(part for part in parts if part.kind == kind)
    for part in parts:
        if part.kind == "state_variable":
            resolver.expressions(part.parts[2:])
            scope.bind(part, "state_variable", resolver.type(part.parts[1]))
        elif part.kind in ("init", "action"):
            with scope.nested():
                _action(resolver, part)
        else:
            resolver.expressions(part.parts)


def _action(resolver: ExpressionResolver, node: Syntax) -> None:
    """An `action`, or an `init`, which has no name."""
    scope = resolver.scope
    parameter_list, *clauses, body = node.parts[1:] if node.kind == "action" else node.parts
    parameters = resolver.parameters(parameter_list)
    if node.kind == "action":
        name = node.parts[0].word
        heading = f"action {name}({', '.join(written_parameters(parameters))})"
        contract = tuple(map(scope.written, clauses))
        scope.introduce(node, Symbol(name, "action", "action", UNIT, heading, parameters, contract))
    resolver.bind_parameters(parameter_list, parameters)
    for clause in clauses:
        if clause.kind == "guard":
            resolver.expressions(clause.parts)
        else:
            scope.record(clause.parts[0], "fairness", None)
    CommandResolver(resolver).enclosed(body)
