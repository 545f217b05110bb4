"""Checks the declarations of functions, predicates, procedures and theorems."""

from collections.abc import Sequence
from typing import Literal, cast

from workbench.language import build, types
from workbench.language.checker.commands import CommandChecker
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.checker.operators import cast_to
from workbench.language.checker.provisional import completing
from workbench.language.checker.type_syntax import distinct_names
from workbench.language.choices import Choices
from workbench.language.syntax import Syntax
from workbench.language.traversal import substitute
from workbench.language.tree import (
    Always,
    Choose,
    Expr,
    Fail,
    Fault,
    FaultKind,
    Operation,
    Variable,
)
from workbench.language.types import BOOL, TupleType


def declare_operation(checker: ExpressionChecker, node: Syntax) -> None:
    scope = checker.scope
    name, parameter_list, *rest = node.parts
    parameters = typed_parameters(checker, parameter_list)
    result_type = checker.types.resolve(rest.pop(0)) if rest[0].kind == "type" else BOOL
    clauses = rest[0].parts
    body = rest[1] if len(rest) > 1 else None
    span = scope.span(name)
    missing = Fault(FaultKind.UNDEFINED_OPERATION, span, f"`{name.word}` is never defined")
    kind = cast(Literal["fun", "pred", "proc", "theorem"], node.word)
    result = Variable("result", result_type, span)
    operation = Operation(
        name.word, kind, span, parameters, result, Fail(result_type, span, missing)
    )
    is_definition = bool(body or clauses)
    operation = _register(checker, name, operation, is_definition)
    if not is_definition:
        scope.model.undefined.add(operation)
    elif operation in scope.model.undefined:
        with completing(scope.model, checker.calculator, operation, span):
            _define(checker, operation, clauses, body)
    else:
        _define(checker, operation, clauses, body)


def typed_parameters(checker: ExpressionChecker, node: Syntax) -> tuple[Variable, ...]:
    distinct_names(checker.scope, node.parts, "parameter")
    return tuple(
        Variable(name.word, checker.types.resolve(type), checker.scope.span(name))
        for name, type in (parameter.parts for parameter in node.parts)
    )


def _define(
    checker: ExpressionChecker, operation: Operation, clauses: Sequence[Syntax], body: Syntax | None
) -> None:
    choices = checker.scope.model.choices
    with checker.scope.nested(operation.parameters):
        modular = _add_clauses(checker, operation, clauses)
        if body is None:
            operation.body = operation.contract = by_contract(operation, choices)
        else:
            operation.contract = by_contract(operation, choices) if modular else None
            operation.body = _body(checker, operation, body)


def _register(
    checker: ExpressionChecker, name: Syntax, new: Operation, is_definition: bool
) -> Operation:
    """The operation to fill in: `new`, or the one that a forward declaration made."""
    scope, model = checker.scope, checker.scope.model
    overloads = model.names.operations.setdefault(name.word, [])
    for earlier, declaration in overloads:
        if not types.compatible(_signature(earlier), _signature(new)):
            continue
        line, _ = model.source.position(declaration.span.start)
        if earlier in model.operations or not is_definition:
            scope.reject(name, f"`{name.word}` is already declared for these types, in line {line}")
        heading = (new.kind, _signature(new), new.result.type)
        if (earlier.kind, _signature(earlier), earlier.result.type) != heading:
            scope.reject(name, f"`{name.word}` differs from its forward declaration in line {line}")
        earlier.span, earlier.parameters, earlier.result = new.span, new.parameters, new.result
        declaration.definition = scope.declaration
        new = earlier
        break
    else:
        overloads.append((new, scope.declaration))
    if is_definition:
        model.operations[new] = scope.declaration
    return new


def _signature(operation: Operation) -> TupleType:
    return TupleType(tuple(parameter.type for parameter in operation.parameters))


def _add_clauses(
    checker: ExpressionChecker, operation: Operation, clauses: Sequence[Syntax]
) -> bool:
    """Check the clauses and add them to the operation. Returns whether one is `modular`."""
    for clause in clauses:
        if clause.word == "requires":
            operation.requires += (checker.formula(clause.parts[0]),)
        elif clause.word == "decreases":
            operation.measures += (checker.measure(clause),)
        elif clause.word == "ensures":
            with checker.scope.nested([operation.result]):
                operation.ensures += (checker.formula(clause.parts[0]),)
    return any(clause.word == "modular" for clause in clauses)


def by_contract(operation: Operation, choices: Choices) -> Expr:
    """The choice of any result that satisfies the operation's postconditions."""
    chosen = Variable("result", operation.result.type, operation.span)
    renaming = {operation.result: build.ref(chosen)}
    holds = [Always(BOOL, f.span, substitute(f, renaming)) for f in operation.ensures]
    binder = build.over(chosen, filter=build.conjunction(holds) if holds else None)
    return Choose(chosen.type, operation.span, binder, build.ref(chosen), None, choices)


def _body(checker: ExpressionChecker, operation: Operation, node: Syntax) -> Expr:
    if node.kind == "procedure_body":
        return CommandChecker(checker).procedure_body(node, operation.name, operation.result.type)
    return cast_to(checker.check(node), operation.result.type, f"the result of `{operation.name}`")
