"""Lowers expressions that make no choice."""

from collections.abc import Sequence
from functools import partial
from typing import assert_never

from workbench.evaluate import kernel
from workbench.evaluate.kernel import Assign, Bag, Statement
from workbench.evaluate.lower import folds, taking
from workbench.evaluate.lower.context import Lowering
from workbench.evaluate.lower.emitter import Action
from workbench.evaluate.prepare import faults
from workbench.language import build, tree
from workbench.language.build import TRUE, ref, retype
from workbench.language.source import Span
from workbench.language.traversal import map_children
from workbench.language.tree import Expr, Fault, Operation, Variable
from workbench.language.types import BOOL, TermType


def value(lowering: Lowering, node: Expr) -> Expr:
    """The rule for `Lowering.value`."""
    code = lowering.code
    match node:
        case tree.Apply() if expansion := lowering.target.expansion(node):
            return retype(lowering.value(expansion), node.type)
        case tree.Apply() | tree.Field() | tree.WithField() | tree.Construct():
            return map_children(node, lowering.value)
        case tree.Junction():
            return _junction(lowering, node)
        case tree.If():
            return _conditional(lowering, node)
        case tree.Let():  # what is left still reads the variable, which no neighbour may bind anew
            code.assign(node.variable, lowering.value(node.value))
            return lowering.value(node.body)
        case tree.Assert():
            assertion(lowering, node)
            return lowering.value(node.body)
        case tree.Print():
            code.emit(kernel.Output(node.template, tuple(map(lowering.value, node.values))))
            return lowering.value(node.body)
        case tree.Fail():
            _abort(lowering, node.fault)
            never_read = code.temporary(node.type)
            code.emit(kernel.Havoc(never_read))
            return ref(never_read)
        case tree.Call():
            return _call(lowering, node.operation, node.arguments, catching=False)
        case tree.Check():
            return _call(lowering, node.operation, node.constants, catching=True)
        case tree.Always():
            holds = code.temporary(BOOL, TRUE)
            lowering.into(
                node.formula, lambda v: code.assign(holds, build.conjunction([ref(holds), v]))
            )
            return ref(holds)
        case tree.Match():
            result = code.temporary(node.type)
            bodies = [_assigning(lowering, result, case.body) for case in node.cases]
            switch(lowering, node.cases, bodies, node.span, lowering.value(node.subject))
            return ref(result)
        case tree.Run():
            assert not lowering.facts.chooses(node), "a choice where one value is due"
            lowering.run(node, lambda: None)
            return lowering.value(node.result)
        case tree.Quantified():
            assert not lowering.facts.chooses(node), "a choice where one value is due"
            return folds.fold(lowering, node)
        case tree.Ref() | tree.Literal():
            return node
        case tree.Choose():
            return _chosen(lowering, node)
        case tree.Cast():
            raise AssertionError("preparing writes out every cast")
    assert_never(node)


def perform(lowering: Lowering, node: Expr) -> None:
    """Emit what a choice-free expression does, where no one wants its value."""
    if isinstance(node, tree.Fail):
        _abort(lowering, node.fault)
    elif isinstance(node, tree.If):
        statement = kernel.If(lowering.value(node.condition), [])
        with lowering.code.block(statement.then):
            perform(lowering, node.then)
        with lowering.code.block(statement.otherwise):
            perform(lowering, node.otherwise)
        if not statement.then:
            statement = kernel.If(build.negation(statement.condition), statement.otherwise)
        lowering.code.emit(statement)
    else:
        lowering.value(node)


def _chosen(lowering: Lowering, node: tree.Choose) -> Expr:
    result = lowering.code.temporary(node.type)
    otherwise = node.otherwise or tree.Fail(node.type, node.span, faults.no_choice(node.span))
    fits, none = (_assigning(lowering, result, part) for part in (node.body, otherwise))
    taking.take_one(lowering, node.binder, node.taking, fits, none)
    return ref(result)


def _assigning(lowering: Lowering, variable: Variable, node: Expr) -> Action:
    return lambda: lowering.code.assign(variable, lowering.value(node))


def _call(
    lowering: Lowering, operation: Operation, arguments: Sequence[Expr], catching: bool
) -> Expr:
    result = lowering.invoke(operation, [lowering.value(a) for a in arguments], catching)
    if isinstance(result, Bag):
        raise AssertionError(f"`{operation.name}` makes a choice where one value is due")
    return ref(result)


def assertion(lowering: Lowering, node: tree.Assert) -> None:
    """Emit what aborts if the condition is false under any choice."""
    abort = partial(_abort, lowering, node.fault)
    lowering.each(node.condition, partial(lowering.code.unless, action=abort))


def _abort(lowering: Lowering, fault: Fault) -> None:
    lowering.code.emit(kernel.Abort(map_children(fault, lowering.value)))


def is_conjunction(node: tree.Junction) -> bool:
    """Whether a prepared junction is `∧`; if not, it is `∨`."""
    match node.connective:
        case "∧":
            return True
        case "∨":
            return False
        case "⇒":
            raise AssertionError("preparing makes a disjunction of every implication")
    assert_never(node.connective)


def _junction(lowering: Lowering, node: tree.Junction) -> Expr:
    """Operands that need statements are put one after another, not one inside another."""
    code = lowering.code
    join = build.conjunction if is_conjunction(node) else build.disjunction
    groups: list[tuple[list[Statement], list[Expr]]] = []  # only its first operand needs any
    for operand in node.operands:
        with code.block() as needed:
            left = lowering.value(operand)
        if needed or not groups:
            groups.append((needed, []))
        groups[-1][1].append(left)
    (needed, values), *later = groups
    code.emit(*needed)
    if not later:
        return join(values)
    result = code.temporary(BOOL, join(values))
    undecided = ref(result) if is_conjunction(node) else build.negation(ref(result))
    for needed, values in later:
        code.emit(kernel.If(undecided, [*needed, Assign(result, join(values))]))
    return ref(result)


def _conditional(lowering: Lowering, node: tree.If) -> Expr:
    code, condition = lowering.code, lowering.value(node.condition)
    with code.block() as if_true:
        then = lowering.value(node.then)
    with code.block() as if_false:
        otherwise = lowering.value(node.otherwise)
    if not if_true and not if_false:
        return tree.If(node.type, node.span, condition, then, otherwise)
    result = code.temporary(node.type)
    branches = [*if_true, Assign(result, then)], [*if_false, Assign(result, otherwise)]
    code.emit(kernel.If(condition, *branches))
    return ref(result)


def switch(
    lowering: Lowering,
    cases: Sequence[tree.Case | tree.CommandCase],
    bodies: Sequence[Action],
    span: Span,
    subject: Expr,
) -> None:
    """Emit a `Switch` with the cases that can be taken, and an error if they leave a term over."""
    code = lowering.code
    subject = code.named(subject)
    assert isinstance(subject.type, TermType)
    left = set(subject.type.constructors())
    taken: list[kernel.SwitchCase] = []
    for case, body in zip(cases, bodies, strict=True):
        constructor = case.pattern.constructor
        if constructor and constructor not in left:
            continue  # simplifying may have lowered the subject's height
        with code.block() as statements:
            body()
        taken.append(kernel.SwitchCase(constructor, case.pattern.variables, statements))
        left = left - {constructor} if constructor else set()
        if not left:
            break
    else:
        taken.append(kernel.SwitchCase(None, (), [kernel.Abort(faults.no_case(span, subject))]))
    code.emit(kernel.Switch(subject, taken))
