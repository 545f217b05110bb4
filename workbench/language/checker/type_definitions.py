"""Checks the declarations of type names, subtypes, enumerations and recursive types."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.language import limits
from workbench.language.checker.expressions import ExpressionChecker
from workbench.language.checker.provisional import rely_on
from workbench.language.checker.type_syntax import distinct_names
from workbench.language.edits import Fix
from workbench.language.effects import Effects
from workbench.language.source import Span
from workbench.language.syntax import Syntax
from workbench.language.tree import Operation, Variable
from workbench.language.types import BOOL, Constructor, Datatype, TermType, Type, count


def declare_type(checker: ExpressionChecker, node: Syntax) -> None:
    name, definition, *condition = node.parts
    type = checker.types.resolve(definition)
    if condition:
        type = _subtype(checker, name, type, condition[0])
    checker.scope.add(checker.scope.model.names.types, name, replace(type, name=name.word))


def _subtype(checker: ExpressionChecker, name: Syntax, base: Type, condition: Syntax) -> Type:
    scope, span = checker.scope, checker.scope.span(name)
    value = Variable("value", base, span)
    with scope.nested([value]):
        formula = checker.formula(condition)
    test = Operation(name.word, "subtype", span, (value,), Variable("result", BOOL), formula)
    subtype = replace(base, conditions=(*base.conditions, test))

    def check_condition() -> None:
        if Effects().chooses(formula):
            scope.reject(condition, "the condition of a subtype can't make choices")
        checker.constants.refuse_chosen(formula, "a subtype")
        test.example = checker.constants.some_member(subtype, formula.span)
        if test.example is None:
            scope.reject_value(condition, f"`{name.word}` has no values: none meets this condition")

    check_condition()
    rely_on(scope.model, subtype, check_condition)
    return subtype


def declare_datatypes(checker: ExpressionChecker, node: Syntax) -> None:
    scope = checker.scope
    is_enumeration = node.kind == "enumeration"
    definitions = node.parts if is_enumeration else node.parts[1:]
    height = 0 if is_enumeration else checker.types.bound(node.parts[0])
    if not 0 <= height <= limits.TERM_HEIGHT:
        scope.reject_value(node.parts[0], f"a height must be from 0 to {limits.TERM_HEIGHT:,}")
    family = {name: Datatype(name) for name in distinct_names(scope, definitions, "type")}
    for definition, datatype in zip(definitions, family.values(), strict=True):
        alternatives = definition.parts[1:]
        names = distinct_names(scope, alternatives, "constructor")
        for tag, (name, alternative) in enumerate(zip(names, alternatives, strict=True)):
            if is_enumeration and len(alternative.parts) > 1:
                start = scope.span(node).start
                fix = Fix.replacing(Span(start, start + len("enumtype")), "rectype(1)")
                scope.reject(
                    alternative, "an `enumtype` has only constants; use a `rectype`", [fix]
                )
            arguments = _arguments(checker, alternative.parts[1:], family)
            datatype.constructors += (Constructor(name, tag, datatype, arguments),)
    for definition, datatype in zip(definitions, family.values(), strict=True):
        type = TermType(datatype, height, name=datatype.name)
        if count(type) == 0:
            scope.reject_value(
                definition, f"`{datatype.name}` has no terms of height {height} or less"
            )
        scope.add(scope.model.names.types, definition.parts[0], type)


def _arguments(
    checker: ExpressionChecker, nodes: Sequence[Syntax], family: dict[str, Datatype]
) -> tuple[Type | Datatype, ...]:
    """The argument types of a constructor. One of the `family` being declared is recursive."""

    def recursive(node: Syntax) -> Datatype | None:
        is_name = node.kind == "type" and bool(node.parts) and node.parts[0].word == node.word
        return family.get(node.word) if is_name else None

    inner = [part for node in nodes for part in node.parts]
    while inner:
        part = inner.pop()
        if recursive(part):
            checker.scope.reject(part, "recursion inside another type is not supported")
        inner += part.parts
    return tuple(recursive(node) or checker.types.resolve(node) for node in nodes)
