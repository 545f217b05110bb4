"""Checks a whole text, or an expression in the scope of a checked one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from workbench.language import build, parameters
from workbench.language.checker.digests import assign_digests
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.checker.guards import name_false_guards
from workbench.language.checker.operations import declare_operation
from workbench.language.checker.operators import cast_to
from workbench.language.checker.scope import AlreadyReported, Scope
from workbench.language.checker.type_definitions import declare_datatypes, declare_type
from workbench.language.diagnostics import Diagnostic, Rejection, ValueRejection, suggestion
from workbench.language.model import Calculator, Declaration, Model
from workbench.language.parser import Parsed, parse, parse_expression
from workbench.language.source import NOWHERE, Source, Span
from workbench.language.syntax import Syntax
from workbench.language.tree import Expr, Operation, Variable
from workbench.language.types import BOOL

_MOST_ERRORS = 50


def check_model(text: str, settings: Mapping[str, int], calculator: Calculator) -> Model:
    """The model of a text, with all its diagnostics. `settings` give values to its parameters, and
    those that name none are ignored."""
    model = Model(Source(text))
    commented, model.diagnostics = parameters.from_comments(text)
    values = {name: value for name, (value, _) in commented.items()} | dict(settings)
    declarations = parse(text)
    if not declarations:
        message = "the model is empty: it declares nothing"
        model.diagnostics.append(Diagnostic("error", NOWHERE, message))
    model.names.later = {name.word for d in declarations if d.tree for name in _names(d.tree)}
    failures = 0
    value_errors: dict[Diagnostic, Declaration] = {}
    for parsed in declarations:
        if not _check_declaration(model, parsed, values, calculator, value_errors):
            failures += 1
        if failures == _MOST_ERRORS:
            message = f"checking stops here, after {_MOST_ERRORS} errors"
            model.diagnostics.append(Diagnostic("note", parsed.span, message))
            break
    for name, (_, span) in commented.items():
        if name not in model.parameters and not failures:
            message = f"there is no model parameter `{name}`{suggestion(name, model.parameters)}"
            model.diagnostics.append(Diagnostic("warning", span, message))
    name_false_guards(model, value_errors, calculator)
    assign_digests(model.declarations)
    model.diagnostics.sort(key=lambda diagnostic: diagnostic.span.start)
    return model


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
    scope = Scope(replace(model, definitions=[], provisional=[]), Declaration(span, span, b""))
    with scope.nested(variables):
        try:
            return ExpressionChecker(scope, calculator).check(parsed.tree)
        except AlreadyReported:
            raise Rejection(span, "this uses a declaration that has an error") from None


def _names(node: Syntax) -> list[Syntax]:
    """The names that a declaration declares."""
    if node.kind in ("enumeration", "recursive_types"):
        return [part.parts[0] for part in node.parts if part.kind == "datatype"]
    return _names(node.parts[0]) if node.kind == "multiple" else [node.parts[0]]


def _check_declaration(
    model: Model,
    parsed: Parsed,
    values: Mapping[str, int],
    calculator: Calculator,
    value_errors: dict[Diagnostic, Declaration],
) -> bool:
    """Returns whether it is free of errors. One that a value causes is added to `value_errors`."""
    model.diagnostics += parsed.diagnostics
    node = parsed.tree
    if node is None:
        model.names.broken.update(parsed.names)
        return False
    declaration = Declaration(parsed.span, parsed.span, parsed.digest)
    model.declarations.append(declaration)
    checker = ExpressionChecker(Scope(model, declaration), calculator)
    names = _names(node)
    declaration.name_span = checker.scope.span(names[0])
    model.names.later.difference_update(name.word for name in names)
    try:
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
            case _:
                declare_operation(checker, node.parts[0] if node.kind == "multiple" else node)
    except Rejection as rejection:
        model.diagnostics.append(rejection.diagnostic)
        if isinstance(rejection, ValueRejection):
            value_errors[rejection.diagnostic] = declaration
    except AlreadyReported:
        pass
    else:
        return True
    model.names.broken.update(name.word for name in names)
    return False


def _declare_parameter(checker: ExpressionChecker, node: Syntax, values: Mapping[str, int]) -> None:
    scope, (name, type) = checker.scope, node.parts
    if type.word != "ℕ" or type.parts:
        problem = f"`{name.word}` needs a value; only a model parameter, `val N: ℕ;`, has none"
        scope.reject(node, problem)
    value = values.get(name.word, parameters.DEFAULT_VALUE)
    if value < 0:
        scope.reject(name, f"the model parameter `{name.word}` can't be negative")
    scope.add(scope.model.names.values, name, replace(build.number(value), name=name.word))
    scope.model.parameters[name.word] = value
    scope.declaration.own_digest += hex(value).encode()
    if name.word not in values:
        setting = f"{name.word}={value}"
        message = f"{setting} by default; set it with `-p {setting}` or `// riscal: {setting}`"
        scope.model.diagnostics.append(Diagnostic("note", scope.span(name), message))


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
