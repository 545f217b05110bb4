"""Checks one declaration, or an expression in the scope of a checked model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from workbench.language import build, directives
from workbench.language.checker.axioms import FalseAxiom, declare_axiom
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.checker.operations import declare_operation
from workbench.language.checker.operators import cast_to
from workbench.language.checker.scope import AlreadyReported, Scope
from workbench.language.checker.systems import declare_system
from workbench.language.checker.type_definitions import declare_datatypes, declare_type
from workbench.language.checker.written import WrittenChecker
from workbench.language.diagnostics import Diagnostic, Rejection, ValueRejection
from workbench.language.edits import Fix
from workbench.language.model import Calculator, Declaration, Model
from workbench.language.parser import Parsed, parse_expression
from workbench.language.references import Reference
from workbench.language.source import Span
from workbench.language.syntax import Syntax, declared_names
from workbench.language.tree import Call, Expr, Operation, Variable
from workbench.language.types import BOOL


class CheckedDeclaration(NamedTuple):
    is_accepted: bool
    diagnostics: list[Diagnostic]
    references: list[Reference]
    value_error: Diagnostic | None = None  # its error, if a computed value causes it
    is_false_axiom: bool = False


def check_expression(
    model: Model, text: str, calculator: Calculator, variables: Sequence[Variable] = ()
) -> Expr:
    """An expression that may use the model's names and `variables`, or a `Rejection`.

    Its spans start just past the model's text, so that a place in it can be told from one there.
    """
    base = len(model.source.text) + 1
    parsed = parse_expression(text)
    if parsed.tree is None:
        error = parsed.diagnostics[0]
        raise Rejection(Span(base + error.span.start, base + error.span.end), error.message)
    span = Span(base, base + len(text))
    scope = Scope(replace(model, provisional=[]), Declaration(span, span, b""), parsed.tree)
    with scope.nested(variables):
        try:
            return WrittenChecker(scope, calculator).check(parsed.tree)
        except AlreadyReported:
            raise Rejection(span, "this uses a declaration that has an error") from None


def check_declaration(
    model: Model, parsed: Parsed, values: Mapping[str, int], calculator: Calculator
) -> CheckedDeclaration:
    """Add a declaration without a syntax error to the model. `values` are those of parameters."""
    node = parsed.tree
    assert node
    declaration = Declaration(parsed.span, parsed.span, parsed.digest + model.choices.encode())
    model.declarations.append(declaration)
    scope = Scope(model, declaration, node)
    checker = ExpressionChecker(scope, calculator)
    declaration.name_span = scope.span(declared_names(node)[0])
    model.names.later.difference_update(parsed.names)
    value_error, is_false_axiom = None, False
    try:
        _refuse_shared_goal_name(scope, node)
        match node.kind:
            case "model_parameter":
                _declare_parameter(checker, node, values)
            case "constant" | "constant_predicate":
                _declare_constant(checker, node)
            case "closed_theorem":
                _declare_closed_theorem(checker, node)
            case "type_definition":
                declare_type(checker, node)
            case "enumeration" | "recursive_types":
                declare_datatypes(checker, node)
            case "axiom":
                declare_axiom(checker, node)
            case "system" | "distributed_system":
                declare_system(checker, node)
            case _:
                declare_operation(checker, node.parts[0] if node.kind == "multiple" else node)
    except Rejection as rejection:
        scope.diagnostics.append(rejection.diagnostic)
        if isinstance(rejection, ValueRejection):
            value_error, is_false_axiom = rejection.diagnostic, isinstance(rejection, FalseAxiom)
    except AlreadyReported:
        pass
    else:
        return CheckedDeclaration(True, scope.diagnostics, scope.references)
    model.names.broken.update(parsed.names)
    return CheckedDeclaration(
        False, scope.diagnostics, scope.references, value_error, is_false_axiom
    )


def _refuse_shared_goal_name(scope: Scope, node: Syntax) -> None:
    """Goals go by the names of systems, operations and theorems, and only operations overload."""
    names, name = scope.model.names, declared_names(node)[0]
    if node.kind in ("system", "distributed_system"):
        others = [declaration for _, declaration in names.operations.get(name.word, [])]
        value, declaration = names.values.get(name.word, (None, scope.declaration))
        if isinstance(value, Call):  # a theorem without parentheses
            others.append(declaration)
    elif node.kind in ("operation", "multiple", "closed_theorem") and name.word in names.systems:
        others = [names.systems[name.word][1]]
    else:
        return
    if others:
        line, _ = scope.model.source.position(others[0].span.start)
        scope.reject(name, f"`{name.word}` is already declared, in line {line}")


def _declare_parameter(checker: ExpressionChecker, node: Syntax, values: Mapping[str, int]) -> None:
    scope, (name, type) = checker.scope, node.parts
    if type.word != "ℕ" or type.parts:
        problem = f"`{name.word}` needs a value; only a model parameter, `val N: ℕ;`, has none"
        scope.reject(node, problem)
    value = values.get(name.word, directives.DEFAULT_VALUE)
    if value < 0:
        scope.reject(name, f"the model parameter `{name.word}` can't be negative")
    scope.add(scope.model.names.values, name, replace(build.number(value), name=name.word))
    scope.model.parameters[name.word] = value
    scope.declaration.own_digest += hex(value).encode()
    if name.word not in values:
        setting = f"{name.word}={value}"
        message = f"{setting} by default; set it with `-p {setting}` or `// riscal: {setting}`"
        fix = Fix.inserting(scope.span(node).start, f"// riscal: {setting}\n")
        scope.diagnostics.append(Diagnostic("note", scope.span(name), message, (fix,)))


def _declare_constant(checker: ExpressionChecker, node: Syntax) -> None:
    scope, name = checker.scope, node.parts[0]
    type = checker.types.resolve(node.parts[1]) if len(node.parts) == 3 else None
    is_predicate = node.kind == "constant_predicate"
    value = (checker.formula if is_predicate else checker.check)(node.parts[-1])
    if type:
        value = build.retype(cast_to(value, type, "the value"), type)
    meaning = checker.constants.define(name.word, scope.span(name), value)
    scope.add(scope.model.names.values, name, meaning)


def _declare_closed_theorem(checker: ExpressionChecker, node: Syntax) -> None:
    scope, (name, claim) = checker.scope, node.parts
    result, body = Variable("result", BOOL), checker.formula(claim)
    theorem = Operation(name.word, "theorem", scope.span(name), (), result, body, bare=True)
    scope.add(scope.model.names.values, name, build.call(theorem, ()))
    scope.model.operations[theorem] = scope.declaration
