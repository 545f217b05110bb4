"""The rule for each kind of expression."""

from typing import assert_never

from workbench.language import tree
from workbench.language.tree import Op
from workbench.language.types import Datatype, TermType, TupleType
from workbench.smt import terms
from workbench.smt.encoding import layout, operators, sets
from workbench.smt.encoding.conversion import compose
from workbench.smt.encoding.symbolic import part, parts
from workbench.smt.terms import FALSE
from workbench.smt.translation import (
    all_choices,
    calls,
    choices,
    commands,
    logic,
    quantified_choices,
    quantifiers,
    subtypes,
)
from workbench.smt.translation.frame import CallFrame
from workbench.smt.translation.partial import Fatal, Partial, failure


def translate(frame: CallFrame, node: tree.Expr, fatal: Fatal) -> Partial:
    """Apply the node's rule. The rules come back here through `CallFrame.evaluate`."""
    if quantified_choices.applies(frame, node, fatal):
        return quantified_choices.translate(frame, node, fatal)
    match node:
        case tree.Ref():
            return Partial(frame.values[node.variable])
        case tree.Literal():
            return Partial(sets.literal(node.value, layout.plain(node.type)))
        case tree.Apply():
            return _apply(frame, node, fatal)
        case tree.Junction():
            return logic.junction(frame, node, fatal)
        case tree.Call():
            return calls.call(frame, node, fatal)
        case tree.Cast():
            return subtypes.cast(frame, node)
        case tree.Quantified():
            return quantifiers.quantified(frame, node, fatal)
        case tree.If():
            return logic.conditional(frame, node, fatal)
        case tree.Let():
            return _let(frame, node, fatal)
        case tree.Field():
            return _field(frame, node)
        case tree.WithField():
            return _with_field(frame, node)
        case tree.Construct():
            return _construct(frame, node)
        case tree.Match():
            return logic.match(frame, node, fatal)
        case tree.Choose():
            return choices.choose(frame, node, fatal)
        case tree.Always():
            return all_choices.always(frame, node, fatal)
        case tree.Check():
            return all_choices.check(frame, node)
        case tree.Assert():
            return _assert(frame, node, fatal)
        case tree.Fail():
            return failure(node.type)
        case tree.Print():
            return _print(frame, node, fatal)
        case tree.Run():
            return commands.procedure(frame, node, fatal)
    assert_never(node)


def _apply(frame: CallFrame, node: tree.Apply, fatal: Fatal) -> Partial:
    if node.op is Op.NOT:
        return logic.negated(frame.evaluate(node.operands[0], logic.opposite(fatal)))
    operands, ok = frame.evaluate_all(node.operands)
    if ok is not FALSE:
        ok = terms.and_(ok, operators.defined(node.op, operands))
    if ok is FALSE:
        return failure(node.type)
    return Partial(operators.value_of(node.op, operands, node.type), ok)


def _field(frame: CallFrame, node: tree.Field) -> Partial:
    subject, ok = frame.evaluate(node.subject)
    return Partial(part(subject, layout.slots(subject.type)[node.index]), ok)


def _with_field(frame: CallFrame, node: tree.WithField) -> Partial:
    (subject, value), ok = frame.evaluate_all((node.subject, node.value))
    items = parts(subject)
    items[node.index] = value
    assert isinstance(subject.type, TupleType)
    return Partial(operators.tuple_of(items, subject.type), ok)


def _construct(frame: CallFrame, node: tree.Construct) -> Partial:
    arguments, ok = frame.evaluate_all(node.arguments)
    if ok is FALSE:
        return failure(node.type)
    declared = zip(arguments, node.constructor.arguments, strict=True)
    heights = [
        value.type.height
        for value, wanted in declared
        if isinstance(wanted, Datatype) and isinstance(value.type, TermType)
    ]
    type = TermType(node.constructor.owner, 1 + max(heights, default=0) if arguments else 0)
    return Partial(compose(type, arguments, node.constructor), ok)


def _let(frame: CallFrame, node: tree.Let, fatal: Fatal) -> Partial:
    value, ok = frame.evaluate(node.value)
    if ok is FALSE:
        return failure(node.type)
    frame.name(node.variable, value)
    return frame.evaluate(node.body, fatal).after(ok)


def _assert(frame: CallFrame, node: tree.Assert, fatal: Fatal) -> Partial:
    ok = frame.all_hold([node.condition])
    return failure(node.type) if ok is FALSE else frame.evaluate(node.body, fatal).after(ok)


def _print(frame: CallFrame, node: tree.Print, fatal: Fatal) -> Partial:
    _, ok = frame.evaluate_all(node.values)
    return frame.evaluate(node.body, fatal).after(ok)
