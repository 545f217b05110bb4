"""Axioms, which say what values of the model parameters make sense."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from workbench.language import build
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.diagnostics import Diagnostic, ValueRejection
from workbench.language.model import Declaration, Model
from workbench.language.syntax import Syntax


class FalseAxiom(ValueRejection):
    """The parameters have values that the model is not meant for."""


def declare_axiom(checker: ExpressionChecker, node: Syntax) -> None:
    scope, (name, claim) = checker.scope, node.parts
    formula = checker.formula(claim)
    if not checker.constants.always_holds(formula, f"the axiom `{name.word}`"):
        values = scope.model.parameters_of(scope.declaration)
        setting = ", ".join(f"{parameter}={value}" for parameter, value in values.items())
        message = f"the axiom `{name.word}` is false" + (f" for {setting}" if setting else "")
        raise FalseAxiom(scope.span(claim), message)
    scope.add(scope.model.names.values, name, replace(build.TRUE, name=name.word))


def consequences(
    model: Model, false_axioms: Collection[Diagnostic], errors: Mapping[Diagnostic, Declaration]
) -> list[Diagnostic]:
    """Of the errors that computed values cause, the false axioms among them, those that depend on
    a parameter which such an axiom speaks of."""
    excluded = {name for axiom in false_axioms for name in model.parameters_of(errors[axiom])}
    return [
        error
        for error, declaration in errors.items()
        if error not in false_axioms and not excluded.isdisjoint(model.parameters_of(declaration))
    ]
